//! The argument about limits, as a [`Prover`].

#[cfg(test)]
mod tests;

use cl_core::grammar::Grammar;
use cl_core::system::Property;

use super::by_numbers::{Attempt, Settled};
use crate::budget::{Budget, Exhausted, Phase};
use crate::cross_check::numbers::check_ranges;
use crate::liveness::{self, Question};
use crate::numbers::abstraction::Abstraction;
use crate::numbers::claim::Claim;
use crate::options::{Starving, Task};
use crate::prover::{Answer, Prover, Safety};

/// For every choice of constants at once, with claims that the prover for numbers proves.
pub(super) fn start_with_numbers<'a>(
    task: &'a Task,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let Some(mut attempt) = Attempt::new(task, budget)? else { return Ok(None) };
    let &Abstraction { spec, check, .. } = attempt.abstraction();
    // The classes are true to the spec only if no move leaves its range, and an argument may need no claim.
    if check_ranges(spec, check, &mut budget.meter(Phase::Limit, "questions"))?.is_some() {
        return Ok(None);
    }
    let excludes = move |claim: &Claim, work| {
        let settled = attempt.excludes_within(std::slice::from_ref(claim), work)?;
        Ok(settled.map(|settled| match settled {
            Settled::Excluded(proof) => Answer::Unreachable(proof),
            Settled::Open(_) => Answer::Open,
            Settled::Disagreed(disagreement) => Answer::Disagreed(disagreement),
        }))
    };
    liveness::classes::prover(spec, check, Box::new(excludes), budget)
}

/// For one choice of constants, with claims that `safety` decides.
pub(super) fn start<'a>(
    grammar: &'a Grammar,
    task: &'a Task,
    safety: &'a dyn Safety,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let Property::Forever(pattern) = &task.property else { return Ok(None) };
    let (written, flagged) = match task.starvation.as_deref() {
        Some(Starving { flagged, system, property }) => ((system, property), Some(flagged)),
        None => ((&task.system, &task.property), None),
    };
    let question = Question { grammar, pattern, written, flagged, symmetry: task.symmetry };
    liveness::prover(question, safety, budget).map(Some)
}
