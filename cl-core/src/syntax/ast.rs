//! A spec as it was written, with the span of every name.
#![expect(missing_docs, reason = "the fields mirror the grammar")]

use std::time::Duration;

use proc_macro2::Span;

pub use super::expr::{Expr, Form, Operator};
pub use super::name::Name;
use crate::system::Expected;

#[derive(Debug)]
pub enum Item {
    Const(Const),
    Enum(Enum),
    Component(Component),
    Interaction(Interaction),
    Rule(Rule),
    Check(Box<Check>),
    /// `include "path";`, which the macro replaces by the file's items.
    Include {
        path: String,
        span: Span,
    },
}

#[derive(Debug)]
pub struct Const {
    pub doc: String,
    pub name: Name,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Enum {
    pub doc: String,
    pub name: Name,
    pub values: Vec<State>,
}

#[derive(Debug)]
pub struct Component {
    pub doc: String,
    pub name: Name,
    /// Empty if there is no `states` line.
    pub states: Vec<State>,
    pub fields: Vec<Field>,
    pub moves: Vec<Move>,
    pub finals: Vec<Final>,
}

/// A state, or a value of an enum.
#[derive(Debug)]
pub struct State {
    pub doc: String,
    pub name: Name,
}

#[derive(Debug)]
pub struct Field {
    pub doc: String,
    pub name: Name,
    pub ty: Type,
    pub start: Option<Expr>,
}

#[derive(Debug)]
pub enum Type {
    /// `bool`, or an enum.
    Named(Name),
    Range(Expr, Expr),
}

#[derive(Debug)]
pub struct Final {
    /// Empty for every state.
    pub states: Vec<Name>,
    pub condition: Option<Expr>,
}

#[derive(Debug)]
pub struct Move {
    pub doc: String,
    /// Its first token.
    pub span: Span,
    /// The states that it leaves and the one that it enters, or `None` for `on`.
    pub states: Option<(Vec<Name>, Name)>,
    pub port: Option<Name>,
    pub values: Vec<Argument>,
    pub guard: Option<Expr>,
    pub updates: Vec<Update>,
}

#[derive(Debug)]
pub enum Argument {
    Taken(Name, Type),
    Offered(Expr),
}

#[derive(Debug)]
pub struct Update {
    pub field: Name,
    /// That of `+=` or `-=`.
    pub operator: Option<Operator>,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Interaction {
    pub doc: String,
    pub name: Name,
    pub parts: Vec<Part>,
}

#[derive(Debug)]
pub struct Part {
    /// `None` for a participant that atoms name.
    pub quantifier: Option<(Quantifier, Span)>,
    pub component: Name,
    pub port: Name,
    pub values: Vec<Name>,
    pub scope: Option<(Scope, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Any,
    All,
    AnyReady,
    AllReady,
}

#[derive(Debug)]
pub enum Scope {
    Via(Name),
    Before,
    After,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub doc: String,
    pub name: Name,
    pub indices: Vec<Index>,
    pub parameters: Vec<Parameter>,
    pub body: Formula,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub borrowed: bool,
    pub name: Name,
}

#[derive(Clone, Debug)]
pub enum Index {
    Number(u32),
    /// A variable or a constant, plus a number in a head, and minus it in a body.
    Offset(Name, u32),
    /// A bound of a `repeat`, in the call that stands for that.
    Count(Expr),
}

#[derive(Clone, Debug)]
pub struct Check {
    pub doc: String,
    pub attributes: Attributes,
    pub name: Name,
    pub expected: Expected,
    pub with: Vec<(Name, Expr)>,
    pub sentence: Formula,
    pub bad: Bad,
}

#[derive(Clone, Debug, Default)]
pub struct Attributes {
    pub timeout: Option<Duration>,
    pub memory: Option<usize>,
    pub ignored: bool,
}

#[derive(Clone, Debug)]
pub enum Bad {
    Deadlock,
    /// The atom is a filter, and has no arguments.
    DeadlockOf(Atom),
    Pattern(Pattern),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    /// Its first token.
    pub span: Span,
    pub formula: Formula,
    pub condition: Option<Expr>,
}

#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub exists: Vec<Name>,
    /// Every atom but `emp`, `repeat` and `all`.
    pub atoms: Vec<Atom>,
    pub repeats: Vec<Repeat>,
    /// The filter of each `all`.
    pub rest: Vec<Atom>,
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub name: Name,
    /// Empty if there is no `@`.
    pub states: Vec<Name>,
    pub condition: Option<Expr>,
    pub indices: Vec<Index>,
    pub args: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Repeat {
    pub keyword: Name,
    /// How many of the formula's `atoms` stand before it.
    pub after: usize,
    pub least: Expr,
    pub most: Most,
    pub body: Formula,
}

#[derive(Clone, Debug)]
pub enum Most {
    /// `repeat 3`.
    Same,
    /// `repeat 1..=3`.
    Bound(Expr),
    /// `repeat 1..`.
    Unbounded,
}
