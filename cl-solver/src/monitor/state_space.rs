//! Every marking that one instance reaches, and the steps between them.

use std::fmt;
use std::ops::{ControlFlow, Range};

use cl_core::instance::{Instance, LocalMarking, Semantics, Step};
use cl_core::interner::Interner;

use crate::tuning::monitor::{TOUR_CELLS, TOUR_SHIFTS, TOUR_STEPS};

/// An instance has too many markings, or steps between them, for tours to cover it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooManySteps {
    /// The number of components.
    pub size: usize,
    /// The number of steps at which the search gave up.
    pub limit: usize,
}

impl fmt::Display for TooManySteps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size, limit } = self;
        write!(
            f,
            "this instance of {size} components is too large for tours: it has more than {limit} \
             starts and steps between its markings. Tour a smaller one; a monitor has no such limit"
        )
    }
}

impl std::error::Error for TooManySteps {}

/// A step from one marking to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: u32,
    /// A position in [`StateSpace::steps`].
    pub step: u32,
    pub to: u32,
}

/// The reachability graph, with its markings numbered in breadth-first order.
#[derive(Debug, Default)]
pub(super) struct StateSpace {
    /// The distinct steps. One may be possible in many markings.
    pub steps: Interner<Step>,
    /// Sorted by the marking that they leave.
    pub edges: Vec<Edge>,
    /// For each marking, the last edge of a shortest run to it, or `None` for a start.
    pub parents: Vec<Option<u32>>,
    /// For each marking, the position in `edges` just past its own.
    ends: Vec<usize>,
}

impl StateSpace {
    pub fn of(instance: &Instance) -> Result<Self, TooManySteps> {
        let size = instance.size();
        let limit = TOUR_STEPS.min(TOUR_CELLS / size.max(1));
        let mut markings = starts(instance, limit).ok_or(TooManySteps { size, limit })?;
        let (starts, mut shifts) = (markings.len(), 0);

        let semantics = Semantics::new(instance);
        let mut space = Self { parents: vec![None; markings.len()], ..Self::default() };
        let mut after = LocalMarking::new();
        while space.ends.len() < markings.len() {
            let (from, marking) = (space.ends.len() as u32, markings[space.ends.len()].clone());
            let visited = semantics.for_each_step(&marking, |step| {
                if starts + space.edges.len() == limit || shifts > TOUR_SHIFTS {
                    return ControlFlow::Break(());
                }
                after.clone_from(&marking);
                step.apply(&mut after);
                let to = markings.get(&after).unwrap_or_else(|| {
                    space.parents.push(Some(space.edges.len() as u32));
                    markings.intern(after.clone())
                });
                let step = space.steps.get(step).unwrap_or_else(|| {
                    shifts += step.shifts.len();
                    space.steps.intern(step.clone())
                });
                space.edges.push(Edge { from, step: step as u32, to: to as u32 });
                ControlFlow::Continue(())
            });
            if visited.is_break() {
                return Err(TooManySteps { size, limit: starts + space.edges.len() });
            }
            space.ends.push(space.edges.len());
        }
        Ok(space)
    }

    /// The positions of the edges that leave a marking.
    pub fn leaving(&self, marking: u32) -> Range<usize> {
        let marking = marking as usize;
        marking.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[marking]
    }
}

/// The markings that the instance starts in, unless they are more than `limit`.
fn starts(instance: &Instance, limit: usize) -> Option<Interner<LocalMarking>> {
    let sets = (0..instance.size()).map(|c| instance.local_starts(c));
    let count = sets.clone().try_fold(1usize, |count, set| count.checked_mul(set.len()))?;
    if count > limit {
        return None;
    }
    let choices: Vec<Vec<_>> = sets.map(|set| set.iter().collect()).collect();
    let mut markings = Interner::default();
    // Each start is a number in a mixed radix, with one digit for each component.
    for mut number in 0..count {
        let digits = choices.iter().map(|each| {
            let digit = number % each.len();
            number /= each.len();
            each[digit]
        });
        markings.intern(digits.collect());
    }
    Some(markings)
}
