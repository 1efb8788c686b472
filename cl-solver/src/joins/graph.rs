//! The nodes at which the results of a tree automaton collect, and the joins between them.

use cl_core::grammar::ProductionId;
use cl_core::system::{ComponentTypeId, LocalSet};

/// The node of the sentence, whose subtrees are whole instances.
pub(crate) const ROOT: usize = 0;

/// A nonterminal, a leaf, or the first few operands of a production once they are joined.
pub(crate) struct Node {
    /// A position in the plan's `widths`. The nodes of one class have interfaces of one shape.
    pub class: usize,
    pub leaf: Option<Leaf>,
    /// Each edge that has it as an operand, and on which side: 0 is the left, and 1 the right.
    pub uses: Vec<(usize, usize)>,
    /// The fewest components that the rest of an instance can have.
    pub context: u64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Leaf {
    /// No component at all.
    Empty,
    /// A component, with the local states that it may start in.
    Placed(ComponentTypeId, LocalSet),
    /// A component that some other subtree places.
    Borrowed(ComponentTypeId),
}

/// A step that is applied to two nodes, and gives a third.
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
