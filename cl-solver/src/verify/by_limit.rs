//! The argument about limits, as a [`Prover`].

use crate::budget::{Budget, Exhausted};
use crate::options::Task;
use crate::prover::Prover;

pub(super) fn start_with_numbers<'a>(
    _task: &'a Task,
    _budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    Ok(None)
}

pub(super) fn start<'a>(
    _grammar: &'a cl_core::grammar::Grammar,
    _task: &'a Task,
    _safety: &'a dyn crate::prover::Safety,
    _budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    Ok(None)
}
