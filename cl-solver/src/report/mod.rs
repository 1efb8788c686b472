//! What the verifier answers.

mod assertions;
mod counterexample;
mod cross_check;
mod diagnosis;
mod invariant;
mod proof;
mod simulation;
mod text;
mod unknown;
mod verdict;

pub use counterexample::Counterexample;
pub use cross_check::{CrossCheck, Disagreement};
pub use diagnosis::{Diagnosis, Finding, Row};
pub use invariant::Invariant;
pub use proof::Proof;
pub(crate) use simulation::Ending;
pub use simulation::Simulation;
pub(crate) use unknown::Question;
pub use unknown::{Reason, Suspect, Unknown};
pub use verdict::{Report, Verdict};
