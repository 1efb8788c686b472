//! Sets of letters, as BDDs.
//!
//! A formula such as X(x) ∧ ¬Y(x) speaks of one node, and so is only a set of letters. It gets an
//! automaton when it is combined with a formula about another node.

use rustc_hash::FxHashMap;

use super::allocation::Allocation;
use super::diagram::{Branch, Node, Reduced, Track};
use crate::budget::{Budget, Exhausted};

pub(super) const NONE: Node = Node::leaf(0);
pub(super) const ALL: Node = Node::leaf(1);

/// Diagrams whose leaves are [`NONE`] and [`ALL`].
pub(super) struct Letters {
    diagrams: Reduced,
    known: FxHashMap<(Node, Node, bool), Node>,
    allocation: Allocation,
}

impl Letters {
    pub fn new(budget: &Budget) -> Self {
        Self {
            diagrams: Reduced::default(),
            known: FxHashMap::default(),
            allocation: Allocation::new(budget),
        }
    }

    pub fn branches(&self) -> &[Branch] {
        &self.diagrams.branches
    }

    /// The letters that have this bit.
    pub fn with(&mut self, track: Track) -> Node {
        self.diagrams.node(Branch { track, low: NONE, high: ALL })
    }

    /// The letters of `a` that are in `b`, or those that are not.
    pub fn and(&mut self, a: Node, b: Node, complemented: bool) -> Result<Node, Exhausted> {
        match (a, b, complemented) {
            (NONE, ..) | (_, NONE, false) | (_, ALL, true) => return Ok(NONE),
            (_, ALL, false) | (_, NONE, true) => return Ok(a),
            (ALL, _, false) => return Ok(b),
            _ => {}
        }
        if let Some(&node) = self.known.get(&(a, b, complemented)) {
            return Ok(node);
        }
        self.allocation.entry(Reduced::BYTES + 16)?;
        let branches = self.branches();
        let track = a.test(branches).track.min(b.test(branches).track);
        let ((a0, a1), (b0, b1)) = (a.cofactors(branches, track), b.cofactors(branches, track));
        let (low, high) = (self.and(a0, b0, complemented)?, self.and(a1, b1, complemented)?);
        let node = self.diagrams.node(Branch { track, low, high });
        self.known.insert((a, b, complemented), node);
        Ok(node)
    }
}
