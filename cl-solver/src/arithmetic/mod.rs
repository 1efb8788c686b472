//! An exact solver for quantifier-free linear integer arithmetic (QF_LIA). It is DPLL(T): conflict-driven
//! clause learning over the general simplex of Dutertre and de Moura, with branch and bound.
//!
//! | Stage | File |
//! |---|---|
//! | Terms and formulas | `linear`, `formulas`, `substitution`, `exists` |
//! | Formulas become clauses and bounds | `encoding` |
//! | The search, and what it tries next | `solver`, `decision`, `branching`, and the module `sat` |
//! | Bounds are solved over the rationals | `simplex`, `tableau`, `exact` |
//! | The evidence for an answer | `model`, `certificate` |
//!
//! The search need not be trusted: a model can be evaluated, and a certificate is for
//! `cross_check::certificate`. Both take `linear` and `formulas` as given. Numbers have 128 bits, and
//! an overflow gives no answer.
//!
//! `ranking` is apart from the rest, and uses the simplex alone.

mod branching;
mod certificate;
mod decision;
mod encoding;
mod exact;
mod exists;
mod formulas;
mod linear;
mod model;
mod ranking;
mod simplex;
mod solver;
mod substitution;
mod tableau;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use certificate::{Certificate, Inference, Rule};
pub(crate) use formulas::{Definition, Formula, Formulas, Node};
pub(crate) use linear::{Linear, Var};
pub(crate) use model::Model;
pub(crate) use ranking::ranking;
pub(crate) use solver::{Answer, Solver};
pub(crate) use substitution::Substitution;
