//! The items of a spec as they were written, sorted by kind.

use super::names::{Meaning, Names};
use crate::grammar::Origin;
use crate::syntax::ast::{self, Name};

/// The typed spec lists each kind in the same order, so one position finds both forms of an item.
/// Rules and checks are copies, since [`repeats`](super::repeats) rewrites them.
#[derive(Default)]
pub(super) struct Items<'a> {
    pub constants: Vec<&'a ast::Const>,
    pub enums: Vec<&'a ast::Enum>,
    pub components: Vec<&'a ast::Component>,
    pub interactions: Vec<&'a ast::Interaction>,
    pub rules: Vec<ast::Rule>,
    pub checks: Vec<ast::Check>,
}

impl<'a> Items<'a> {
    pub fn new(items: &'a [ast::Item]) -> Self {
        let mut sorted = Self::default();
        for item in items {
            match item {
                ast::Item::Const(constant) => sorted.constants.push(constant),
                ast::Item::Enum(ty) => sorted.enums.push(ty),
                ast::Item::Component(component) => sorted.components.push(component),
                ast::Item::Interaction(interaction) => sorted.interactions.push(interaction),
                ast::Item::Rule(rule) => sorted.rules.push(rule.clone()),
                ast::Item::Check(check) => sorted.checks.push(ast::Check::clone(check)),
                ast::Item::Include { .. }
                | ast::Item::Template(..)
                | ast::Item::Instantiation(_) => {
                    unreachable!("the items have been expanded")
                }
            }
        }
        sorted
    }

    /// The name of an interaction atom, and that of the rule or check that it stands in. An atom
    /// that is in no rule is in `sentence`, which belongs to `owner`.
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
