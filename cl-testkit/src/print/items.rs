//! The items of a spec, one on each line.

use std::fmt;

use super::words::{list, names, within};
use crate::spec::{Check, Expr, Formula, Part, Property, Scope, Spec, Who};

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, value) in self.constants.iter().enumerate() {
            writeln!(f, "const K{number} = {value};")?;
        }
        for (number, &values) in self.enums.iter().enumerate() {
            let values = list((0..values).map(|value| format!("E{number}V{value}")));
            writeln!(f, "enum E{number} {{ {values} }}")?;
        }
        for (number, ty) in self.components.iter().enumerate() {
            writeln!(f, "component C{number} {{{ty} }}")?;
        }
        for (number, parts) in self.interactions.iter().enumerate() {
            writeln!(f, "interaction I{number}({});", list(parts))?;
        }
        for rule in &self.rules {
            let body = self.formula(&rule.body, &rule.head.args);
            writeln!(f, "rule {} <- {body};", self.head(&rule.head))?;
        }
        for (number, check) in self.checks.iter().enumerate() {
            writeln!(
                f,
                "prove check{number}{} {};",
                self.claim(number),
                self.bad(&check.property)
            )?;
        }
        Ok(())
    }
}

impl Spec {
    /// The text of a check from after its name to the end of `never`.
    pub fn claim(&self, check: usize) -> String {
        let Check { with, ranged, .. } = &self.checks[check];
        let ranged = ranged.iter().map(|range| {
            format!("K{} = {}..{}", range.constant, range.least, within("=", list(&range.most), ""))
        });
        let with = with.iter().map(|(name, value)| format!("K{name} = {value}")).chain(ranged);
        format!("{}: {} never", within(" with ", list(with), ""), self.formula(&self.sentence, &[]))
    }

    fn bad(&self, property: &Property) -> String {
        match property {
            Property::Deadlock => "deadlock".into(),
            Property::DeadlockOf(filter) => format!("deadlock of {}", self.filter(filter)),
            Property::Pattern(pattern, condition) => self.pattern(pattern, condition),
            Property::Forever(pattern, condition) => {
                format!("forever {}", self.pattern(pattern, condition))
            }
            Property::Starvation { of, until } => {
                format!("starvation of {} until {}", self.filter(of), until.tests())
            }
        }
    }

    fn pattern(&self, pattern: &Formula, condition: &Option<Expr>) -> String {
        if let (Some(condition), []) = (condition, &pattern.atoms[..]) {
            return format!("if {condition}");
        }
        let free: Vec<usize> = (0..pattern.variables.len()).collect();
        self.formula(pattern, &free) + &within(" if ", list(condition), "")
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let who = match self.who {
            Who::Named => "",
            Who::Any => "any ",
            Who::All => "all ",
            Who::AnyReady => "any ready ",
            Who::AllReady => "all ready ",
        };
        write!(
            f,
            "{who}C{}.p{}{}",
            self.ty,
            self.port,
            within("(", names("w", &self.values), ")")
        )?;
        match self.scope {
            Scope::Anywhere => Ok(()),
            Scope::Via(link) => write!(f, " via I{link}"),
            Scope::Before => f.write_str(" before"),
            Scope::After => f.write_str(" after"),
        }
    }
}
