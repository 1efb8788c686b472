//! Deterministic bottom-up automata on binary trees, and the loop that builds each of them.
//!
//! An automaton reads a finite tree of letters, below which every letter is zero. State 0 is that
//! of such a blank subtree, so it does not matter where the tree is cut off.
//!
//! Many states behave alike as a left child, or alike as a right child. So each state has a *role*
//! on each side, and the table of transitions is indexed by roles. With words (κ = 1) there is one
//! role on the right, and the table is linear.

use super::allocation::Allocation;
use super::diagram::{Branch, Node};
use super::minimise::minimise;
use crate::budget::{Budget, Exhausted};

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
    pub _gauge: Allocation,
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

/// An automaton whose states and roles are numbered as they are found.
pub(super) trait Construction {
    /// How many states have been found. The first is that of the blank tree.
    fn found(&self) -> usize;
    fn accepts(&self, state: u32) -> bool;
    fn role(&mut self, state: u32, side: usize) -> Result<u32, Exhausted>;
    fn transition(&mut self, left: u32, right: u32) -> Result<Node, Exhausted>;
    fn allocation(&mut self) -> &mut Allocation;
    /// The branches of the transitions.
    fn finish(self) -> Vec<Branch>;
}

/// The minimal automaton of a construction.
pub(super) fn build(
    mut construction: impl Construction,
    setting: Setting<'_>,
) -> Result<Automaton, Exhausted> {
    let mut allocation = Allocation::new(setting.budget);
    let mut states: Vec<State> = Vec::new();
    let mut rows: Vec<Vec<Node>> = Vec::new();
    let mut columns = 0;
    while states.len() < construction.found() {
        let state = states.len() as u32;
        (allocation.states, construction.allocation().states) =
            (construction.found(), construction.found());
        allocation.entry(size_of::<State>() + size_of::<Vec<Node>>())?;
        let left = construction.role(state, LEFT)?;
        let blank_on_right = setting.arity == 1 && state > 0;
        let right = if blank_on_right { 0 } else { construction.role(state, RIGHT)? };
        states.push(State { accepting: construction.accepts(state), roles: [left, right] });
        if right == columns {
            allocation.entry(rows.len() * size_of::<Node>())?;
            for (left, row) in (0..).zip(&mut rows) {
                row.push(construction.transition(left, right)?);
            }
            columns += 1;
        }
        if left as usize == rows.len() {
            allocation.entry(columns as usize * size_of::<Node>())?;
            let row = (0..columns).map(|right| construction.transition(left, right));
            rows.push(row.collect::<Result<_, _>>()?);
        }
    }
    let branches = construction.finish();
    allocation.allocate(branches.capacity() * size_of::<Branch>())?;
    let (roles, table) = ([rows.len(), columns as usize], rows.concat());
    drop(rows);
    let sinks = Default::default();
    minimise(&Automaton { states, roles, table, branches, sinks, _gauge: allocation }, setting)
}
