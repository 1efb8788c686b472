//! The prover for threshold protocols, as a [`Prover`].

use crate::budget::{Budget, Exhausted};
use crate::options::Task;
use crate::prover::Prover;

pub(super) fn start<'a>(
    _task: &'a Task,
    _budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    Ok(None)
}
