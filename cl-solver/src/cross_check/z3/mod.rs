//! z3's part in the cross-check: bounded model checking of one instance.
//!
//! Nothing here steps a marking or matches a pattern with the code of the explicit search. Only
//! z3's models go to the plain replay.
//!
//! [`actions`](mod@actions) lists what can fire, [`unrolling`] encodes the runs, and [`bad`] says
//! that one violates the property, with [`counting`] and [`fairness`]. [`arithmetic`] is a separate
//! job, for the prover for numbers.

mod actions;
pub(crate) mod arithmetic;
mod bad;
mod counting;
mod fairness;
mod terms;
#[cfg(test)]
mod tests;
mod unrolling;

use std::panic::resume_unwind;
use std::thread;
use std::time::Duration;

use cl_core::instance::Instance;
use cl_core::system::Property;
use z3::ast::Bool;
use z3::{Params, SatResult, Solver};

use self::actions::actions;
use self::bad::Bad;
use self::unrolling::{Length, Unrolling};
use super::claims::{Finding, clause, disagreement, replays};
use crate::budget::Budget;
use crate::report::{Counterexample, CrossCheck, Disagreement};
use crate::tuning::z3::{CONTEXT_BYTES, EFFORT, INSTANCES, LOOP, STACK_BYTES, TERM_BYTES, TERMS};

/// The longest time limit that z3 takes, which it reads as none. Its effort is what bounds it.
const TIMEOUT: Duration = Duration::from_millis(u32::MAX as u64);

/// Runs `work` on a thread of its own, if one can be had. z3's context belongs to a thread, and
/// gives its memory back only when that ends.
pub(crate) fn with_own_context<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

/// Bounds the solver by the budget, and by this effort in z3's own units.
fn set_limits(solver: &Solver, effort: usize, budget: &Budget) {
    let mut params = Params::new();
    // Otherwise z3 takes SIGINT for itself, with a handler that is not safe among threads.
    params.set_bool("ctrl_c", false);
    params.set_u32("max_memory", u32::try_from(budget.memory_left() >> 20).unwrap_or(u32::MAX));
    params.set_u32("rlimit", u32::try_from(effort).unwrap_or(u32::MAX));
    params.set_u32("timeout", budget.time_left().min(TIMEOUT).as_millis().max(1) as u32);
    solver.set_params(&params);
}

/// What z3 may still spend on one size.
pub(super) struct Allowance {
    instances: usize,
    effort: usize,
}

impl Allowance {
    pub fn new(scale: usize) -> Self {
        Self { instances: INSTANCES * scale, effort: EFFORT * scale }
    }
}

/// Whether an instance violates a property.
pub(super) struct Question<'a> {
    pub instance: &'a Instance,
    pub property: &'a Property,
    pub budget: &'a Budget,
}

/// Has z3 follow a counterexample's steps, and find the bad marking at their end, or that the loop
/// is a fair one on which the pattern stays.
pub(super) fn confirm(
    claimed: &Counterexample,
    property: &Property,
    budget: &Budget,
    tally: &mut CrossCheck,
) -> Result<(), Disagreement> {
    let (instance, steps) = (&claimed.instance, claimed.steps.len());
    match (Question { instance, property, budget }).ask(
        Length::of(claimed),
        Some(claimed),
        EFFORT,
    )? {
        Answer::Reaches { .. } => tally.z3_instances += 1,
        Answer::Unknown => tally.z3_not_checked += 1,
        Answer::Never => {
            let claim = clause("the explicit search", instance, Some(steps));
            return Err(disagreement(claim, "z3 found that this trace is no violation"));
        }
    }
    Ok(())
}

enum Answer {
    /// By a trace that was replayed.
    Reaches {
        steps: usize,
    },
    Never,
    Unknown,
}

impl Question<'_> {
    /// Has z3 search as deep as the explicit search went, and compares what the two found.
    pub fn compare(
        &self,
        finding: &Finding,
        allowance: &mut Allowance,
        tally: &mut CrossCheck,
    ) -> Result<(), Disagreement> {
        let Some(left) = allowance.instances.checked_sub(1) else { return Ok(()) };
        allowance.instances = left;
        let length = match finding {
            Finding::Safe { depth } => {
                let has_loop = matches!(self.property, Property::Forever(_));
                Length { trace: *depth, cycle: if has_loop { LOOP } else { 0 } }
            }
            Finding::Bad(found) => Length::of(found),
        };
        let steps = match self.ask(length, None, allowance.effort)? {
            Answer::Reaches { steps } => Some(steps),
            Answer::Never => None,
            Answer::Unknown => {
                tally.z3_not_checked += 1;
                allowance.instances = 0;
                return Ok(());
            }
        };
        if steps.is_some() != matches!(finding, Finding::Bad(_)) {
            return Err(disagreement(
                finding.clause(self.instance),
                clause("z3", self.instance, steps),
            ));
        }
        tally.z3_instances += 1;
        Ok(())
    }

    /// Whether some run of at most this length is a violation, or the run `along` is.
    fn ask(
        &self,
        length: Length,
        along: Option<&Counterexample>,
        effort: usize,
    ) -> Result<Answer, Disagreement> {
        let Self { instance, property, budget } = *self;
        let most = TERMS.min(budget.memory_left().saturating_sub(CONTEXT_BYTES) / TERM_BYTES);
        let Some(actions) = actions(instance, most) else { return Ok(Answer::Unknown) };
        let terms =
            Unrolling::terms(instance, &actions).saturating_mul(length.trace + length.cycle + 1);
        let terms = terms.saturating_add(
            Bad::terms(instance, &actions, property).saturating_mul(length.cycle.max(1)),
        );
        if terms > most || budget.time_left().is_zero() {
            return Ok(Answer::Unknown);
        }
        let Some(solver) = Solver::new_for_logic("QF_FD") else {
            return Ok(Answer::Unknown);
        };
        let unrolling = Unrolling::new(&solver, instance, &actions, length);
        let Some(bad) = Bad::new(&solver, &unrolling, property, most - terms) else {
            return Ok(Answer::Unknown);
        };
        if let Some(trace) = along {
            solver.assert(unrolling.follows(trace.local_start(), trace.local_steps()));
        }
        set_limits(&solver, effort, budget);
        let model = match solver.check() {
            SatResult::Unsat => return Ok(Answer::Never),
            SatResult::Sat => solver.get_model(),
            SatResult::Unknown => None,
        };
        let Some(model) = model else { return Ok(Answer::Unknown) };
        let holds = |term: &Bool| model.eval(term, true).and_then(|v| v.as_bool()) == Some(true);
        let (mut steps, round) =
            (unrolling.steps(0..length.trace, &holds), unrolling.steps(unrolling.cycle(), &holds));
        let loop_from = matches!(property, Property::Forever(_)).then_some(steps.len());
        steps.extend(round);
        let found = Counterexample::new(
            instance.clone(),
            unrolling.start(&holds),
            steps,
            bad.witness(&holds),
        );
        let found = Counterexample { loop_from, ..found };
        replays("z3", &found, property)?;
        Ok(Answer::Reaches { steps: found.steps.len() })
    }
}
