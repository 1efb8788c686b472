//! The items of a spec by kind.

use super::names::{Meaning, Names};
use crate::grammar::Origin;
use crate::syntax::ast::{self, Name};

/// A checked system lists each kind in the same order. Rules and checks are copies, since
/// [`repeats`](super::repeats) rewrites them.
#[derive(Default)]
pub(super) struct Spec<'a> {
    pub constants: Vec<&'a ast::Const>,
    pub enums: Vec<&'a ast::Enum>,
    pub components: Vec<&'a ast::Component>,
    pub interactions: Vec<&'a ast::Interaction>,
    pub rules: Vec<ast::Rule>,
    pub checks: Vec<ast::Check>,
}

impl<'a> Spec<'a> {
    pub fn new(items: &'a [ast::Item]) -> Self {
        let mut spec = Self::default();
        for item in items {
            match item {
                ast::Item::Const(constant) => spec.constants.push(constant),
                ast::Item::Enum(ty) => spec.enums.push(ty),
                ast::Item::Component(component) => spec.components.push(component),
                ast::Item::Interaction(interaction) => spec.interactions.push(interaction),
                ast::Item::Rule(rule) => spec.rules.push(rule.clone()),
                ast::Item::Check(check) => spec.checks.push(ast::Check::clone(check)),
                ast::Item::Include { .. }
                | ast::Item::Template(..)
                | ast::Item::Instantiation(_) => {
                    unreachable!("the items have been expanded")
                }
            }
        }
        spec
    }

    /// An interaction atom, and the rule or check that it stands in.
    pub fn interaction_atom<'f>(
        &'f self,
        origin: Origin,
        owner: &'f Name,
        sentence: &'f ast::Formula,
        names: &Names,
    ) -> (&'f Name, &'f Name) {
        let rule = origin.rule.map(|rule| &self.rules[rule.index()]);
        let (owner, formula) = rule.map_or((owner, sentence), |rule| (&rule.name, &rule.body));
        let mut interactions = (formula.atoms.iter().map(|atom| &atom.name))
            .filter(|name| matches!(names.items[name], Meaning::Interaction(_)));
        (interactions.nth(origin.atom).unwrap_or(owner), owner)
    }
}
