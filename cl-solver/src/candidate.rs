//! What a tree-automaton engine returns when it has no proof.

use cl_core::instance::{Instance, LocalMarking};

/// A bad marking of an instance that the invariants so far do not separate from one of its starts.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub instance: Instance,
    pub start: LocalMarking,
    pub bad: LocalMarking,
}
