//! Interaction types: who takes part, and with which values.

use super::data::Kind;
use super::ids::{ComponentTypeId, InteractionTypeId, LabelId, PortId};

/// An interaction type: the ports that move together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InteractionType {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// The component type and port of each participant that an atom names. Without any, the
    /// interaction needs no atom.
    pub ports: Vec<(ComponentTypeId, PortId)>,
    /// Every participant, named or not. The first takes part singly, and has no scope.
    #[doc(hidden)]
    pub parts: Vec<Part>,
    /// The name and type of each value, in the order of their first mention.
    #[doc(hidden)]
    pub values: Vec<(String, Kind)>,
    /// The values for which the type of each single participant has some move, in increasing
    /// order. An interaction without values has one case, or none.
    #[doc(hidden)]
    pub cases: Vec<Case>,
}

/// A participant of an interaction type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Its component type.
    pub ty: ComponentTypeId,
    /// Its port.
    pub port: PortId,
    /// Who takes a move.
    pub role: Role,
    /// Among which components.
    pub scope: Scope,
    /// For each value of the port, a position in [`InteractionType::values`].
    pub values: Vec<usize>,
}

/// Who takes a move for a [`Part`]. No component takes two parts: `All`, `AnyReady` and `AllReady`
/// pass over the components that take part singly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The component at this position of the atom.
    Named(usize),
    /// One component, whichever.
    Any,
    /// Every one. One that has no move blocks the interaction.
    All,
    /// One that has a move, and nobody if none has.
    AnyReady,
    /// Every one that has a move.
    AllReady,
}

/// The components that a [`Part`] ranges over, seen from the first participant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// All of its type.
    Everywhere,
    /// Those that share an atom of this interaction with it.
    Via(InteractionTypeId),
    /// Those that stand before it.
    Before,
    /// Those that stand after it.
    After,
}

/// One combination of an interaction's values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// By position in [`InteractionType::values`].
    pub values: Vec<u16>,
    /// The label that each part then moves on.
    pub labels: Vec<LabelId>,
}

impl Role {
    /// Whether exactly one component takes the part: a named one, or a plain `any`.
    pub fn is_single(self) -> bool {
        matches!(self, Self::Named(_) | Self::Any)
    }
}

impl Scope {
    /// Whether it is one side of the first participant.
    pub fn uses_order(self) -> bool {
        matches!(self, Self::Before | Self::After)
    }
}

impl InteractionType {
    /// Whether some participant is not named, so that who moves depends on the whole instance.
    #[doc(hidden)]
    pub fn has_unnamed_parts(&self) -> bool {
        self.ports.len() < self.parts.len()
    }

    /// Whether some participant is limited to one side of the first.
    #[doc(hidden)]
    pub fn uses_order(&self) -> bool {
        self.parts.iter().any(|part| part.scope.uses_order())
    }
}
