//! What the search for an argument asks of a spec: evidence on claims, and their proofs.

use cl_core::system::{ComponentTypeId, LocalSet};

use super::certificate::{Certificate, Claim, Subject};
use super::limit::Limit;
use crate::budget::Exhausted;
use crate::report::{Disagreement, Proof};
use crate::tuning::liveness as tuning;

/// What became of a claim.
pub(super) enum Outcome {
    Proved,
    /// It is false, and the evidence now shows that.
    Refuted,
    /// The work did not suffice.
    Open,
    /// More work would not help.
    OutOfReach,
    Disagreed(Disagreement),
}

/// The spec behind a limit: evidence on which claims may hold, and their proofs.
///
/// Soundness rests on [`prove`](Self::prove), [`refute_wiring`](Self::refute_wiring) and
/// [`check`](Self::check) alone. The evidence only steers the search.
pub(super) trait Claims {
    /// Whether there may be a reachable marking within the limit.
    fn has_marking(&mut self, limit: &Limit) -> Result<bool, Exhausted>;

    /// Those local states `among` these in which such a marking may have the subject.
    fn seen(
        &mut self,
        limit: &Limit,
        subject: &Subject,
        among: &LocalSet,
    ) -> Result<LocalSet, Exhausted>;

    /// Whether every instance seems to have exactly one component of the type.
    fn is_lone(&self, ty: ComponentTypeId) -> bool;

    /// The work of the first search for an argument, and of each claim then.
    fn first_effort(&self) -> u64 {
        tuning::FIRST_EFFORT
    }

    /// Gathers more evidence, for about this much work.
    fn learn(&mut self, work: u64) -> Result<(), Exhausted>;

    /// Tries for about this much work, and keeps the proof.
    fn prove(&mut self, claim: &Claim, work: u64) -> Result<Outcome, Exhausted>;

    /// Rule 7. A component of each role owns an enabled due step unless it is in its `waits`.
    fn refute_wiring(
        &mut self,
        limit: &Limit,
        waits: &[LocalSet],
        work: u64,
    ) -> Result<Outcome, Exhausted>;

    /// Makes the proof that rule 7 gave for this limit a part of the whole, and gives its words.
    fn use_wiring(&mut self, limit: &Limit, waits: &[LocalSet]) -> Vec<String>;

    /// Has the checker replay the certificate on the proofs of these claims. Gives those proofs as
    /// one, or else what the checker found wrong.
    fn check(
        &mut self,
        certificate: &Certificate,
        claims: &[Claim],
    ) -> Result<Result<Proof, String>, Exhausted>;
}

impl Proof {
    /// The proofs of an argument's claims as one, with no family, lemma or method twice.
    pub(super) fn together<'p>(proofs: impl IntoIterator<Item = &'p Self>) -> Self {
        fn add<T: Clone + PartialEq>(all: &mut Vec<T>, more: &[T]) {
            for each in more {
                if !all.contains(each) {
                    all.push(each.clone());
                }
            }
        }
        let mut whole = Self::empty();
        for proof in proofs {
            add(&mut whole.families, &proof.families);
            add(&mut whole.lemmas, &proof.lemmas);
            add(&mut whole.methods, &proof.methods);
            whole.invariants.extend(proof.invariants.iter().cloned());
        }
        whole
    }
}
