//! Looks in a candidate's finite net for a set of places that refutes it.

mod order;
mod problem;
mod relation;
mod solver;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use cl_core::family::Family;

use self::problem::Problem;
use self::solver::{Answer, Solver};
use super::quotient::Quotient;
use super::weights::Weights;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::candidate::Candidate;

/// The work that a family gets for each variable before the next has its turn.
const TURN: u64 = 400;

pub(super) enum Refutation {
    Paused,
    /// No set of any of the families refutes the candidate.
    None,
    /// A set, as the weights on each component.
    Found(Family, Vec<Weights>),
}

pub(super) struct Refuter {
    problem: Problem,
    /// The families that may yet have a set. They take turns, so that one which is slow to fail
    /// does not hold up the rest.
    families: VecDeque<(Family, Option<Solver>)>,
    budget: Budget,
    meter: Meter,
}

impl Refuter {
    /// Earlier families are preferred.
    pub fn new(
        net: &Quotient,
        candidate: &Candidate,
        families: &[Family],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut meter = budget.meter(Phase::Refutation, "places");
        let problem = Problem::new(net, candidate, &mut meter)?;
        let families = families.iter().map(|&family| (family, None)).collect();
        Ok(Self { problem, families, budget: budget.clone(), meter })
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// Gives the next family its turn. The net and the candidate are those that this was made for.
    pub fn advance(
        &mut self,
        net: &Quotient,
        candidate: &Candidate,
    ) -> Result<Refutation, Exhausted> {
        let Some((family, solver)) = self.families.pop_front() else { return Ok(Refutation::None) };
        let mut solver = solver.unwrap_or_else(|| {
            Solver::new(&self.problem, family, self.budget.meter(Phase::Refutation, "clauses"))
        });
        let (before, places) = (solver.meter.work(), self.problem.places.len());
        let variables = 1 + places * family.max_weight();
        let answer = solver.advance(&self.problem, TURN * variables as u64)?;
        self.meter.tick(places + (solver.meter.work() - before) as usize)?;
        match answer {
            Answer::Set(set) => {
                if !self.problem.tighten(net, &candidate.instance, family, &set, &mut self.meter)? {
                    return Ok(Refutation::Found(family, set));
                }
                self.families.iter_mut().for_each(|(_, solver)| *solver = None);
                self.families.push_back((family, None));
            }
            Answer::Paused => self.families.push_back((family, Some(solver))),
            Answer::None => {}
        }
        Ok(Refutation::Paused)
    }
}
