//! What the verifier answers.

mod counterexample;
mod cross_check;
mod culprits;
mod proof;
mod text;
mod unknown;

use std::time::Duration;

use cl_core::system::{Expected, Property, System};

use crate::options::Invariants;

pub use counterexample::Counterexample;
pub use cross_check::{CrossCheck, Disagreement};
pub use proof::{Invariant, Proof};
pub use unknown::{Reason, Suspect, Unknown};

/// The answer to one query.
///
/// Its `Display` is the text for people. That holds no timing, so a verdict always reads the same.
#[derive(Clone, Debug)]
#[must_use = "a report fails no test until it is asserted"]
pub struct Report {
    pub(crate) system: System,
    pub(crate) name: String,
    pub(crate) expected: Expected,
    pub(crate) property: Property,
    pub(crate) invariants: Invariants,
    pub(crate) greatest_size: Option<usize>,
    pub(crate) verdict: Verdict,
    pub(crate) elapsed: Duration,
    pub(crate) markings: u64,
    pub(crate) rounds: usize,
    pub(crate) cross_check: CrossCheck,
}

/// Whether the property holds.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It holds of every instance that the sentence derives.
    Proved(Proof),
    /// Some instance reaches a bad marking.
    Violated(Counterexample),
    /// Neither could be shown.
    Unknown(Unknown),
}

impl Verdict {
    /// `proved`, `violated` or `unknown`.
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::Proved(_) => "proved",
            Self::Violated(_) => "violated",
            Self::Unknown(_) => "unknown",
        }
    }

    fn is(&self, expected: Expected) -> bool {
        matches!(
            (self, expected),
            (Self::Proved(_), Expected::Proved) | (Self::Violated(_), Expected::Violated)
        )
    }
}

impl Report {
    /// The name of the check.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The system that the check belongs to.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// What must never be reached.
    pub fn property(&self) -> &Property {
        &self.property
    }

    /// Whether the property holds, with the evidence.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The size of the largest instance that the check speaks of, or `None` if there is no largest.
    pub fn greatest_size(&self) -> Option<usize> {
        self.greatest_size
    }

    /// The verdict on which the check passes.
    pub fn expected(&self) -> Expected {
        self.expected
    }

    /// Whether the verdict is the expected one. Unknown never passes.
    pub fn passed(&self) -> bool {
        self.verdict.is(self.expected)
    }

    /// The time from the parsed spec to the verdict, the normal form and cross-check included.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// How many markings the explicit search stored.
    pub fn markings(&self) -> u64 {
        self.markings
    }

    /// How many times the lazy engine looked for a bad marking that its invariants allowed.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// How far the verdict was checked a second way.
    pub fn cross_check(&self) -> &CrossCheck {
        &self.cross_check
    }

    /// Panics with the whole report, unless the verdict is the expected one.
    #[track_caller]
    pub fn assert_passed(&self) {
        self.assert(self.expected);
    }

    /// Panics with the whole report, unless the verdict is proved.
    #[track_caller]
    pub fn assert_proved(&self) -> &Proof {
        match &self.verdict {
            Verdict::Proved(proof) => proof,
            _ => self.fail(Expected::Proved),
        }
    }

    /// Panics with the whole report, unless the verdict is violated.
    #[track_caller]
    pub fn assert_violated(&self) -> &Counterexample {
        match &self.verdict {
            Verdict::Violated(counterexample) => counterexample,
            _ => self.fail(Expected::Violated),
        }
    }

    #[track_caller]
    fn assert(&self, expected: Expected) {
        if !self.verdict.is(expected) {
            self.fail(expected);
        }
    }

    #[track_caller]
    fn fail(&self, expected: Expected) -> ! {
        panic!("{}", text::Text { report: self, expected })
    }
}
