//! The argument about limits, as a [`Prover`].

#[cfg(test)]
mod tests;

use cl_core::grammar::Grammar;
use cl_core::system::Property;

use crate::budget::{Budget, Exhausted};
use crate::liveness::{self, Question};
use crate::options::{Starving, Task};
use crate::prover::{Prover, Safety};

pub(super) fn start_with_numbers<'a>(
    _task: &'a Task,
    _budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    Ok(None)
}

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
