//! Decides whether a counter system reaches a goal, by refining its unrolling (CEGAR).
//!
//! If the facts so far exclude the goal, it is unreachable. If a model of them can be scheduled, it
//! is reached. Otherwise the conditions on which the schedule got stuck get moments of their own.

use super::conditions::Trend;
use super::schedule::{Obstacles, Run, Scheduler};
use super::system::CounterSystem;
use super::unrolling::{Justification, Unrolling, When};
use crate::arithmetic::{Answer, Certificate, Formula, Model, Rule, Solver, Var};
use crate::budget::{Exhausted, Meter};
use crate::tuning::firings::TURN;

pub(super) enum Outcome {
    /// Ask again.
    Paused,
    Unreachable(Refutation),
    Reached(Run),
    /// There is nothing more to unroll. This start has firings that fit all facts, and no order
    /// was found for them.
    Unscheduled(Run),
    Overflow,
}

/// What a checker needs, and what the refutation rests on.
pub(super) struct Refutation {
    pub refuted: Vec<Formula>,
    pub certificate: Certificate,
    pub justifications: Vec<Justification>,
}

pub(super) struct Reachability {
    pub unrolling: Unrolling,
    solver: Solver,
    /// How many of the facts the solver has.
    asserted: usize,
}

impl Reachability {
    pub fn new(system: CounterSystem) -> Self {
        let unrolling = Unrolling::new(system);
        Self { unrolling, solver: Solver::certifying(), asserted: 0 }
    }

    /// Takes a turn at whether a run within these limits ends in a marking that meets the goal.
    pub fn advance(
        &mut self,
        goal: Formula,
        limits: &[Formula],
        meter: &mut Meter,
    ) -> Result<Outcome, Exhausted> {
        let assumed = [&[self.unrolling.at(0, goal)], limits].concat();
        let Unrolling { system, facts, moments, work, .. } = &mut self.unrolling;
        meter.tick(std::mem::take(work))?;
        meter.hold(moments.len(), system.formulas.bytes())?;
        facts[self.asserted..].iter().for_each(|&(fact, _)| self.solver.assert(fact));
        self.asserted = facts.len();
        Ok(match self.solver.check_within(&mut system.formulas, &assumed, TURN, meter)? {
            Answer::Paused => Outcome::Paused,
            Answer::Overflow => Outcome::Overflow,
            Answer::Unsat => Outcome::Unreachable(self.refutation(assumed)),
            Answer::Sat(mut model) => self.refine(&mut model).unwrap_or(Outcome::Overflow),
        })
    }

    fn refutation(&self, mut refuted: Vec<Formula>) -> Refutation {
        let certificate = self.solver.certificate().expect("the solver keeps a log");
        let premises = certificate.steps.iter().filter(|step| step.rule == Rule::Premise);
        let mut premises: Vec<Formula> = premises.map(|step| step.clause[0]).collect();
        premises.sort_unstable();
        let facts = self.unrolling.facts.iter();
        let (used, justifications): (Vec<_>, _) =
            facts.filter(|(fact, _)| premises.binary_search(fact).is_ok()).copied().unzip();
        refuted.extend(used);
        Refutation { refuted, certificate, justifications }
    }

    /// Schedules a model, or else adds facts. There is no outcome if one of its numbers overflows.
    fn refine(&mut self, model: &mut Model) -> Option<Outcome> {
        let Unrolling { system, moments, .. } = &self.unrolling;
        let mut values = |vars: &mut dyn Iterator<Item = Option<Var>>| -> Option<Vec<i64>> {
            vars.map(|var| var.map_or(Some(0), |var| model.value(&system.formulas, var))).collect()
        };
        let start = Run {
            constants: values(&mut system.constants.iter().copied().map(Some))?,
            start: values(&mut system.counters.iter().copied().map(Some))?,
            bursts: Vec::new(),
        };
        let firings = moments.iter().map(|moment| values(&mut moment.fired.iter().copied()));
        let firings: Vec<Vec<i64>> = firings.collect::<Option<_>>()?;

        let at_once = match self.schedule(&start, &firings, &[0]) {
            Ok(run) => return Some(Outcome::Reached(run)),
            Err(obstacles) => obstacles,
        };
        if self.unroll(&at_once.nearest) {
            return Some(Outcome::Paused);
        }
        let phases = self.phases(&firings);
        let in_phases = match self.schedule(&start, &firings, &phases) {
            Ok(run) => return Some(Outcome::Reached(run)),
            Err(obstacles) => obstacles,
        };
        let is_refined = self.order(&firings, &phases)
            || [in_phases, at_once]
                .iter()
                .flat_map(Obstacles::groups)
                .any(|group| self.unroll(group));
        Some(if is_refined { Outcome::Paused } else { Outcome::Unscheduled(start) })
    }

    /// A run through these moments to the model's last marking, or else the conditions in its way.
    fn schedule(
        &mut self,
        start: &Run,
        firings: &[Vec<i64>],
        phases: &[usize],
    ) -> Result<Run, Obstacles> {
        let Unrolling { system, conditions, work, .. } = &mut self.unrolling;
        let mut scheduler = Scheduler::new(system, conditions, start.clone(), &firings[0]);
        let mut obstacles = None;
        for &moment in phases {
            if !scheduler.advance_to(&firings[moment]) && obstacles.is_none() {
                obstacles = Some(scheduler.obstacles(&firings[moment]));
            }
        }
        let is_reached = scheduler.has_arrived();
        *work += scheduler.work;
        if is_reached { Ok(scheduler.run) } else { Err(obstacles.unwrap_or_default()) }
    }

    /// The moments of the conditions that this run needs, earliest first, and then its end.
    fn phases(&self, firings: &[Vec<i64>]) -> Vec<usize> {
        let is_needed = |&moment: &usize| match self.unrolling.moments[moment].when {
            When::End => true,
            When::BeforeFirst(condition) | When::AfterLast(condition) => {
                self.unrolling.conditions[condition].users.iter().any(|&at| firings[0][at] > 0)
            }
        };
        let mut phases: Vec<usize> = (0..firings.len()).rev().filter(is_needed).collect();
        phases.sort_by_key(|&moment| firings[moment].iter().map(|&n| i128::from(n)).sum::<i128>());
        phases
    }

    /// Requires an order of the neighbouring phases that have none, and says whether there are any.
    fn order(&mut self, firings: &[Vec<i64>], phases: &[usize]) -> bool {
        let known = self.unrolling.facts.len();
        for pair in phases.windows(2) {
            if firings[pair[0]].iter().zip(&firings[pair[1]]).any(|(early, late)| early > late) {
                self.unrolling.order(pair[0], pair[1]);
            }
        }
        self.unrolling.facts.len() > known
    }

    /// Gives these conditions the moments that they lack, and says whether they lacked any.
    fn unroll(&mut self, conditions: &[usize]) -> bool {
        let known = self.unrolling.moments.len();
        for &condition in conditions {
            let (first, last) = (When::BeforeFirst(condition), When::AfterLast(condition));
            let wanted: &[When] = match self.unrolling.conditions[condition].trend {
                Trend::RISING => &[first],
                Trend::FALLING => &[last],
                _ => &[first, last],
            };
            let lacks = |when: &&When| self.unrolling.moments.iter().all(|m| m.when != **when);
            if let Some(&when) = wanted.iter().find(lacks) {
                self.unrolling.add_moment(when);
            }
        }
        self.unrolling.moments.len() > known
    }
}
