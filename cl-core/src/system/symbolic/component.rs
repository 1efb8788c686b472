//! Component types and interaction types, before the constants have values.

use super::{Filter, Site, Written};
use crate::system::{ComponentTypeId, Expr, Kind, Operator, Part, PortId, StateId, StateSet};

/// A component type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Component {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// Where its name is.
    pub site: Site,
    /// The template that it was made of, if any.
    pub template: Option<String>,
    /// The names of its states. Without a `states` line it has one, called `_`.
    pub states: Vec<String>,
    /// The names of its ports.
    pub ports: Vec<String>,
    /// For each port, the types of its values.
    pub port_values: Vec<Vec<Kind>>,
    /// Its variables.
    pub fields: Vec<Field>,
    /// Its moves, in the order written.
    pub moves: Vec<Move>,
    /// It has finished in a local state that passes one of these.
    pub finals: Vec<Filter>,
}

impl Component {
    /// Every state.
    pub fn all_states(&self) -> StateSet {
        (0..self.states.len()).map(StateId::new).collect()
    }

    /// The states that its moves lead to from these, whatever their guards say.
    pub fn reachable_from(&self, states: StateSet) -> StateSet {
        states.closure(self.moves.iter().flat_map(|each| each.states.iter().copied()))
    }
}

/// `low..=high`, both over constants. That of a `bool` or an enum is from 0 to its last value.
///
/// For some constants it may be empty or reach below 0, and such a choice is out of range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    /// The type of its values.
    pub kind: Kind,
    /// The least.
    pub low: Written,
    /// The greatest.
    pub high: Written,
}

/// `var free: 0..=SIZE = SIZE;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its values.
    pub range: Range,
    /// Its declared start, over constants. Without one it starts at any value.
    pub start: Option<Written>,
}

/// The word before a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fairness {
    /// `may`: nobody promises that it is taken.
    May,
    /// None: the component is scheduled, which is weak fairness.
    Plain,
    /// `fair`: strong fairness for this move.
    Fair,
}

/// A move as it is written. Its expressions use constants, `Field` and `Taken`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    /// Its source, label and target, without the word before it: `waiting -get-> working`,
    /// `on put`.
    pub head: String,
    /// Where its first token is.
    pub site: Site,
    /// The word before it.
    pub fairness: Fairness,
    /// Each state that it leaves, with the one that it enters.
    pub states: Vec<(StateId, StateId)>,
    /// Its port, or `None` for an internal step.
    pub port: Option<PortId>,
    /// The values that it takes, by [`Expr::Taken`].
    pub taken: Vec<Taken>,
    /// Each value on its port, computed before the updates. One that it takes is an `Expr::Taken`.
    pub values: Vec<Written>,
    /// Its `if`.
    pub guard: Option<Written>,
    /// Each sees the variables as the ones before it have left them, and each must stay in range.
    pub updates: Vec<Update>,
}

/// `v: 0..=3` on the port of a move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Taken {
    /// Its name, which may be `_`.
    pub name: String,
    /// Its values.
    pub range: Range,
}

/// `n = …`, `n += …` or `n -= …`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    /// The position of the variable.
    pub field: usize,
    /// Where the variable is named.
    pub site: Site,
    /// That of `+=` or `-=`.
    pub operator: Option<Operator>,
    /// What follows the `=`.
    pub operand: Written,
}

impl Update {
    /// The variable's new value.
    pub fn value(&self) -> Expr {
        let operand = self.operand.expr.clone();
        match self.operator {
            Some(operator) => {
                Expr::Chain(Expr::Field(self.field).into(), vec![(operator, operand)])
            }
            None => operand,
        }
    }
}

/// An interaction type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interaction {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// Where its name is.
    pub site: Site,
    /// The component type and port of each participant that an atom names.
    pub ports: Vec<(ComponentTypeId, PortId)>,
    /// Every participant. The first takes part singly, and has no scope.
    pub parts: Vec<Part>,
    /// The name and type of each value, in the order of their first mention.
    pub values: Vec<(String, Kind)>,
    /// For each of those that names a constant or an enum's value, that one. It can be no other.
    pub fixed: Vec<Option<Written>>,
}
