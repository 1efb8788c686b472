//! The grammar as a graph of binary joins, over which the provers run their tree automata.

mod graph;
mod plan;
mod sizes;

pub(crate) use graph::{Edge, Leaf};
pub(crate) use plan::{Plan, Step};
