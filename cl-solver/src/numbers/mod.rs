//! The prover for numbers: inductive facts about counts, sums and constants, for every size.
//!
//! | Stage | Module |
//! |---|---|
//! | The check as linear arithmetic | `abstraction` |
//! | A start, a step or a claim as one formula | `scene`, `claim` |
//! | Markings that facts must allow | `sample`, `run`, `point` |
//! | A fact that tells another marking from those | `guess`, `lemma` |
//! | Guesses are dropped until they are inductive | `houdini`, `question` |
//! | The proof, as patterns and as facts | `text` |
//!
//! Nothing here is trusted: `cross_check::numbers` checks each proof from its text.

pub(crate) mod abstraction;
pub(crate) mod claim;
pub(crate) mod firings;
mod guess;
mod houdini;
mod lemma;
mod point;
mod question;
mod run;
mod sample;
pub(crate) mod scene;
#[cfg(test)]
mod tests;
mod text;

use cl_core::system::symbolic::{Check, Spec};

use self::abstraction::{Abstraction, Obstacle};
use self::claim::Claim;
use self::houdini::{Houdini, Progress};
use self::point::Point;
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
    /// No facts were found. If all that it knows of allow the claim at some position, this has it.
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

    /// The store of the abstraction's formulas.
    pub fn formulas(&self) -> &Formulas {
        &self.houdini.f
    }

    pub fn work(&self) -> u64 {
        self.houdini.meter.work()
    }

    /// Whether it can express the claims. If not, it must not advance.
    pub fn aim_at(&mut self, claims: &[Claim]) -> Result<bool, Exhausted> {
        match self.houdini.aim_at(claims) {
            Ok(()) => Ok(true),
            Err(Obstacle::OutOfReach) => Ok(false),
            Err(Obstacle::Budget(exhausted)) => Err(exhausted),
        }
    }

    /// Takes a short turn.
    pub fn advance(&mut self) -> Result<Outcome, Exhausted> {
        Ok(match self.houdini.advance()? {
            Progress::Paused => Outcome::Paused,
            Progress::Allowed(claim) => Outcome::Open(Some(claim)),
            Progress::GaveUp => Outcome::Open(None),
            Progress::Proved(lemmas) => {
                let (abstraction, f) = (self.abstraction(), self.formulas());
                let fact = |lemma: &lemma::Lemma| Fact {
                    pattern: lemma.pattern_text(abstraction, f),
                    sentence: lemma.fact_text(abstraction, f),
                };
                Outcome::Excluded(lemmas.iter().map(fact).collect())
            }
        })
    }

    /// The smallest choice and instance for which its facts allow a claim that is open, and that
    /// marking in words.
    pub fn hint(&mut self, claim: usize) -> Result<Option<(Hint, String)>, Exhausted> {
        let point = self.houdini.smallest(claim)?;
        let (abstraction, f) = (self.abstraction(), self.formulas());
        let hint = |point: &Point| {
            let view = point.view(abstraction, &[]);
            let total = |ty: &abstraction::Type| {
                ty.classes.iter().map(|class| point.values[class.count.index()] as usize).sum()
            };
            Hint {
                trace: None,
                constants: abstraction
                    .constants
                    .iter()
                    .map(|constant| view.value(f, constant))
                    .collect(),
                components: abstraction.types.iter().map(total).collect(),
            }
        };
        Ok(point.map(|point| (hint(&point), point.text(abstraction))))
    }
}
