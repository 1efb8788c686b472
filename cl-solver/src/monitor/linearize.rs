//! The search for an order of overlapping operations that the design allows.
//!
//! This is a check of linearizability, by the depth-first search of Wing and Gong with a table of
//! dead ends. It tries operations in the order of their ends, which is nearly right for most
//! histories, so a long one that is correct takes about linear time.

use std::collections::BTreeSet;

use cl_core::wording::count;
use rustc_hash::FxHashSet;

use super::action::Action;
use super::refusal::{Obstacle, Refused, refuse};
use super::text;
use super::tracker::Tracker;
use crate::tuning::monitor::{ATTEMPT_WORK, ORDER_WORK_EACH};

/// An operation that has ended. Operations are numbered in the order of their ends.
#[derive(Debug)]
pub(super) struct Operation {
    pub action: Action,
    /// How many operations had ended when it began. Exactly those must come before it.
    pub after: usize,
}

/// Why no order was found.
#[derive(Debug)]
pub struct NoOrder {
    /// The operation that no order got past.
    pub action: Action,
    /// Why it was refused, in one of the orders that came furthest.
    pub refused: Refused,
    /// Whether the search gave up.
    pub is_undecided: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Found,
    Exhausted,
    GaveUp,
}

/// An operation that has been put in the order, with what it takes to undo that.
struct Taken {
    operation: usize,
    /// [`Search::begun`] before it was taken.
    begun: usize,
    /// The length of [`Search::undo`] before it was taken.
    undo: usize,
}

/// Where a tracker stands, without its caches.
#[derive(Default)]
struct Snapshot {
    sets: Vec<usize>,
    accepted: u64,
}

impl Snapshot {
    fn of(tracker: &Tracker) -> Self {
        Self { sets: tracker.sets.clone(), accepted: tracker.accepted }
    }

    fn restore(self, tracker: &mut Tracker) {
        (tracker.sets, tracker.accepted) = (self.sets, self.accepted);
    }
}

/// A point at which the design refused the earliest-ending operation that was not yet in the order.
struct Stuck {
    operation: usize,
    obstacle: Obstacle,
    at: Snapshot,
}

/// Moves the tracker along the order so far, and puts it back when dropped.
pub(super) struct Search<'a> {
    tracker: &'a mut Tracker,
    operations: &'a [Operation],
    /// The operations in the order of their beginnings. The first `begun` are taken or in `next`.
    by_beginning: Vec<usize>,
    begun: usize,
    /// The operations that could come next, since all that must come before them are taken.
    next: BTreeSet<usize>,
    order: Vec<Taken>,
    /// Each component that the order has changed, with its set before that.
    undo: Vec<(usize, usize)>,
    /// The [points](Self::point) from which nothing was found.
    dead_ends: FxHashSet<Vec<u32>>,
    /// The longest order of any dead end. A longer one need not be looked up.
    deepest: usize,
    /// Of all such points, the one with the latest operation. An error reports it.
    stuck: Option<Stuck>,
    work_left: usize,
    start: Snapshot,
}

impl<'a> Search<'a> {
    /// A search that may do `work`, and some more for each operation.
    pub fn new(tracker: &'a mut Tracker, operations: &'a [Operation], work: usize) -> Self {
        tracker.trim();
        let mut by_beginning = Vec::from_iter(0..operations.len());
        by_beginning.sort_by_key(|&at| operations[at].after);
        let work_left = work + (ORDER_WORK_EACH + 4 * tracker.sets.len()) * (operations.len() + 1);
        let start = Snapshot::of(tracker);
        let mut search = Self {
            tracker,
            operations,
            by_beginning,
            begun: 0,
            next: BTreeSet::new(),
            order: Vec::new(),
            undo: Vec::new(),
            dead_ends: FxHashSet::default(),
            deepest: 0,
            stuck: None,
            work_left,
            start,
        };
        search.admit();
        search
    }

