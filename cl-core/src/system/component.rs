//! Component types.

use std::sync::Arc;

use super::behaviour::Behaviour;
use super::data::{Field, Kind};
use super::ids::{LocalId, PortId, StateId};
use super::local_set::LocalSet;
use super::state_set::StateSet;

/// A component type with its behaviour, a finite state machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ComponentType {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// The names of its states, by [`StateId`]. Without a `states` line it has one, called `_`.
    pub states: Vec<String>,
    /// The names of its ports, by [`PortId`].
    pub ports: Vec<String>,
    /// Its transitions, none twice, by port and then by the state that they leave. With variables,
    /// those that are possible for some values.
    pub moves: Vec<Move>,
    /// The states in which it has finished, and so is not stuck, whatever its variables hold.
    pub finals: StateSet,
    /// Its variables.
    #[doc(hidden)]
    pub fields: Vec<Field>,
    /// For each port, the types of its values.
    #[doc(hidden)]
    pub port_values: Vec<Vec<Kind>>,
    /// Its moves between local states.
    #[doc(hidden)]
    pub behaviour: Arc<Behaviour>,
}

/// A transition of one component type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Move {
    /// The state that it leaves.
    pub from: StateId,
    /// Its port, or `None` for an internal step.
    pub port: Option<PortId>,
    /// The state that it enters.
    pub to: StateId,
}

impl ComponentType {
    /// Every state.
    pub fn all_states(&self) -> StateSet {
        (0..self.states.len()).map(StateId::new).collect()
    }

    /// The moves on a port, or the internal ones for `None`, by the state that they leave.
    pub fn moves_on(&self, port: Option<PortId>) -> impl Iterator<Item = Move> + Clone + '_ {
        let rest = &self.moves[self.moves.partition_point(|m| m.port < port)..];
        rest.iter().copied().take_while(move |m| m.port == port)
    }

    /// Those of [`moves_on`](Self::moves_on) that leave this state.
    pub fn moves_from(&self, from: StateId, port: Option<PortId>) -> impl Iterator<Item = Move> {
        let rest = &self.moves[self.moves.partition_point(|m| (m.port, m.from) < (port, from))..];
        rest.iter().copied().take_while(move |m| (m.port, m.from) == (port, from))
    }

    /// The states that the component could reach from `starts` if every port were always offered.
    pub fn reachable_from(&self, starts: StateSet) -> StateSet {
        starts.closure(self.moves.iter().map(|m| (m.from, m.to)))
    }
}

/// Local states. The state is the most significant digit of a local state's number, and the last
/// variable the least.
#[doc(hidden)]
impl ComponentType {
    /// How many local states each state has.
    pub fn locals_per_state(&self) -> usize {
        self.fields.first().map_or(1, |field| field.stride * field.domain.count())
    }

    /// The state of a local state.
    pub fn state_of(&self, local: LocalId) -> StateId {
        StateId::new(local.index() / self.locals_per_state())
    }

    /// The value that the variable at this position has in a local state.
    #[inline]
    pub fn value_of(&self, local: LocalId, field: usize) -> u16 {
        let Field { domain, stride, .. } = self.fields[field];
        domain.low + (local.index() / stride % domain.count()) as u16
    }

    /// The value of each variable in a local state.
    pub fn values_of(&self, local: LocalId) -> impl Iterator<Item = u16> + '_ {
        (0..self.fields.len()).map(move |field| self.value_of(local, field))
    }

    /// The local state with a value for each variable, unless one is out of its range.
    pub fn local(&self, state: StateId, values: &[u16]) -> Option<LocalId> {
        let mut number = state.index() * self.locals_per_state();
        for (field, value) in self.fields.iter().zip(values) {
            if !field.domain.values().contains(value) {
                return None;
            }
            number += usize::from(value - field.domain.low) * field.stride;
        }
        Some(LocalId::new(number))
    }

    /// Every local state that is in one of these states.
    pub fn locals_in(&self, states: StateSet) -> LocalSet {
        let each = self.locals_per_state();
        states
            .iter()
            .flat_map(|q| q.index() * each..(q.index() + 1) * each)
            .map(LocalId::new)
            .collect()
    }

    /// The states of these local states.
    pub fn states_of(&self, locals: &LocalSet) -> StateSet {
        locals.iter().map(|local| self.state_of(local)).collect()
    }
}
