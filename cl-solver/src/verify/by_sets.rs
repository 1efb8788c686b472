//! The lazy engine, as a [`Prover`].

use cl_core::family::Family;
use cl_core::grammar::Grammar;

use crate::budget::{Budget, Exhausted};
use crate::candidate::Candidate;
use crate::lazy;
use crate::lemmas::{Goal, Induction, Outcome, Strategy};
use crate::options::Task;
use crate::prover::{Event, Prover};
use crate::report::Proof;

/// The work that the families get on a candidate that is slow to refute, before a lemma is sought too.
const PATIENCE: u64 = 1_000_000;

/// The lazy engine. Given a strategy, it has lemmas exclude each candidate that no set does, and
/// then refutes with both.
pub(super) struct Lazy<'a> {
    /// `None` once it has given its proof.
    sets: Option<lazy::Prover<'a>>,
    /// Whether the sets can do no more without a lemma.
    is_waiting: bool,
    /// A candidate for the induction, with the work of the sets at which that takes it up.
    slow: Option<(Candidate, u64)>,
    strategy: Option<Strategy>,
    /// Most checks never need it.
    induction: Option<Induction<'a>>,
    /// While the induction has a candidate: the work of the sets and its own, when it got that.
    excluding: Option<[u64; 2]>,
    grammar: &'a Grammar,
    task: &'a Task,
    budget: &'a Budget,
}

impl<'a> Lazy<'a> {
    pub fn new(
        grammar: &'a Grammar,
        task: &'a Task,
        families: &[Family],
        strategy: Option<Strategy>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let sets = Some(lazy::Prover::new(grammar, &task.property, families, budget)?);
        let (is_waiting, slow, induction, excluding) = Default::default();
        Ok(Self { sets, is_waiting, slow, strategy, induction, excluding, grammar, task, budget })
    }

    fn step_sets(&mut self) -> Result<Event, Exhausted> {
        let Some(sets) = &mut self.sets else { return Ok(Event::Stuck(None)) };
        Ok(match sets.step()? {
            lazy::Event::Paused => Event::Paused,
            lazy::Event::Candidate(candidate) => {
                self.slow = None;
                Event::Candidate(candidate)
            }
            lazy::Event::Unrefuted(candidate) => {
                self.slow.get_or_insert((candidate, sets.work() + PATIENCE));
                Event::Paused
            }
            lazy::Event::Irrefutable(candidate) => {
                (self.slow, self.is_waiting) = (Some((candidate.clone(), 0)), true);
                Event::Suspect(candidate)
            }
            lazy::Event::Proved => {
                let mut proof =
                    self.sets.take().map_or_else(Proof::empty, lazy::Prover::into_proof);
                if let Some(induction) = &mut self.induction {
                    induction.keep_goals(&proof.excluded);
                    proof.lemmas = induction.take_lemmas();
                }
                Event::Proved(proof)
            }
        })
    }
}

impl Prover for Lazy<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        let Some(sets) = &mut self.sets else { return Ok(Event::Stuck(None)) };
        if let (None, Some(strategy)) = (self.excluding, self.strategy)
            && let Some((candidate, _)) = self.slow.take_if(|(_, due)| *due <= sets.work())
        {
            let induction = match &mut self.induction {
                Some(induction) => induction,
                none => none.insert(Induction::new(
                    self.grammar,
                    strategy,
                    self.task.symmetry,
                    self.budget,
                )?),
            };
            induction.aim_at(Goal::Marking(candidate));
            self.excluding = Some([sets.work(), induction.work()]);
        }
        let (Some(since), Some(induction)) = (self.excluding, &mut self.induction) else {
            return if self.is_waiting { Ok(Event::Stuck(None)) } else { self.step_sets() };
        };
        if !self.is_waiting && sets.work() - since[0] < induction.work() - since[1] {
            return self.step_sets();
        }
        match induction.advance()? {
            Outcome::Paused => {}
            Outcome::Stuck(_) => self.excluding = None,
            Outcome::Closed(lemmas) => {
                lemmas.into_iter().for_each(|lemma| sets.exclude(lemma));
                (self.excluding, self.slow, self.is_waiting) = (None, None, false);
            }
        }
        Ok(Event::Paused)
    }

    fn work(&self) -> u64 {
        self.sets.as_ref().map_or(0, lazy::Prover::work)
            + self.induction.as_ref().map_or(0, Induction::work)
    }

    fn right_below(&self) -> usize {
        self.sets.as_ref().map_or(0, lazy::Prover::right_below)
    }

    fn rounds(&self) -> usize {
        self.sets.as_ref().map_or(0, lazy::Prover::rounds)
    }

    fn open_question(&self) -> Option<String> {
        self.induction.as_ref()?.open_cube()
    }
}
