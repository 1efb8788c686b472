//! Runs that together take every step that an instance can take.
//!
//! A tour goes the shortest way to the first step that none has taken, and then on through others
//! that lie near.

use cl_core::instance::Instance;
use rustc_hash::FxHashSet;

use super::action::Action;
use super::state_space::{StateSpace, TooManySteps};
use crate::tuning::monitor::{LOOKAHEAD, RUN_LENGTH};

/// The tours of an instance, each as its actions. No two are equal.
#[derive(Debug)]
pub struct Tours {
    instance: Instance,
    space: StateSpace,
    /// By step.
    taken: Vec<bool>,
    /// The step of every earlier edge is taken.
    next_edge: usize,
    given: FxHashSet<Vec<Action>>,
}

impl Tours {
    /// Explores the whole instance.
    pub fn new(instance: Instance) -> Result<Self, TooManySteps> {
        let space = StateSpace::of(&instance)?;
        let taken = vec![false; space.steps.len()];
        Ok(Self { instance, space, taken, next_edge: 0, given: FxHashSet::default() })
    }

    fn is_new(&self, edge: usize) -> bool {
        !self.taken[self.space.edges[edge].step as usize]
    }

    /// The edges of the next tour.
    fn run(&mut self) -> Option<Vec<usize>> {
        self.next_edge = (self.next_edge..self.space.edges.len()).find(|&e| self.is_new(e))?;
        let StateSpace { edges, parents, .. } = &self.space;
        let before = |&edge: &usize| Some(parents[edges[edge].from as usize]? as usize);
        let mut way = path(self.next_edge, before);
        // After a long way to its first new step, a tour may go as far again. Otherwise tours would
        // repeat that way too often.
        let (length, mut run) = (RUN_LENGTH.max(2 * way.len()), Vec::new());
        loop {
            way.iter().for_each(|&edge| self.taken[self.space.edges[edge].step as usize] = true);
            run.append(&mut way);
            let end = self.space.edges[run[run.len() - 1]].to;
            match (run.len() < length).then(|| self.way_on(end)).flatten() {
                Some(next) => way = next,
                None => return Some(run),
            }
        }
    }

    /// The edges of a shortest way from a marking through a new step, if one is near.
    fn way_on(&self, start: u32) -> Option<Vec<usize>> {
        let leaving = |marking, parent| self.space.leaving(marking).map(move |e| (e, parent));
        let mut seen = FxHashSet::from_iter([start]);
        // Each edge has the position here of the one before it.
        let mut queue: Vec<(usize, Option<usize>)> = leaving(start, None).take(LOOKAHEAD).collect();
        let mut at = 0;
        while !self.is_new(queue.get(at)?.0) {
            let to = self.space.edges[queue[at].0].to;
            if seen.insert(to) {
                queue.extend(leaving(to, Some(at)).take(LOOKAHEAD - queue.len()));
            }
            at += 1;
        }
        Some(path(at, |&at| queue[at].1).into_iter().map(|at| queue[at].0).collect())
    }
}

/// What leads to `last`, from the beginning.
pub(super) fn path(last: usize, before: impl Fn(&usize) -> Option<usize>) -> Vec<usize> {
    let mut path = Vec::from_iter(std::iter::successors(Some(last), before));
    path.reverse();
    path
}

impl Iterator for Tours {
    type Item = Vec<Action>;

    fn next(&mut self) -> Option<Vec<Action>> {
        loop {
            let run = self.run()?;
            let steps = run.iter().map(|&e| &self.space.steps[self.space.edges[e].step as usize]);
            let tour = Vec::from_iter(steps.filter_map(|s| Action::of_step(&self.instance, s)));
            if self.given.insert(tour.clone()) {
                return Some(tour);
            }
        }
    }
}
