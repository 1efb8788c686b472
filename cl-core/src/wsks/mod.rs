//! The logic WSκS, and the paper's verification condition in it.
//!
//! A [`Logic`] makes variables and [`Formula`]s, and a [`Store`] is a model of one. An
//! [`Encoding`] writes the paper's formulas for one grammar. Nothing here decides a formula.
//!
//! Read `term`, `logic` and `dag` for the formulas, and then `encoding`. `print` writes a formula in
//! the paper's notation or in MONA's.

#[doc(hidden)]
pub mod dag;
mod encoding;
mod export;
mod formula;
mod logic;
mod print;
mod refusal;
mod store;
mod term;
mod watch;

pub use encoding::{ComponentVariable, Encoding, NameError, Tuple};
pub use export::{FormulaTooLarge, mona_export};
pub use logic::{Formula, Logic};
pub use refusal::Inexpressible;
pub use store::Store;
pub use term::{NodeVariable, SetVariable, Term, Variable};
