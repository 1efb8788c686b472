//! The loop that builds each automaton, from the states that a construction finds.

use super::allocation::Allocation;
use super::automaton::{Automaton, LEFT, RIGHT, Setting, State};
use super::diagram::{Branch, Node};
use super::minimise::minimise;
use crate::budget::Exhausted;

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
    minimise(&Automaton { states, roles, table, branches, sinks, _allocation: allocation }, setting)
}
