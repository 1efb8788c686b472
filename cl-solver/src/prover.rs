//! The interface between the scheduler and the provers.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::Property;

use crate::budget::{Budget, Exhausted};
use crate::candidate::Candidate;
use crate::lazy::Target;
use crate::numbers::firings::Trace;
use crate::report::{Counterexample, Disagreement, Proof};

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
    /// The arithmetic points at an instance that is worth a whole search. The prover goes on.
    Hint(Hint),
    /// A checker refused what the prover took for a proof, which is a bug in one of them.
    Disagreed(Disagreement),
}

/// Where a bug may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hint {
    /// The value of each constant of the spec.
    pub constants: Vec<i64>,
    /// How many components of each type there are.
    pub components: Vec<usize>,
    /// A whole run to the bug, if the prover has one.
    pub trace: Option<Trace>,
}

impl Hint {
    /// A hint at the instances that have as many components of each type as this one.
    pub fn at(constants: Vec<i64>, instance: &Instance) -> Self {
        let mut components = vec![0; instance.system().component_types().len()];
        instance.components().iter().for_each(|each| components[each.ty.index()] += 1);
        Self { constants, components, trace: None }
    }
}

/// All safety provers and the explicit search, for a prover whose argument rests on claims.
pub(crate) trait Safety {
    /// Whether some instance of the check's sentence reaches a marking with this property, which is
    /// not one of liveness. It gives up after about this much work.
    fn decide(&self, property: &Property, work: u64) -> Result<Answer, Exhausted>;

    /// Whether sets and lemmas show that no instance reaches a target, which only the lazy engine
    /// can read. The answer is never [`Answer::Reached`].
    fn exclude(
        &self,
        target: &dyn Fn(&Grammar, &Budget) -> Result<Target, Exhausted>,
        work: u64,
    ) -> Result<Answer, Exhausted>;
}

/// What [`Safety`] found.
pub(crate) enum Answer {
    /// No instance reaches it. Lemmas in the proof have passed their checker.
    Unreachable(Proof),
    /// This instance does. It need not be a smallest one.
    Reached(Counterexample),
    /// The work did not suffice.
    Open,
    /// A checker refused a proof.
    Disagreed(Disagreement),
}

pub(crate) trait Prover {
    /// Takes a short turn. There is none after a proof, an error or [`Event::Stuck`].
    fn step(&mut self) -> Result<Event, Exhausted>;

    /// No instance with fewer components than this is wrong.
    fn right_below(&self) -> usize {
        0
    }

    /// How many times it has looked for a bad marking that its invariants allow.
    fn rounds(&self) -> usize {
        0
    }

    /// What it could not settle, for an unknown verdict: the pattern that its lemmas did not cover,
    /// or sentences for the design's author.
    fn open_question(&self) -> Option<String> {
        None
    }
}
