//! Deterministic bottom-up automata on binary trees.
//!
//! An automaton reads a finite tree of letters, below which every letter is zero. State 0 is that
//! of such a blank subtree, so it does not matter where the tree is cut off.
//!
//! Many states behave alike as a left child, or alike as a right child. So each state has a *role*
//! on each side, and the table of transitions is indexed by roles. With words (κ = 1) there is one
//! role on the right, and the table is linear.

use super::allocation::Allocation;
use super::diagram::{Branch, Node};
use crate::budget::Budget;

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// What all automata of one decision share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// κ.
    pub arity: u8,
    pub budget: &'a Budget,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub accepting: bool,
    pub roles: [u32; 2],
}

/// An automaton in which every state is reachable.
pub(super) struct Automaton {
    pub states: Vec<State>,
    /// The number of roles on each side.
    pub roles: [usize; 2],
    /// For each left role and then each right role, a diagram whose leaves are states.
    pub table: Vec<Node>,
    pub branches: Vec<Branch>,
    /// The state that rejects whatever is above it, and the one that accepts.
    pub sinks: [Sink; 2],
    /// Pays for the above.
    pub _allocation: Allocation,
}

/// A state that nothing leaves, and the role on each side that leads nowhere else.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sink {
    pub state: Option<u32>,
    pub roles: [Option<u32>; 2],
}

impl Automaton {
    #[inline]
    pub fn transition(&self, left: u32, right: u32) -> Node {
        self.table[left as usize * self.roles[RIGHT] + right as usize]
    }

    #[inline]
    pub fn state(&self, state: u32) -> State {
        self.states[state as usize]
    }

    #[inline]
    pub fn sink(&self, accepting: bool) -> Sink {
        self.sinks[usize::from(accepting)]
    }

    pub fn is_empty(&self) -> bool {
        self.states.iter().all(|state| !state.accepting)
    }
}
