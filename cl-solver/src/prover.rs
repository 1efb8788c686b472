//! What the loop that gives turns knows of a prover.

use cl_core::instance::Instance;

use crate::budget::Exhausted;
use crate::candidate::Candidate;
use crate::report::Proof;

/// What a turn of a prover came to.
pub(crate) enum Event {
    /// Nothing yet.
    Paused,
    /// A candidate that an invariant may yet exclude. It is worth a short search.
    Candidate(Candidate),
    /// A candidate that no set excludes. It is worth a whole search.
    Suspect(Candidate),
    /// The prover has nothing more to give, but perhaps an instance that is worth a whole search.
    Stuck(Option<Instance>),
    /// No instance is wrong.
    Proved(Proof),
}

pub(crate) trait Prover {
    /// Takes a short turn. There is none after a proof, an error or [`Event::Stuck`].
    fn step(&mut self) -> Result<Event, Exhausted>;

    /// The work so far, which does not depend on the clock.
    fn work(&self) -> u64;

    /// No instance with fewer components than this is wrong.
    fn right_below(&self) -> usize {
        0
    }

    /// How many times it has looked for a bad marking that its invariants allow.
    fn rounds(&self) -> usize {
        0
    }

    /// The latest cube that its lemmas did not cover, as the language writes it.
    fn open_cube(&self) -> Option<String> {
        None
    }
}
