//! The answer to a query: its verdict, and what it took.

use std::time::Duration;

use cl_core::system::{Expected, Property, System, Warning};

use super::counterexample::Counterexample;
use super::cross_check::CrossCheck;
use super::proof::Proof;
use super::unknown::Unknown;
use crate::options::Invariants;

/// The answer to one query.
///
/// Its `Display` is the text for people. That holds no timing, so a verdict always reads the same.
#[derive(Clone, Debug)]
#[must_use = "a report fails no test until it is asserted"]
pub struct Report {
    pub(crate) system: System,
    pub(crate) name: String,
    pub(crate) expected: Expected,
    pub(crate) denies_warnings: bool,
    pub(crate) property: Property,
    /// What follows `with`, if the check has ranged constants.
    pub(crate) ranges: Option<String>,
    pub(crate) invariants: Invariants,
    pub(crate) greatest_size: Option<usize>,
    pub(crate) verdict: Verdict,
    pub(crate) elapsed: Duration,
    pub(crate) work: u64,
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

    pub(super) fn is(&self, expected: Expected) -> bool {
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

    /// Whether the verdict is the expected one. Unknown never passes, and nor does a report with a
    /// warning if its check has `#[deny(warnings)]`.
    pub fn passed(&self) -> bool {
        self.verdict.is(self.expected) && !self.has_denied_warning()
    }

    pub(super) fn has_denied_warning(&self) -> bool {
        self.denies_warnings && self.warnings().next().is_some()
    }

    /// What follows the check's `with`, if it has ranged constants.
    #[doc(hidden)]
    pub fn ranges(&self) -> Option<&str> {
        self.ranges.as_deref()
    }

    /// The time from the parsed spec to the verdict, the normal form and cross-check included.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The work that the verdict took: the least [budget of work](crate::Query::work) that gives
    /// this report. It is the same on every machine, and leaves out the cross-check.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// How many markings the explicit search stored.
    pub fn markings(&self) -> u64 {
        self.markings
    }

    /// How many times the lazy engine looked for a bad marking that its invariants allowed.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// What is allowed but probably not meant: in this check and its verdict, and then in the system
    /// as a whole.
    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        let of = |check| self.system.warnings().iter().filter(move |each| each.check() == check);
        of(Some(self.name())).chain(of(None))
    }

    /// How far the verdict was checked a second way.
    pub fn cross_check(&self) -> &CrossCheck {
        &self.cross_check
    }
}
