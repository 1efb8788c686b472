//! The count of what normal forms cost, which their caller may watch.

use super::error::GrammarError;
use crate::limits;
use crate::tuning::cost::STEPS_UNWATCHED;

/// What normal forms have cost so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spent {
    /// The work, in steps of a few nanoseconds.
    pub steps: usize,
    /// About how much memory is in use.
    pub bytes: usize,
    /// How many rules the last sentence has been expanded to.
    pub rules: usize,
}

/// Is told now and then what has been spent, and says whether to go on.
pub type Watcher<'a> = &'a mut dyn FnMut(Spent) -> bool;

pub(super) struct Effort<'a> {
    pub spent: Spent,
    watcher: Watcher<'a>,
    due: usize,
}

impl<'a> Effort<'a> {
    pub fn new(spent: Spent, watcher: Watcher<'a>) -> Self {
        Self { spent, watcher, due: spent.steps + STEPS_UNWATCHED }
    }

    /// Counts work, and memory that is kept at least until the normal form is made.
    #[inline]
    pub fn spend(&mut self, steps: usize, bytes: usize) -> Result<(), GrammarError> {
        self.spent.steps += steps + bytes / 8;
        self.spent.bytes += bytes;
        if self.spent.steps > limits::NORMALISING_STEPS {
            let what = "steps to bring rules into normal form";
            return Err(GrammarError::Limit { what, limit: limits::NORMALISING_STEPS });
        } else if self.spent.steps < self.due {
            return Ok(());
        }
        self.due = self.spent.steps + STEPS_UNWATCHED;
        if (self.watcher)(self.spent) { Ok(()) } else { Err(GrammarError::Stopped) }
    }
}
