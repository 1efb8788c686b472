//! The engines behind `cl`: they take a [`Query`] and give a [`Report`].
//!
//! Programs should depend on `cl`, which re-exports the stable part of this crate.

mod arithmetic;
mod budget;
mod candidate;
mod cross_check;
mod explicit;
mod joins;
mod lazy;
mod lemmas;
mod liveness;
#[doc(hidden)]
pub mod monitor;
mod numbers;
mod options;
mod prover;
mod query;
mod report;
pub mod run;
mod sat;
mod simulate;
mod terminal;
mod tuning;
pub mod typed;
mod union_find;
mod verify;
mod warnings;
pub mod wsks;

pub use budget::{Budget, Exhausted, Phase, Progress, Resource};
pub use cross_check::Z3_BUILT_IN;
pub use options::{Engine, Invariants};
pub use query::Query;
pub use report::{
    Counterexample, CrossCheck, Disagreement, Invariant, Proof, Reason, Report, Suspect, Unknown,
    Verdict,
};
#[doc(hidden)]
pub use report::{Diagnosis, Finding, Row, Simulation};
#[doc(hidden)]
pub use simulate::simulate;
