//! The engines behind `cl`: they take a [`Query`] and give a [`Report`].
//!
//! Programs should depend on `cl`, which re-exports the stable part of this crate.

mod budget;
mod candidate;
mod cross_check;
mod explicit;
mod joins;
mod lazy;
mod options;
mod query;
mod report;
pub mod typed;
mod verify;
pub mod wsks;

pub use budget::{Budget, Exhausted, Phase, Progress, Resource};
pub use cross_check::Z3_BUILT_IN;
pub use options::{Engine, Invariants};
pub use query::Query;
pub use report::{
    Counterexample, CrossCheck, Disagreement, Invariant, Proof, Reason, Report, Suspect, Unknown,
    Verdict,
};
