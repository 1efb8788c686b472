//! When the sample grows.
//!
//! Each guess is tested on the whole sample, so a larger sample makes guesses dearer. If it grew
//! whenever the work had doubled, every attempt at a proof would end after as many lemmas as the one
//! before. So it also waits for the number of lemmas to double.

use crate::tuning::lemmas::{FIRST_GROWTH_LEMMAS, FIRST_GROWTH_WORK, OVERDUE};

/// What the induction must have done before the sample next grows. Both double each time.
pub(super) struct Growth {
    work: u64,
    lemmas: usize,
    /// The lemmas since the last time, whether or not they were kept.
    made: usize,
}

impl Growth {
    pub const FIRST: Self = Self { work: FIRST_GROWTH_WORK, lemmas: FIRST_GROWTH_LEMMAS, made: 0 };

    pub fn count_lemma(&mut self) {
        self.made += 1;
    }

    /// The work that the sample gets now, if it is due to grow. `work` is all that the induction has done.
    pub fn take_if_due(&mut self, work: u64) -> Option<u64> {
        let patience = if self.made >= self.lemmas { 1 } else { OVERDUE };
        if work / patience < self.work {
            return None;
        }
        let share = self.work / 2;
        *self = Self { work: 2 * work, lemmas: 2 * self.lemmas, made: 0 };
        Some(share)
    }
}
