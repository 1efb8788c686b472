//! What a family's relation between two sums implies when only some of their terms are known.

use cl_core::family::Family;

use super::problem::{BOTH, FIRST, SECOND};

/// For each role, how many of a constraint's variables are true and how many are still open.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub set: [u32; 3],
    pub open: [u32; 3],
}

pub(super) struct Relation {
    family: Family,
    /// For each class of the first sum, the classes of the second that go with it.
    partners: [u8; 8],
}

impl Relation {
    pub fn new(family: Family, holds: fn(Family, usize, usize) -> bool) -> Self {
        let mut partners: [u8; 8] = [0; 8];
        for (first, seconds) in partners.iter_mut().enumerate().take(family.classes()) {
            let fitting = (0..family.classes()).filter(|&second| holds(family, first, second));
            *seconds = fitting.fold(0, |mask, second| mask | 1 << second);
        }
        Self { family, partners }
    }

    /// Whether the open variables can be chosen so that the relation holds.
    pub fn is_possible(&self, tally: &Tally) -> bool {
        // A run of sums as long as there are classes already meets every class that it ever will.
        let sums = |role: usize| {
            let least = tally.set[role] as usize;
            least..least + self.family.classes().min(tally.open[role] as usize + 1)
        };
        sums(BOTH).any(|both| {
            let seconds = sums(SECOND).fold(0, |mask, n| mask | 1 << self.family.class(n + both));
            sums(FIRST).any(|n| self.partners[self.family.class(n + both)] & seconds != 0)
        })
    }
}

impl Tally {
    /// The tally once an open variable in this role has a value.
    #[inline]
    pub fn with(mut self, role: usize, value: bool) -> Self {
        self.open[role] -= 1;
        self.set[role] += u32::from(value);
        self
    }

    /// The tally once `count` variables in this role that had this value are open again.
    #[inline]
    pub fn without(mut self, role: usize, value: bool, count: u32) -> Self {
        self.open[role] += count;
        self.set[role] -= count * u32::from(value);
        self
    }
}
