//! Runs that together take every step that an instance can take.
//!
//! These are *transition tours*, found greedily. A tour takes a shortest path to the first *new*
//! step, which is one that no tour has taken. It then goes on through the new steps that lie near.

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
    /// For each step, whether some tour has taken it.
    taken: Vec<bool>,
    /// No edge before this position has a new step.
    next_edge: usize,
    /// Runs that differ only in internal steps have the same actions, and are given once.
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
    fn next_run(&mut self) -> Option<Vec<usize>> {
        self.next_edge = (self.next_edge..self.space.edges.len()).find(|&e| self.is_new(e))?;
        let StateSpace { edges, parents, .. } = &self.space;
        let before = |&edge: &usize| Some(parents[edges[edge].from as usize]? as usize);
        let mut path = path_to(self.next_edge, before);
        // After a long path to its first new step, a tour may go as far again. Otherwise many tours
        // would repeat that path.
        let (length, mut run) = (RUN_LENGTH.max(2 * path.len()), Vec::new());
        loop {
            path.iter().for_each(|&edge| self.taken[self.space.edges[edge].step as usize] = true);
            run.append(&mut path);
            let end = self.space.edges[run[run.len() - 1]].to;
            match (run.len() < length).then(|| self.path_to_a_new_step(end)).flatten() {
                Some(next) => path = next,
                None => return Some(run),
            }
        }
    }

    /// The edges of a shortest path from a marking through a new step, if one is near.
    fn path_to_a_new_step(&self, start: u32) -> Option<Vec<usize>> {
        let leaving = |marking, parent| self.space.leaving(marking).map(move |e| (e, parent));
        let mut seen = FxHashSet::from_iter([start]);
        // Each entry is an edge, and the position in the queue of the edge before it.
        let mut queue: Vec<(usize, Option<usize>)> = leaving(start, None).take(LOOKAHEAD).collect();
        let mut at = 0;
        while !self.is_new(queue.get(at)?.0) {
            let to = self.space.edges[queue[at].0].to;
            if seen.insert(to) {
                queue.extend(leaving(to, Some(at)).take(LOOKAHEAD - queue.len()));
            }
            at += 1;
        }
        Some(path_to(at, |&at| queue[at].1).into_iter().map(|at| queue[at].0).collect())
    }
}

/// Follows `before` back from `last`, and gives the positions in forward order.
fn path_to(last: usize, before: impl Fn(&usize) -> Option<usize>) -> Vec<usize> {
    let mut path = Vec::from_iter(std::iter::successors(Some(last), before));
    path.reverse();
    path
}

impl Iterator for Tours {
    type Item = Vec<Action>;

    fn next(&mut self) -> Option<Vec<Action>> {
        loop {
            let run = self.next_run()?;
            let steps = run.iter().map(|&e| &self.space.steps[self.space.edges[e].step as usize]);
            let tour = Vec::from_iter(steps.filter_map(|s| Action::of_step(&self.instance, s)));
            if self.given.insert(tour.clone()) {
                return Some(tour);
            }
        }
    }
}
