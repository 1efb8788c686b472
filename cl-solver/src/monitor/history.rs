//! Operations that overlap in time, kept until it is clear what they did to the design.

use super::action::Action;
use super::linearize::{Operation, Outcome, Search, Unordered};
use super::rest::{Restless, at_rest_within};
use super::tracker::Tracker;
use crate::tuning::monitor::ORDER_WORK;

/// The operations that have ended since the tracker last moved, and those that have only begun.
#[derive(Debug, Default)]
pub struct History {
    /// In the order of their ends.
    ended: Vec<Operation>,
    open: usize,
    /// The length that `ended` must have before it is worth trying to settle it again.
    next_settling: usize,
}

/// Why no order was found after which the design can rest.
#[derive(Debug)]
pub enum NoRest {
    Unordered(Unordered),
    Restless(Restless),
}

#[expect(clippy::result_large_err, reason = "an error ends the run, so it is made at most once")]
impl History {
    /// Whether the tracker alone says all that has happened.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.open == 0 && self.ended.is_empty()
    }

    /// Opens an operation, and gives what [`end`](Self::end) needs to know of it.
    pub fn begin(&mut self) -> usize {
        self.open += 1;
        self.ended.len()
    }

    /// Closes an operation, which has no action if it had no effect.
    ///
    /// When none is left open, and a short search shows that every order ends in the same local
    /// states, the tracker moves there and the history is forgotten. So is one that has no order.
    pub fn end(
        &mut self,
        tracker: &mut Tracker,
        after: usize,
        action: Option<Action>,
    ) -> Result<(), Unordered> {
        self.open -= 1;
        self.ended.extend(action.map(|action| Operation { action, after }));
        if self.open > 0 || self.ended.len() < self.next_settling {
            return Ok(());
        }
        let mut ends: Vec<Vec<usize>> = Vec::new();
        let mut search = Search::new(tracker, &self.ended, 0);
        let outcome = search.run(|tracker, _| {
            ends.push(tracker.sets.clone());
            ends.len() > 1
        });
        if outcome != Outcome::Exhausted {
            self.next_settling = 2 * self.ended.len();
            return Ok(());
        }
        let result = if ends.is_empty() { Err(search.unordered(outcome, 0)) } else { Ok(()) };
        drop(search);
        if let Some(sets) = ends.pop() {
            tracker.sets = sets;
            tracker.accepted += self.ended.len() as u64;
        }
        *self = Self::default();
        result
    }

    /// The number of actions in all, if the design allows some order of the operations that have
    /// ended.
    pub fn order(&self, tracker: &mut Tracker) -> Result<u64, Unordered> {
        let all = tracker.accepted + self.ended.len() as u64;
        let mut search = Search::new(tracker, &self.ended, ORDER_WORK);
        match search.run(|_, _| true) {
            Outcome::Found => Ok(all),
            outcome => Err(search.unordered(outcome, self.open)),
        }
    }

    /// Whether the design allows some order of those operations, and can rest after it.
    pub fn at_rest(&self, tracker: &mut Tracker) -> Result<(), NoRest> {
        let (mut first, mut is_undecided) = (None, false);
        let mut search = Search::new(tracker, &self.ended, ORDER_WORK);
        let outcome = search.run(|tracker, allowed| {
            let Err(restless) = at_rest_within(tracker, allowed) else { return true };
            is_undecided |= restless.is_undecided;
            first.get_or_insert(restless);
            false
        });
        match first {
            _ if outcome == Outcome::Found => Ok(()),
            None => Err(NoRest::Unordered(search.unordered(outcome, self.open))),
            Some(mut restless) => {
                if !restless.is_undecided && (is_undecided || outcome == Outcome::GaveUp) {
                    restless.is_undecided = true;
                    restless.text += "\n  that is so in one order of the overlapping operations; the \
                                      search for a better one reached its bound on work";
                }
                Err(NoRest::Restless(restless))
            }
        }
    }
}
