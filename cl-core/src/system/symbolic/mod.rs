//! The typed spec, in which constants are still names and nothing is tabulated.
//!
//! This is what the checker makes of the text, and what `cl!` embeds. The tables of a
//! [`System`](super::System) are made from it for one choice of constants, and share its ids.

mod check;
mod choices;
mod component;
mod formula;
mod listing;
mod signature;
pub(super) mod text;

pub use check::{Attributes, Check, Pattern, Property, Ranged};
pub use choices::{Choice, Choices};
pub use component::{Component, Fairness, Field, Interaction, Move, Range, Taken, Update};
pub use formula::{Call, ComponentAtom, Copies, Filter, Formula, Index, Repeat, Rule};
pub use text::Scope;

use std::hash::{Hash, Hasher};

use super::ids::{ComponentTypeId, InteractionTypeId, PredicateId, RuleId, index_by};
use super::{Constant, Enum, Expr, Predicate};

/// A well-typed, tight spec. Index it with an id to get the thing named.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spec {
    /// The enums.
    pub enums: Vec<Enum>,
    /// The constants, with their declared values. [`Check::constants`] has those of a check.
    pub constants: Vec<Constant>,
    /// The component types.
    pub components: Vec<Component>,
    /// The interaction types.
    pub interactions: Vec<Interaction>,
    /// The predicates, with one for each `repeat`.
    pub predicates: Vec<Predicate>,
    /// Their rules.
    pub rules: Vec<Rule>,
    /// The checks, in the order written.
    pub checks: Vec<Check>,
    /// Whether an interaction or a check speaks of the order of components.
    pub uses_order: bool,
}

impl Spec {
    /// The check with this name.
    pub fn check(&self, name: &str) -> Option<&Check> {
        self.checks.iter().find(|check| check.name == name)
    }

    /// The declared value of each constant.
    pub fn declared(&self) -> Vec<i64> {
        self.constants.iter().map(|constant| constant.value).collect()
    }
}

index_by! {
    Spec, |spec| spec;
    ComponentTypeId => components: Component,
    InteractionTypeId => interactions: Interaction,
    PredicateId => predicates: Predicate,
    RuleId => rules: Rule
}

/// A token of the text. [`System::locate`](super::System::locate) says where it is.
///
/// All sites are equal, so that items are equal wherever they were written.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Site(pub(crate) u32);

impl PartialEq for Site {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Site {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// An expression, with the way in which it was written. Only its meaning is compared.
#[derive(Clone, Debug, Eq)]
pub struct Written {
    /// What it means.
    pub expr: Expr,
    /// Its tokens. There are none if a prover made it up.
    pub text: String,
    /// Where it is. The next sites are those of its `/` and `%`, in the order of [`Expr::for_each`].
    pub site: Site,
}

impl PartialEq for Written {
    fn eq(&self, other: &Self) -> bool {
        self.expr == other.expr
    }
}

impl Hash for Written {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.expr.hash(state);
    }
}

impl From<Expr> for Written {
    fn from(expr: Expr) -> Self {
        Self { expr, text: String::new(), site: Site::default() }
    }
}
