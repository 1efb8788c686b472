//! A lemma as a pattern that could follow `never`, and as a sentence for people.

mod writer;

use cl_core::system::symbolic::{Filter, Pattern, Scope};
use cl_core::system::{Expr, Kind, Operator};

use self::writer::Writer;
use super::Fact;
use super::abstraction::Abstraction;
use super::claim::joined;
use super::lemma::{Lemma, Test};
use crate::arithmetic::Formulas;

/// Stands for the name of a lone component, and is deleted from the sentence, which then has `free`
/// for `p.free`. No identifier has this character.
const UNNAMED: &str = "\0";

/// A premise or the conclusion of a sentence.
enum Clause {
    /// A lone component passes this filter.
    Filter(Filter),
    Comparison(Expr),
}

impl Fact {
    pub(super) fn new(lemma: &Lemma, abstraction: &Abstraction, f: &Formulas) -> Self {
        Self {
            pattern: lemma.pattern_text(abstraction, f),
            sentence: lemma.sentence(abstraction, f),
        }
    }
}

impl Lemma {
    /// Such as `Pool(p) if p.free + count(Client@working) != SIZE`.
    fn pattern_text(&self, abstraction: &Abstraction, f: &Formulas) -> String {
        let mut writer = Writer::new(self, abstraction, f);
        let tests: Vec<&Test> =
            self.tests.iter().filter(|test| !writer.narrow_lone(test)).collect();
        let tests: Vec<Expr> = tests.into_iter().map(|test| writer.comparison(test)).collect();
        let condition = joined(Operator::And, tests);
        for (at, variable) in writer.pattern.variables.iter_mut().enumerate() {
            let is_it = |part: &Expr| matches!(part, Expr::Of(var, _) if var.index() == at);
            if !condition.as_ref().is_some_and(|condition| condition.contains(&is_it)) {
                "_".clone_into(&mut variable.name);
            }
        }
        abstraction
            .spec
            .pattern_text(&Pattern { condition: condition.map(Into::into), ..writer.pattern })
    }

    /// Such as `free + count(Client@working) == SIZE`.
    fn sentence(&self, abstraction: &Abstraction, f: &Formulas) -> String {
        let (mut writer, spec) = (Writer::new(self, abstraction, f), abstraction.spec);
        let last = self.tests.last().map(Test::negated);
        let tests = self.tests[..self.tests.len().saturating_sub(1)].iter().chain(&last);
        let clause = |test| match writer.lone_filter(test) {
            Some(filter) => Clause::Filter(filter),
            None => Clause::Comparison(writer.comparison(test)),
        };
        let clauses: Vec<Clause> = tests.map(clause).collect();
        for at in writer.named..writer.pattern.variables.len() {
            let ty = writer.pattern.components[at].filter.ty;
            let others =
                abstraction.type_ids().filter(|&other| other != ty && abstraction[other].is_lone);
            let mut names = others.flat_map(|other| &spec[other].fields).map(|field| &field.name);
            let is_ambiguous =
                names.any(|name| spec[ty].fields.iter().any(|field| field.name == *name));
            writer.pattern.variables[at].name =
                if is_ambiguous { &spec[ty].name } else { UNNAMED }.to_owned();
        }
        let scope = Scope { variables: &writer.pattern.variables, ..Scope::default() };
        let text = |clause: &Clause| match clause {
            Clause::Filter(filter) => spec.filter_text(filter),
            Clause::Comparison(comparison) => {
                spec.typed_text(comparison, Kind::Bool, scope).replace(&format!("{UNNAMED}."), "")
            }
        };
        let mut parts: Vec<String> = clauses.iter().map(text).collect();
        let atoms = writer.pattern.components[..writer.named].iter().zip(&writer.pattern.variables);
        let (filters, names): (Vec<String>, Vec<&str>) =
            atoms.map(|(atom, var)| (spec.filter_text(&atom.filter), var.name.as_str())).unzip();
        let Some(conclusion) = parts.pop() else {
            return format!("never {}", filters.join(" and another "));
        };
        let who = match (&filters[..], &names[..]) {
            ([filter], [name]) => format!("for each {filter} {name}: "),
            ([first, second], [a, b]) => {
                format!("for each {first} {a} and each other {second} {b}: ")
            }
            _ => String::new(),
        };
        match parts.is_empty() {
            true => format!("{who}{conclusion}"),
            false => format!("{who}if {}, then {conclusion}", parts.join(" and ")),
        }
    }
}
