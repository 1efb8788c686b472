//! The prover by lemmas, as a [`Prover`].

use cl_core::system::Pattern;

use crate::budget::Exhausted;
use crate::lemmas::{Goal, Induction, Outcome};
use crate::prover::{Event, Prover};
use crate::report::Proof;

/// Proves a pattern by lemmas alone.
pub(super) struct ByLemmas<'a> {
    pattern: &'a Pattern,
    induction: Induction<'a>,
}

impl<'a> ByLemmas<'a> {
    pub fn new(pattern: &'a Pattern, mut induction: Induction<'a>) -> Self {
        induction.aim_at(Goal::Pattern(pattern));
        Self { pattern, induction }
    }
}

impl Prover for ByLemmas<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        Ok(match self.induction.advance()? {
            Outcome::Paused => Event::Paused,
            Outcome::Stuck(instance) => Event::Stuck(instance),
            Outcome::Closed(_) => Event::Proved(Proof {
                lemmas: self.induction.take_lemmas(),
                excluded: vec![self.pattern.clone()],
                ..Proof::empty()
            }),
        })
    }

    fn work(&self) -> u64 {
        self.induction.work()
    }

    fn open_question(&self) -> Option<String> {
        self.induction.open_cube()
    }
}
