//! What the verifier answers.

mod assertions;
mod counterexample;
mod cross_check;
mod diagnosis;
mod proof;
mod text;
mod unknown;
mod verdict;

pub use counterexample::Counterexample;
pub use cross_check::{CrossCheck, Disagreement};
pub use diagnosis::{Diagnosis, Finding, Row};
pub use proof::{Invariant, Proof};
pub use unknown::{Reason, Suspect, Unknown};
pub use verdict::{Report, Verdict};
