//! The prover for numbers: inductive facts about counts, sums and constants, for every size.
//!
//! It is counter abstraction, with Houdini over linear invariants that are guessed from a sample of
//! markings. Read it in this order:
//!
//! | Stage | Module |
//! |---|---|
//! | What is to be excluded | `claim` |
//! | The check as linear arithmetic | `abstraction` |
//! | A start, a step or a claim as one formula | `encoding` |
//! | Markings that facts must allow | `point`, `sample`, `random_step` |
//! | A fact that tells another marking from those | `lemma`, `guess` |
//! | Guesses are dropped until they are inductive | `houdini`, `query` |
//! | The proof, as patterns and as sentences | `text` |
//!
//! Such a proof is not trusted: `cross_check::numbers` checks it from its text. But `firings` is a
//! second prover, of whose proofs only the arithmetic is checked. It builds on `abstraction` and
//! `Encoding::of_claim`, so a mistake in those can give a false proof there.

pub(crate) mod abstraction;
pub(crate) mod claim;
pub(crate) mod encoding;
pub(crate) mod firings;
mod guess;
mod houdini;
mod lemma;
mod point;
mod query;
mod random_step;
mod sample;
#[cfg(test)]
mod tests;
mod text;

use cl_core::system::symbolic::{Check, Spec};

use self::abstraction::{Abstraction, Obstacle, Type};
use self::claim::Claim;
use self::houdini::Houdini;
use crate::arithmetic::Formulas;
use crate::budget::{Exhausted, Meter};
use crate::prover::Hint;

/// A search for facts that exclude some claims. What it has learned serves the next claims too.
pub(crate) struct Search<'a> {
    houdini: Houdini<'a>,
}

pub(crate) enum Outcome {
    Paused,
    Excluded(Vec<Fact>),
    /// There is no proof. This has the position of a claim that no inductive guesses exclude, or
    /// `None` if the search gave up before it knew of one.
    Open(Option<usize>),
}

/// One lemma of a proof.
pub(crate) struct Fact {
    /// What it excludes, as that could follow `never`.
    pub pattern: String,
    /// What it says, for people.
    pub sentence: String,
}

impl<'a> Search<'a> {
    /// `None` if the check has no abstraction.
    pub fn new(
        spec: &'a Spec,
        check: &'a Check,
        mut meter: Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let mut f = Formulas::default();
        let abstraction = Abstraction::new(spec, check, &mut f, &mut meter)?;
        Ok(abstraction.map(|abstraction| Self { houdini: Houdini::new(abstraction, f, meter) }))
    }

    pub fn abstraction(&self) -> &Abstraction<'a> {
        &self.houdini.abstraction
    }

    pub fn work(&self) -> u64 {
        self.houdini.meter.work()
    }

    /// Makes these the claims to exclude, and says whether it can express them. If it cannot,
    /// [`advance`](Self::advance) must not be called.
    pub fn aim_at(&mut self, claims: &[Claim]) -> Result<bool, Exhausted> {
        match self.houdini.aim_at(claims) {
            Ok(()) => Ok(true),
            Err(Obstacle::OutOfReach) => Ok(false),
            Err(Obstacle::Budget(exhausted)) => Err(exhausted),
        }
    }

    /// Takes a short turn.
    pub fn advance(&mut self) -> Result<Outcome, Exhausted> {
        self.houdini.advance()
    }

    /// The smallest choice and instance for which its facts allow a claim that is open, and that
    /// marking in words.
    pub fn hint(&mut self, claim: usize) -> Result<Option<(Hint, String)>, Exhausted> {
        let Some(point) = self.houdini.smallest(claim)? else { return Ok(None) };
        let Houdini { abstraction, f, .. } = &self.houdini;
        let view = point.view(abstraction, &[]);
        let total = |ty: &Type| ty.counts().map(|count| point.values[count.index()] as usize).sum();
        let hint = Hint {
            trace: None,
            constants: abstraction.constants.iter().map(|term| view.value(f, term)).collect(),
            components: abstraction.types.iter().map(total).collect(),
        };
        Ok(Some((hint, point.text(abstraction))))
    }
}
