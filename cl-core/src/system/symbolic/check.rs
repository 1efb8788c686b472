//! Checks, before the constants have values.

use std::time::Duration;

use super::{ComponentAtom, Filter, Formula, Site, Written};
use crate::system::{ComponentTypeId, Expected, Expr, InteractionAtom, Lints, Var, Variable};

/// `prove name with …: sentence never property;`, or the same with `refute`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// Where its name is.
    pub site: Site,
    /// The verdict on which it passes.
    pub expected: Expected,
    /// What follows `with`, as it is written, or nothing.
    pub with: String,
    /// Its ranged constants, from left to right. A plain `with` whose tables would pass a limit has
    /// a range of one value for each number that it sets.
    pub ranges: Vec<Ranged>,
    /// The value of every constant of the spec in this check. Each is a `Value`, or an expression
    /// in which every `Constant` is a ranged one. A ranged constant has itself.
    pub constants: Vec<Expr>,
    /// The sentence whose instances it speaks of.
    pub sentence: Formula,
    /// What must never be reached.
    pub property: Property,
    /// Its attributes.
    pub attributes: Attributes,
}

/// What the attributes before a check say of how it is run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// `#[timeout(SECONDS)]`.
    pub timeout: Option<Duration>,
    /// `#[memory(MIB)]`.
    pub memory: Option<usize>,
    /// `#[work(N)]`.
    pub work: Option<u64>,
    /// The reason of `#[ignore = "reason"]`, which is empty for a bare `#[ignore]`.
    pub ignore: Option<String>,
    /// `#[deny(warnings)]`.
    pub denies_warnings: bool,
    /// What its `#[allow(…)]`s name.
    pub allowed: Lints,
}

/// `SIZE = low..` or `SIZE = low..=high` after `with`. It holds no number below 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranged {
    /// The position of the constant.
    pub constant: usize,
    /// Where the `with` names it.
    pub site: Site,
    /// Every `Constant` in a bound is ranged, and stands further left.
    pub low: Expr,
    /// `None` if there is no greatest value.
    pub high: Option<Expr>,
}

/// What follows `never`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    /// `deadlock`.
    Deadlock,
    /// `deadlock of filter`.
    DeadlockOf(Filter),
    /// A pattern.
    Pattern(Pattern),
    /// `forever pattern`.
    Forever(Pattern),
    /// `starvation of filter until …`.
    Starvation {
        /// Who waits.
        of: Filter,
        /// What ends the wait. It has the same type.
        until: Filter,
    },
}

impl Property {
    /// Its pattern, with or without `forever`.
    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Pattern(pattern) | Self::Forever(pattern) => Some(pattern),
            Self::Deadlock | Self::DeadlockOf(_) | Self::Starvation { .. } => None,
        }
    }
}

/// A pattern with its `repeat`s written out. Distinct atoms match distinct components or
/// interactions, and each variable is in some atom.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// Its variables, by [`Var`]. Each has a type.
    pub variables: Vec<Variable>,
    /// Its component atoms.
    pub components: Vec<ComponentAtom>,
    /// Its interaction atoms.
    pub interactions: Vec<InteractionAtom>,
    /// Its `all` atoms. A type may have several, and then all of them apply.
    pub rest: Vec<Filter>,
    /// Its whole `if`, which uses constants, `Of`, `Order` and `Sum`.
    pub condition: Option<Written>,
}

impl Pattern {
    /// The type of a variable.
    pub fn type_of(&self, var: Var) -> ComponentTypeId {
        self.variables[var.index()].ty.expect("an atom gives each variable of a pattern its type")
    }
}
