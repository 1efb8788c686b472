//! The signature and behaviours: component types and interaction types.

use super::{ComponentTypeId, PortId, StateId, StateSet};

/// A component type with its behaviour, a finite state machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ComponentType {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// The names of its states, by [`StateId`]. There is at least one.
    pub states: Vec<String>,
    /// The names of its ports, by [`PortId`]. Each labels at least one move.
    pub ports: Vec<String>,
    /// Its transitions, none twice, by port and then by the state that they leave.
    pub moves: Vec<Move>,
    /// The states in which it has finished, and so is not stuck.
    pub finals: StateSet,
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
        let reached = self.reachability();
        starts.iter().fold(starts, |all, start| all | reached[start.index()])
    }

    /// What is [reachable from](Self::reachable_from) each state.
    #[doc(hidden)]
    pub fn reachability(&self) -> Vec<StateSet> {
        let states = || (0..self.states.len()).map(StateId::new);
        let mut reached: Vec<StateSet> = states().map(|q| [q].into_iter().collect()).collect();
        for m in &self.moves {
            reached[m.from.index()].insert(m.to);
        }
        for via in states() {
            let onward = reached[via.index()];
            reached.iter_mut().filter(|set| set.contains(via)).for_each(|set| *set = *set | onward);
        }
        reached
    }
}

/// An interaction type: the ports that move together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InteractionType {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// The component type and port of each participant. There is at least one.
    pub ports: Vec<(ComponentTypeId, PortId)>,
}
