//! A spec as it was written, with the span of every name.

#![expect(missing_docs, reason = "the fields mirror the grammar")]

use std::fmt;

use proc_macro2::Span;

use crate::system::Expected;

/// An identifier, without any `r#`. It displays in backquotes, for messages.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.text)
    }
}

#[derive(Debug)]
pub enum Item {
    Component(Component),
    Interaction(Interaction),
    Rule(Rule),
    Check(Check),
    /// `include "path";`, which the macro replaces by the file's items.
    Include {
        path: String,
        span: Span,
    },
}

#[derive(Debug)]
pub struct Component {
    pub doc: String,
    pub name: Name,
    pub states: Vec<State>,
    pub moves: Vec<Move>,
    pub finals: Vec<Name>,
}

#[derive(Debug)]
pub struct State {
    pub doc: String,
    pub name: Name,
}

#[derive(Debug)]
pub struct Move {
    pub doc: String,
    pub from: Name,
    pub port: Option<Name>,
    pub to: Name,
}

#[derive(Debug)]
pub struct Interaction {
    pub doc: String,
    pub name: Name,
    /// Each participant's component and port.
    pub ports: Vec<(Name, Name)>,
}

#[derive(Debug)]
pub struct Rule {
    pub doc: String,
    pub name: Name,
    pub indices: Vec<Index>,
    pub parameters: Vec<Parameter>,
    pub body: Formula,
}

#[derive(Debug)]
pub struct Parameter {
    pub borrowed: bool,
    pub name: Name,
}

#[derive(Debug)]
pub enum Index {
    Number(u32),
    /// A variable plus a number in a head, and minus it in a body.
    Offset(Name, u32),
}

#[derive(Debug)]
pub struct Check {
    pub doc: String,
    pub name: Name,
    pub expected: Expected,
    pub sentence: Formula,
    /// `None` for `deadlock`.
    pub pattern: Option<Formula>,
}

#[derive(Debug)]
pub struct Formula {
    pub exists: Vec<Name>,
    /// Every atom but `emp`.
    pub atoms: Vec<Atom>,
}

#[derive(Debug)]
pub struct Atom {
    pub name: Name,
    /// Empty if there is no `@`.
    pub states: Vec<Name>,
    pub indices: Vec<Index>,
    pub args: Vec<Name>,
}
