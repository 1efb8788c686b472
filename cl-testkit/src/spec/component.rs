//! Component types: their states, variables and moves.

use super::expr::{Expr, Op, Type};

/// A state machine.
#[derive(Clone, Debug, Default)]
pub struct ComponentType {
    /// How many states it declares. With 0 it has no `states` line, and so one state.
    pub states: usize,
    /// `v0`, `v1`, ….
    pub variables: Vec<Variable>,
    /// Its `final` lines.
    pub finals: Vec<Final>,
    /// Its moves.
    pub moves: Vec<Move>,
}

/// A `var` line.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its type.
    pub ty: Type,
    /// Its declared start, if it has one.
    pub start: Option<Expr>,
}

/// A `final` line.
#[derive(Clone, Debug)]
pub struct Final {
    /// The states that it lists. If none, it speaks of all.
    pub states: Vec<usize>,
    /// What follows `if`.
    pub guard: Option<Expr>,
}

/// A move.
#[derive(Clone, Debug, Default)]
pub struct Move {
    /// The word before it.
    pub fairness: Fairness,
    /// The states that it leaves and the one that it enters, or `None` for `on`.
    pub states: Option<(Vec<usize>, usize)>,
    /// Its port, or `None` for an internal step.
    pub port: Option<usize>,
    /// The values on its port.
    pub arguments: Vec<Argument>,
    /// What follows `if`.
    pub guard: Option<Expr>,
    /// Its updates, in order.
    pub updates: Vec<Update>,
}

/// What a fair run owes to a move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fairness {
    /// It has no word before it.
    #[default]
    Plain,
    /// `may`.
    May,
    /// `fair`.
    Fair,
}

/// A value on a port.
#[derive(Clone, Debug)]
pub enum Argument {
    /// Any value of the type.
    Take(Type),
    /// This value.
    Offer(Expr),
}

/// `v = value`, `v += value` or `v -= value`.
#[derive(Clone, Debug)]
pub struct Update {
    /// The variable.
    pub variable: usize,
    /// The operator before the `=`.
    pub op: Option<Op>,
    /// What stands after it.
    pub value: Expr,
}

impl Move {
    /// A move between two states, with no data.
    pub fn plain(from: usize, port: Option<usize>, to: usize) -> Self {
        Self { states: Some((vec![from], to)), port, ..Self::default() }
    }
}
