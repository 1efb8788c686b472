//! z3's part in the cross-check: bounded model checking of one instance.
//!
//! Nothing here steps a marking or matches a pattern with the code of the explicit search. Only
//! z3's models go to the plain replay.

mod bad;
mod unrolling;

use std::time::Duration;

use cl_core::instance::Instance;
use cl_core::system::Property;
use z3::ast::Bool;
use z3::{Params, SatResult, Solver};

use self::bad::Bad;
use self::unrolling::Unrolling;
use super::Finding;
use super::claims::{clause, disagreement};
use crate::budget::Budget;
use crate::explicit::replay;
use crate::report::{Counterexample, CrossCheck, Disagreement};

/// The instances of one size that z3 is asked about.
const INSTANCES: usize = 4;
/// The effort for one instance, in z3's own units, which do not depend on the clock.
const EFFORT: usize = 500_000;
/// The terms of a formula past which z3 is not asked.
const TERMS: usize = 200_000;
/// What z3 needs for each, about.
const TERM_BYTES: usize = 400;
/// For the case that z3 fails to count its effort.
const TIMEOUT: Duration = Duration::from_secs(20);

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

/// Whether an instance reaches a bad marking.
pub(super) struct Question<'a> {
    pub instance: &'a Instance,
    pub property: &'a Property,
    pub budget: &'a Budget,
}

/// Has z3 follow a counterexample's steps, and find the bad marking at their end.
pub(super) fn confirm(
    claimed: &Counterexample,
    property: &Property,
    budget: &Budget,
    tally: &mut CrossCheck,
) -> Result<(), Disagreement> {
    let (instance, steps) = (&claimed.instance, claimed.steps.len());
    match (Question { instance, property, budget }).ask(steps, Some(claimed), EFFORT)? {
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
        let depth = match finding {
            Finding::Safe { depth } => *depth,
            Finding::Bad(found) => found.steps.len(),
        };
        let steps = match self.ask(depth, None, allowance.effort)? {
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

    /// Whether a bad marking lies within `depth` rounds, or at the end of the trace `along`.
    fn ask(
        &self,
        depth: usize,
        along: Option<&Counterexample>,
        effort: usize,
    ) -> Result<Answer, Disagreement> {
        let Self { instance, property, budget } = *self;
        let terms =
            Unrolling::terms(instance, depth).saturating_add(Bad::terms(instance, property));
        if terms > TERMS.min(budget.memory_left() / TERM_BYTES) || budget.time_left().is_zero() {
            return Ok(Answer::Unknown);
        }
        let Some(solver) = Solver::new_for_logic("QF_FD") else {
            return Ok(Answer::Unknown);
        };
        let unrolling = Unrolling::new(&solver, instance, depth);
        let bad = Bad::new(&solver, &unrolling, property);
        if let Some(trace) = along {
            solver.assert(unrolling.follows(&trace.start, &trace.steps));
        }
        let mut params = Params::new();
        params.set_u32("rlimit", u32::try_from(effort).unwrap_or(u32::MAX));
        params.set_u32("timeout", budget.time_left().min(TIMEOUT).as_millis().max(1) as u32);
        solver.set_params(&params);
        let model = match solver.check() {
            SatResult::Unsat => return Ok(Answer::Never),
            SatResult::Sat => solver.get_model(),
            SatResult::Unknown => None,
        };
        let Some(model) = model else { return Ok(Answer::Unknown) };
        let holds = |term: &Bool| model.eval(term, true).and_then(|v| v.as_bool()) == Some(true);
        let (start, steps) = unrolling.trace(&holds);
        let (start, steps) = crate::explicit::localised(&start, &steps);
        match replay(instance, &start, &steps, property, bad.witness(&holds).as_ref()) {
            Ok(()) => Ok(Answer::Reaches { steps: steps.len() }),
            Err(fault) => Err(disagreement(
                clause("z3", instance, Some(steps.len())),
                format!("on replay {fault}"),
            )),
        }
    }
}

fn variables(count: usize) -> Vec<Bool> {
    (0..count).map(|_| Bool::fresh_const("b")).collect()
}

fn any(terms: impl IntoIterator<Item = Bool>) -> Bool {
    let terms: Vec<Bool> = terms.into_iter().collect();
    if terms.is_empty() { Bool::from_bool(false) } else { Bool::or(&terms) }
}

fn all(terms: impl IntoIterator<Item = Bool>) -> Bool {
    let terms: Vec<Bool> = terms.into_iter().collect();
    if terms.is_empty() { Bool::from_bool(true) } else { Bool::and(&terms) }
}

fn assert_at_most_one<'t>(solver: &Solver, terms: impl IntoIterator<Item = &'t Bool>) {
    let weighted: Vec<(&Bool, i32)> = terms.into_iter().map(|term| (term, 1)).collect();
    if weighted.len() > 1 {
        solver.assert(Bool::pb_le(&weighted, 1));
    }
}
