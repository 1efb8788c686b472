//! The outcome of checking a verdict a second way.

use std::fmt;

/// How far a verdict was checked a second way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CrossCheck {
    pub(crate) instances: usize,
    pub(crate) z3_instances: usize,
    pub(crate) z3_not_checked: usize,
    pub(crate) cut_short: bool,
}

impl CrossCheck {
    /// The instances on which the native search agreed.
    pub fn instances(&self) -> usize {
        self.instances
    }

    /// The instances on which z3 agreed. There are none without the feature `z3`.
    pub fn z3_instances(&self) -> usize {
        self.z3_instances
    }

    /// The instances on which z3 gave no answer.
    pub fn z3_not_checked(&self) -> usize {
        self.z3_not_checked
    }

    /// Whether a cap or the budget kept the native search from some instance of the sizes that were
    /// asked for.
    pub fn is_cut_short(&self) -> bool {
        self.cut_short
    }

    /// Adds what was checked for another choice of constants.
    pub(crate) fn add(&mut self, other: &Self) {
        self.instances += other.instances;
        self.z3_instances += other.z3_instances;
        self.z3_not_checked += other.z3_not_checked;
        self.cut_short |= other.cut_short;
    }
}

/// Two engines gave opposite answers. This is a bug in the library, and never a pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disagreement {
    /// What each side claims, as a clause that names it: "the lazy engine proved the check".
    pub(crate) sides: [String; 2],
}

impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "internal error: {}, but {}", self.sides[0], self.sides[1])
    }
}

impl std::error::Error for Disagreement {}
