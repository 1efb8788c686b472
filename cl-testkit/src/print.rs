//! The text of a spec.

use std::fmt;

use crate::spec::{Call, Formula, Index, Property, Spec};

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn names<'a>(prefix: &str, numbers: impl IntoIterator<Item = &'a usize>) -> String {
    list(numbers.into_iter().map(|number| format!("{prefix}{number}")))
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, ty) in self.components.iter().enumerate() {
            let states: Vec<usize> = (0..ty.states).collect();
            write!(f, "component C{number} {{ states {};", names("s", &states))?;
            if !ty.finals.is_empty() {
                write!(f, " final {};", names("s", &ty.finals))?;
            }
            for (from, port, to) in &ty.moves {
                let port = port.map(|port| format!("-p{port}")).unwrap_or_default();
                write!(f, " s{from} {port}-> s{to};")?;
            }
            writeln!(f, " }}")?;
        }
        for (number, ports) in self.interactions.iter().enumerate() {
            let ports = list(ports.iter().map(|(ty, port)| format!("C{ty}.p{port}")));
            writeln!(f, "interaction I{number}({ports});")?;
        }
        for rule in &self.rules {
            let body = self.formula(&rule.body, &rule.head.args);
            writeln!(f, "rule {} <- {body};", self.call(&rule.head, true))?;
        }
        for (number, property) in self.checks.iter().enumerate() {
            let bad = match property {
                Property::Deadlock => "deadlock".into(),
                Property::Pattern(pattern) => self.atoms(pattern),
            };
            writeln!(f, "prove check{number}: {} never {bad};", self.formula(&self.sentence, &[]))?;
        }
        Ok(())
    }
}

impl Spec {
    fn formula(&self, formula: &Formula, parameters: &[usize]) -> String {
        let bound: Vec<usize> =
            (0..formula.variables.len()).filter(|v| !parameters.contains(v)).collect();
        match bound.is_empty() {
            true => self.atoms(formula),
            false => format!("exists {}. {}", names("x", &bound), self.atoms(formula)),
        }
    }

    fn atoms(&self, formula: &Formula) -> String {
        let components = formula.components.iter().map(|(var, states)| {
            let ty = formula.variables[*var];
            match &states[..] {
                all if all.len() == self.components[ty].states => format!("C{ty}(x{var})"),
                [state] => format!("C{ty}@s{state}(x{var})"),
                states => format!("C{ty}@{{{}}}(x{var})", names("s", states)),
            }
        });
        let interactions =
            formula.interactions.iter().map(|(ty, args)| format!("I{ty}({})", names("x", args)));
        let calls = formula.calls.iter().map(|call| self.call(call, false));
        let atoms: Vec<String> = components.chain(interactions).chain(calls).collect();
        if atoms.is_empty() { "emp".into() } else { atoms.join(" * ") }
    }

    fn call(&self, call: &Call, head: bool) -> String {
        let indices = list(call.indices.iter().map(|index| match index {
            Index::Number(number) => number.to_string(),
            Index::Variable(var, 0) => format!("k{var}"),
            Index::Variable(var, amount) => {
                format!("k{var} {} {amount}", if head { '+' } else { '-' })
            }
        }));
        let indices = if indices.is_empty() { indices } else { format!("<{indices}>") };
        let parameters = &self.predicates[call.predicate].parameters;
        let args = call.args.iter().zip(parameters).map(|(var, &(_, borrowed))| {
            format!("{}x{var}", if head && borrowed { "&" } else { "" })
        });
        format!("P{}{indices}({})", call.predicate, list(args))
    }
}
