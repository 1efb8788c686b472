//! The grammar as a graph of binary joins, over which the provers run their tree automata.

mod plan;
mod sizes;

pub(crate) use plan::{Leaf, Plan, Step};
