//! What the verifier answers.

use std::time::Duration;

use cl_core::family::Family;
use cl_core::grammar::GrammarError;
use cl_core::instance::{Instance, Marking, Place, Transition};
use cl_core::system::{Expected, Property, System};

use crate::budget::Exhausted;

/// The answer to one query. Its `Display` is the text for people.
#[derive(Clone, Debug)]
#[must_use = "a report fails no test until it is asserted"]
pub struct Report {
    pub(crate) system: System,
    pub(crate) name: String,
    pub(crate) expected: Expected,
    pub(crate) property: Property,
    pub(crate) verdict: Verdict,
    pub(crate) elapsed: Duration,
    pub(crate) markings: u64,
    pub(crate) rounds: usize,
    pub(crate) cross_check: CrossCheck,
}

/// Whether the property holds.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It holds of every instance, of every size.
    Proved(Proof),
    /// Some instance reaches a bad marking.
    Violated(Counterexample),
    /// Neither could be shown.
    Unknown(Unknown),
}

/// Why a property holds.
#[derive(Clone, Debug)]
pub struct Proof {
    /// The families that it uses, without repeats. With none, and nothing exhausted, no instance
    /// has a bad marking at all.
    pub(crate) families: Vec<Family>,
    /// The sets that the lazy engine learned. The WSκS engine names none.
    pub(crate) invariants: Vec<Invariant>,
    /// For a finite family that was searched to the end, how many instances that took.
    pub(crate) exhausted: Option<u64>,
}

/// A weighted set of places of one small instance, which the proof generalises to all sizes.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub(crate) family: Family,
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    /// Each place with its weight, 1 or 2, in order.
    pub(crate) places: Vec<(Place, usize)>,
}

/// An instance, a start, and a shortest trace from there to a bad marking.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) steps: Vec<Transition>,
    /// Whether every instance with fewer components is known to be right.
    pub(crate) smallest: bool,
}

/// Why there is no verdict, and how far the verifier got.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub(crate) reason: Reason,
    /// No instance with at most this many components is wrong. `None` if no size was finished.
    pub(crate) complete_up_to: Option<usize>,
    pub(crate) suspect: Option<Suspect>,
}

/// Why a verdict is unknown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reason {
    /// No invariant excludes the suspect, and the search for a real trace ended here.
    InvariantsTooWeak(Exhausted),
    /// A budget ran out first.
    Budget(Exhausted),
    /// The sentence, which was put together at run time, has no normal form.
    Refused(GrammarError),
}

/// A bad marking that the invariants could not exclude. It may well be unreachable.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) marking: Marking,
}

/// How far a verdict was checked a second way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CrossCheck {
    /// The instances on which the native search agreed.
    pub(crate) instances: usize,
    /// The instances on which z3 agreed.
    pub(crate) z3_instances: usize,
    /// The instances on which z3 gave no answer.
    pub(crate) z3_not_checked: usize,
}

/// Two engines gave opposite answers. This is a bug in the library, and never a pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disagreement {
    /// What each side claims, as a clause that names it: "the lazy engine proved the check".
    pub(crate) sides: [String; 2],
}

impl std::fmt::Display for Disagreement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "internal error: {}, but {}", self.sides[0], self.sides[1])
    }
}

impl std::error::Error for Disagreement {}
