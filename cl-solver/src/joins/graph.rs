//! The nodes at which the results of a tree automaton collect, and the joins between them.

use cl_core::grammar::ProductionId;
use cl_core::system::{ComponentTypeId, LocalSet};

/// Where summaries collect.
pub(crate) struct Node {
    pub class: usize,
    pub leaf: Option<Leaf>,
    /// The edges that read it, with the side that they read it on.
    pub uses: Vec<(usize, usize)>,
    /// The fewest components that the rest of an instance can have.
    pub context: u64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Leaf {
    Empty,
    /// A component, with the local states that it may start in.
    Placed(ComponentTypeId, LocalSet),
    Borrowed(ComponentTypeId),
}

pub(crate) struct Edge {
    pub step: usize,
    pub sides: [usize; 2],
    pub result: usize,
    /// The production that it completes, if it does.
    pub production: Option<ProductionId>,
}

impl Leaf {
    pub fn size(&self) -> u64 {
        matches!(self, Self::Placed(..)).into()
    }
}
