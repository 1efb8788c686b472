//! What making tables has cost, against the limits and the caller's budget.

use super::flaw::{Flaw, Reason};
use crate::diagnostic::ErrorKind;
use crate::grammar::{Spent, Watcher};
use crate::limits;
use crate::system::symbolic::Site;
use crate::tuning::cost::{MOVE_BYTES, STEPS_UNWATCHED};

/// Each piece of work is counted against the limit before it is done, and shown to the watcher
/// while it is.
pub(crate) struct Cost<'a> {
    /// The steps that have been counted against the limit.
    steps: usize,
    /// The moves that are in the tables.
    pub moves: usize,
    /// The steps that have been done.
    done: usize,
    /// How many of those the watcher has heard of.
    watched: usize,
    watcher: Watcher<'a>,
}

impl<'a> Cost<'a> {
    pub fn new(watcher: Watcher<'a>) -> Self {
        Self { steps: 0, moves: 0, done: 0, watched: 0, watcher }
    }

    /// Counts work against the limit. Whoever does it calls [`tick`](Self::tick) on the way.
    pub fn reserve(&mut self, site: Site, times: usize, each: usize) -> Result<(), Flaw> {
        let steps = self.steps.saturating_add(times.saturating_mul(each));
        if steps > limits::EVALUATION_STEPS {
            let what = "steps to evaluate the spec's data";
            return Err(Flaw::limit(site, what, limits::EVALUATION_STEPS).hint(
                "each expression is tried on all values of its variables: make their ranges smaller",
            ));
        }
        self.steps = steps;
        Ok(())
    }

    #[inline]
    pub fn tick(&mut self, site: Site, steps: usize) -> Result<(), Flaw> {
        self.done += steps;
        if self.done - self.watched < STEPS_UNWATCHED { Ok(()) } else { self.watch(site) }
    }

    /// Counts a piece of work that is done in one go.
    pub fn spend(&mut self, site: Site, times: usize, each: usize) -> Result<(), Flaw> {
        self.reserve(site, times, each)?;
        self.tick(site, times * each)
    }

    pub fn add_moves(&mut self, site: Site, count: usize) -> Result<(), Flaw> {
        self.moves += count;
        if self.moves > limits::LOCAL_MOVES {
            return Err(Flaw::limit(site, "moves between local states", limits::LOCAL_MOVES));
        }
        self.tick(site, MOVE_BYTES * count)
    }

    /// Tells the watcher what has been done.
    pub fn watch(&mut self, site: Site) -> Result<(), Flaw> {
        self.watched = self.done;
        if (self.watcher)(Spent { steps: self.done, bytes: self.moves * MOVE_BYTES, rules: 0 }) {
            return Ok(());
        }
        Err(Flaw::new(ErrorKind::Limit, site, "the budget ran out").because(Reason::Stopped))
    }
}
