//! What a family's relation between two sums implies when only some of their terms are known.

use cl_core::family::Family;

use super::table::{BOTH, FIRST, SECOND};

/// For each role, how many of a constraint's variables are true and how many are still open.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub set: [u32; 3],
    pub open: [u32; 3],
}

/// The most classes of counts that a family has.
const CLASSES: usize = 5;

/// A relation between the classes of two counts, as tables. A set of classes is a bit mask.
pub(super) struct Relation {
    family: Family,
    classes: usize,
    /// `runs[c][n]` has the classes that a count of class c can have once up to n is added to it.
    runs: [[u8; CLASSES]; CLASSES],
    /// For each set of classes of the first sum, the classes of the second that are related to one
    /// of them.
    partners: [u8; 1 << CLASSES],
}

impl Relation {
    pub fn new(family: Family, holds: fn(Family, usize, usize) -> bool) -> Self {
        let (classes, mut runs, mut partners) =
            (family.classes(), [[0; CLASSES]; CLASSES], [0; 1 << CLASSES]);
        for first in 0..classes {
            let (mut run, mut seconds) = (0, 0);
            for (other, entry) in runs[first].iter_mut().enumerate().take(classes) {
                run |= 1 << family.class(first + other);
                *entry = run;
                seconds |= u8::from(holds(family, first, other)) << other;
            }
            (0..1 << first)
                .for_each(|lower| partners[lower | 1 << first] = partners[lower] | seconds);
        }
        Self { family, classes, runs, partners }
    }

    /// Whether the open variables can be chosen so that the relation holds.
    #[inline]
    pub fn is_possible(&self, tally: &Tally) -> bool {
        // Adding more than `classes - 1` reaches no class that adding less does not.
        let more = |role: usize| (self.classes - 1).min(tally.open[role] as usize);
        (0..=more(BOTH)).any(|added| {
            let both = tally.set[BOTH] as usize + added;
            let sums = |role: usize| {
                self.runs[self.family.class(tally.set[role] as usize + both)][more(role)]
            };
            self.partners[usize::from(sums(FIRST))] & sums(SECOND) != 0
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
