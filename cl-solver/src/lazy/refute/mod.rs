//! Looks in a candidate's finite net for a set of places that refutes it.
//!
//! The net becomes a [`problem`] with a constraint for each transition, and each family gets a CDCL
//! [`solver`] for it. Where an interaction has too many transitions to list, they are added lazily:
//! a set that breaks one is rejected, and the solvers start again with that one listed.

mod order;
mod problem;
mod relation;
mod solver;
mod table;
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
use crate::tuning::lazy::FAMILY_TURN;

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
    /// The work that the first of them has done in its present turn.
    spent: u64,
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
        Ok(Self { problem, families, spent: 0, budget: budget.clone(), meter })
    }

    /// Goes on with the present turn for about `fuel` units of work. The net and the candidate are
    /// those that this was made for.
    pub fn advance(
        &mut self,
        net: &Quotient,
        candidate: &Candidate,
        fuel: u64,
    ) -> Result<Refutation, Exhausted> {
        let Some((family, solver)) = self.families.pop_front() else { return Ok(Refutation::None) };
        let mut solver = solver.unwrap_or_else(|| {
            Solver::new(&self.problem, family, self.budget.meter(Phase::Refutation, "clauses"))
        });
        let (before, places) = (solver.meter.work(), self.problem.places.len());
        let turn = FAMILY_TURN * (1 + places * family.max_weight()) as u64;
        let answer = solver.advance(&self.problem, fuel.min(turn - self.spent))?;
        let work = solver.meter.work() - before;
        self.meter.tick(if before == 0 { places } else { 0 })?;
        self.spent += work;
        if matches!(answer, Answer::Paused) && self.spent < turn {
            self.families.push_front((family, Some(solver)));
            return Ok(Refutation::Paused);
        }
        self.spent = 0;
        match answer {
            Answer::Set(set) => {
                let instance = &candidate.instance;
                if !self.problem.list_violated(net, instance, family, &set, &mut self.meter)? {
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
