//! When the sample grows.
//!
//! A guess costs more the larger the sample is. If that grew with the work alone, each attempt at
//! a proof would get no further than the one before. So it waits for lemmas too.

/// Work this many times overdue lets the sample grow, however few lemmas it has made.
const OVERDUE: u64 = 16;

/// What the induction must have done before the sample next grows. Both double each time.
pub(super) struct Growth {
    work: u64,
    lemmas: usize,
    /// The lemmas since the last time, whether or not they were kept.
    made: usize,
}

impl Growth {
    pub const FIRST: Self = Self { work: 250_000, lemmas: 40, made: 0 };

    pub fn count_lemma(&mut self) {
        self.made += 1;
    }

    /// The work that the sample gets now, if the induction has done enough with all its `work`.
    pub fn take_if_due(&mut self, work: u64) -> Option<u64> {
        let patience = if self.made >= self.lemmas { 1 } else { OVERDUE };
        let share = (work / patience >= self.work).then_some(self.work / 2)?;
        *self = Self { work: 2 * work, lemmas: 2 * self.lemmas, made: 0 };
        Some(share)
    }
}
