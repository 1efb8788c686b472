//! The spec as the engines see it: transitions and goals.

/// Markings that an engine is asked about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {}
