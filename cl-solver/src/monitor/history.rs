//! Operations that overlap in time, kept until it is clear what they did to the design.

use super::action::Action;
use super::linearize::{NoOrder, Operation, Outcome, Search};
use super::rest::{CannotRest, at_rest_within};
use super::tracker::Tracker;
use crate::tuning::monitor::ORDER_WORK;

/// The operations that have ended since the tracker last moved, and those that have only begun.
#[derive(Debug, Default)]
pub struct History {
    /// In the order of their ends.
    ended: Vec<Operation>,
    /// How many operations have begun and not ended.
    open: usize,
    /// The length that `ended` must reach before [`end`](Self::end) tries again to settle it. It
    /// doubles after each failure, which keeps the work of all tries linear.
    next_settling: usize,
}

/// Why no order was found after which the design can rest.
#[derive(Debug)]
pub enum RestError {
    NoOrder(NoOrder),
    CannotRest(CannotRest),
}

#[expect(clippy::result_large_err, reason = "an error ends the run, so it is made at most once")]
impl History {
    /// Whether the tracker alone says all that has happened.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.open == 0 && self.ended.is_empty()
    }

    /// Opens an operation, and gives the `after` that [`end`](Self::end) needs for it.
    pub fn begin(&mut self) -> usize {
        self.open += 1;
        self.ended.len()
    }

    /// Closes an operation, which has no action if it had no effect.
    ///
    /// When no operation is left open, this tries to *settle* the history. If a short search shows
    /// that every order ends in the same local states, the tracker moves there and the history is
    /// forgotten. A history that has no order is forgotten too, and gives the error.
    pub fn end(
        &mut self,
        tracker: &mut Tracker,
        after: usize,
        action: Option<Action>,
    ) -> Result<(), NoOrder> {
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
        let result = if ends.is_empty() { Err(search.explain(outcome, 0)) } else { Ok(()) };
        drop(search);
        if let Some(sets) = ends.pop() {
            tracker.sets = sets;
            tracker.accepted += self.ended.len() as u64;
        }
        *self = Self::default();
        result
    }

    /// Whether the design allows some order of the operations that have ended. If so, this gives
    /// the number of actions accepted since the start.
    pub fn order(&self, tracker: &mut Tracker) -> Result<u64, NoOrder> {
        let all = tracker.accepted + self.ended.len() as u64;
        let mut search = Search::new(tracker, &self.ended, ORDER_WORK);
        match search.run(|_, _| true) {
            Outcome::Found => Ok(all),
            outcome => Err(search.explain(outcome, self.open)),
        }
    }

    /// Whether the design allows some order of those operations, and can rest after it.
    pub fn at_rest(&self, tracker: &mut Tracker) -> Result<(), RestError> {
        let (mut first, mut is_undecided) = (None, false);
        let mut search = Search::new(tracker, &self.ended, ORDER_WORK);
        let outcome = search.run(|tracker, work_left| {
            let Err(cannot_rest) = at_rest_within(tracker, work_left) else { return true };
            is_undecided |= cannot_rest.is_undecided;
            first.get_or_insert(cannot_rest);
            false
        });
        match first {
            _ if outcome == Outcome::Found => Ok(()),
            None => Err(RestError::NoOrder(search.explain(outcome, self.open))),
            Some(mut cannot_rest) => {
                if !cannot_rest.is_undecided && (is_undecided || outcome == Outcome::GaveUp) {
                    cannot_rest.is_undecided = true;
                    cannot_rest.text += "\n  that is so in one order of the overlapping operations; the \
                                      search for a better one reached its bound on work";
                }
                Err(RestError::CannotRest(cannot_rest))
            }
        }
    }
}
