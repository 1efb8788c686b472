//! The connectives that combine two formulas, and their text.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use super::dag::{Dag, Edge};
use super::logic::Formula;
use super::print;

impl Formula<'_> {
    /// `self` → `other`.
    pub fn implies(self, other: Self) -> Self {
        !self | other
    }

    /// `self` ↔ `other`.
    pub fn iff(self, other: Self) -> Self {
        self.implies(other) & other.implies(self)
    }

    /// The same formula, which the printers now define under this name and no earlier one.
    pub fn named(self, name: impl fmt::Display) -> Self {
        let name = name.to_string();
        self.logic.dag.borrow_mut().names.insert(self.edge.gate(), (name, self.edge));
        self
    }

    /// A program for [MONA](https://www.brics.dk/mona/) that is satisfiable exactly when this is.
    pub fn to_mona(self) -> String {
        self.to_mona_within(usize::MAX).expect("no program has that many arguments")
    }

    /// The same, unless its predicates would be passed more than this many arguments in all.
    pub(super) fn to_mona_within(self, arguments: usize) -> Option<String> {
        self.inspect(|dag, root| print::mona(dag, root, arguments))
    }

    #[doc(hidden)]
    pub fn inspect<T>(self, reader: impl FnOnce(&Dag, Edge) -> T) -> T {
        assert!(!self.logic.has_stopped(), "a formula that was cut short is never read");
        reader(&self.logic.dag.borrow(), self.edge)
    }
}

impl Not for Formula<'_> {
    type Output = Self;

    fn not(self) -> Self {
        self.logic.formula(!self.edge)
    }
}

impl BitAnd for Formula<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.logic.all([self, other])
    }
}

impl BitOr for Formula<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.logic.any([self, other])
    }
}

/// Formulas are equal when they were built alike. Equivalent ones need not be.
impl PartialEq for Formula<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.logic, other.logic) && self.edge == other.edge
    }
}

impl Eq for Formula<'_> {}

impl fmt::Display for Formula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.inspect(print::readable))
    }
}

impl fmt::Debug for Formula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
