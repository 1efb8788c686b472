//! The evidence for a property that holds.

use cl_core::family::Family;

use super::invariant::Invariant;

/// Why a property holds.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) families: Vec<Family>,
    pub(crate) invariants: Vec<Invariant>,
    pub(crate) exhausted: Option<u64>,
}

impl Proof {
    /// The invariant families that it uses, without repeats.
    ///
    /// With none, and nothing [`exhausted`](Self::exhausted), no instance has a bad marking at all.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// The sets that the lazy engine learned. The WSκS engine names none.
    pub fn invariants(&self) -> &[Invariant] {
        &self.invariants
    }

    /// For a finite family that was searched to the end, how many instances that took.
    pub fn exhausted(&self) -> Option<u64> {
        self.exhausted
    }
}
