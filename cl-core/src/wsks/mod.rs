//! The logic WSκS, and the paper's verification condition in it.
//!
//! A [`Logic`] makes variables and [`Formula`]s, and a [`Store`] is a model of one. An
//! [`Encoding`] writes the paper's formulas for one grammar. Nothing here decides a formula.

#[doc(hidden)]
pub mod dag;
mod encoding;
mod formula;
mod logic;
mod print;
mod store;
mod term;

pub use encoding::{ComponentVariable, Encoding, NameError, Tuple};
pub use formula::Formula;
pub use logic::Logic;
pub use store::Store;
pub use term::{NodeVariable, SetVariable, Term, Variable};

use crate::family::Family;
use crate::grammar::Grammar;
use crate::system::Property;

/// The paper's verification condition, with traps and mutexes, as a program for MONA.
///
/// If MONA finds it unsatisfiable, no instance of the grammar reaches a bad marking.
pub fn mona_export(grammar: &Grammar, property: &Property) -> String {
    let encoding = Encoding::new(grammar);
    encoding.verification_condition(encoding.errors(property), Family::PAPER).to_mona()
}