    /// Searches for an order of all operations after which the tracker is as `wanted`. That is asked
    /// once for each different end, and takes its own work from its second argument.
    pub fn run(&mut self, mut wanted: impl FnMut(&Tracker, &mut usize) -> bool) -> Outcome {
        // The operations before this one have been tried at the present point.
        let mut untried = 0;
        loop {
            if self.next.is_empty() && wanted(self.tracker, &mut self.work_left) {
                return Outcome::Found;
            }
            if let Some(&operation) = self.next.range(untried..).next() {
                untried = if self.take(operation) { 0 } else { operation + 1 };
            } else if self.order.is_empty() {
                return Outcome::Exhausted;
            } else {
                let point = self.point();
                self.dead_ends.insert(point);
                self.deepest = self.deepest.max(self.order.len());
                untried = self.take_back() + 1;
            }
            // Until the search has had to turn back, its work is linear in the history, so it goes
            // on.
            if self.work_left == 0 && (self.stuck.is_some() || self.deepest > 0) {
                return Outcome::GaveUp;
            }
        }
    }

    /// Puts an operation next, unless the design refuses it or it leads to a known dead end.
    fn take(&mut self, operation: usize) -> bool {
        let cached = self.tracker.cached_bytes;
        let attempt = self.tracker.attempt(&self.operations[operation].action);
        self.spend(ATTEMPT_WORK + (self.tracker.cached_bytes - cached) / 64);
        if let Err(obstacle) = attempt {
            let is_furthest = self.stuck.as_ref().is_none_or(|stuck| stuck.operation < operation);
            if is_furthest && self.next.first() == Some(&operation) {
                self.stuck = Some(Stuck { operation, obstacle, at: Snapshot::of(self.tracker) });
            }
            return false;
        }
        self.order.push(Taken { operation, begun: self.begun, undo: self.undo.len() });
        let Tracker { sets, changes, accepted, .. } = &mut *self.tracker;
        self.undo.extend(changes.iter().map(|&(c, set)| (c, std::mem::replace(&mut sets[c], set))));
        *accepted += 1;
        self.next.remove(&operation);
        self.admit();
        if self.order.len() <= self.deepest {
            let point = self.point();
            if self.dead_ends.contains(&point) {
                self.take_back();
                return false;
            }
        }
        true
    }

    /// Takes the last operation out of the order, and gives it.
    fn take_back(&mut self) -> usize {
        let Taken { operation, begun, undo } = self.order.pop().expect("the order is not empty");
        self.spend(self.begun - begun + self.undo.len() - undo);
        self.by_beginning[begun..self.begun].iter().for_each(|later| _ = self.next.remove(later));
        self.begun = begun;
        self.next.insert(operation);
        self.undo.drain(undo..).for_each(|(component, set)| self.tracker.sets[component] = set);
        self.tracker.accepted -= 1;
        operation
    }

    /// Adds to `next` each operation that began before any operation in `next` ended.
    fn admit(&mut self) {
        while let Some(&operation) = self.by_beginning.get(self.begun)
            && self.next.first().is_none_or(|&first| self.operations[operation].after <= first)
        {
            self.next.insert(operation);
            self.begun += 1;
        }
    }

    /// All that the rest of the search depends on: which operations are taken, and the local states.
    fn point(&mut self) -> Vec<u32> {
        self.spend(ATTEMPT_WORK + self.next.len() + self.tracker.sets.len());
        let numbers = self.next.iter().chain(&self.tracker.sets).chain([&self.begun]);
        numbers.map(|&number| number as u32).collect()
    }

    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Explains why the search found no order. `open` operations have begun and not ended.
    pub fn explain(&mut self, outcome: Outcome, open: usize) -> NoOrder {
        let Stuck { operation, obstacle, at } =
            self.stuck.take().expect("only a refusal keeps an order from becoming whole");
        let action = self.operations[operation].action.clone();
        // Listing the allowed events may renumber the sets. That would spoil `start`, so it gets a
        // copy.
        let mut there = self.tracker.clone();
        at.restore(&mut there);
        let mut refused = refuse(&mut there, &action, obstacle);

        let is_undecided = outcome == Outcome::GaveUp;
        if is_undecided {
            refused.text = format!(
                "it is not known whether the design allows some order of the overlapping \
                 operations: the search reached its bound on work, so use fewer threads or shorter \
                 operations\nin the order that came furthest, {}",
                refused.text
            );
        } else if self.operations.iter().enumerate().any(|(at, each)| each.after < at) {
            let event = text::action(there.instance().system(), &action);
            refused.text +=
                &format!("\n  no order of the overlapping operations gets past {event}");
        }
        if open > 0 {
            let open = count(open, "operation");
            refused.text += &format!("\n  this leaves out {open} that began and did not end");
        }
        NoOrder { action, refused, is_undecided }
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        std::mem::take(&mut self.start).restore(self.tracker);
    }
}
