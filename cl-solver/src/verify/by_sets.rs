//! The lazy engine as a [`Prover`], with lemmas for the candidates that no set refutes.

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::lower;

use super::tables::Grammars;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::lazy::{self, Target, tuning::PATIENCE};
use crate::lemmas::{Aim, Induction, Outcome, Strategy};
use crate::options::{Invariants, Task};
use crate::prover::{Event, Prover};
use crate::report::Proof;

/// The sets that the task allows, and lemmas too if it allows them.
pub(super) fn start<'a>(
    grammars: &'a Grammars,
    task: &'a Task,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let families = task.invariants.families();
    Ok(Some(Box::new(Lazy::new(&grammars.plain, task, families, strategy(task), budget)?)))
}

/// Proves that no instance reaches the target, or gives `None` if it comes to a marking of it that it
/// cannot exclude. The proof's lemmas are not checked yet.
pub(super) fn exclude(
    grammars: &Grammars,
    task: &Task,
    target: Target,
    budget: &Budget,
) -> Result<Option<Proof>, Exhausted> {
    let (grammar, families) = (&grammars.plain, task.invariants.families());
    let mut prover = Lazy::of_target(grammar, task, target, families, strategy(task), budget)?;
    loop {
        match prover.step()? {
            Event::Proved(proof) => return Ok(Some(proof)),
            Event::Stuck(_) => return Ok(None),
            _ => {}
        }
    }
}

fn strategy(task: &Task) -> Option<Strategy> {
    matches!(task.invariants, Invariants::All | Invariants::Lemmas).then_some(Strategy::Plain)
}

pub(super) struct Lazy<'a> {
    sets: lazy::Prover<'a>,
    stage: Stage,
    /// How lemmas are guessed, if they are allowed.
    strategy: Option<Strategy>,
    /// It is set up for the first candidate that needs it, since most checks have none.
    induction: Option<Induction<'a>>,
    grammar: &'a Grammar,
    task: &'a Task,
    budget: &'a Budget,
}

/// Who works on the latest candidate.
enum Stage {
    /// The sets alone.
    Sets,
    /// Each family has had a turn at it in vain. Lemmas join in after so much more work.
    Slow { candidate: Candidate, patience: u64 },
    /// Sets and lemmas take turns, and the lemmas have done so much more work than the sets.
    Both { lead: i64 },
    /// No set refutes it, and lemmas have yet to take it up.
    Irrefutable(Candidate),
    /// The lemmas alone, since no set refutes it.
    Lemmas,
}

impl<'a> Lazy<'a> {
    /// With no families, the lazy engine only finds the markings that lemmas are to exclude.
    pub fn new(
        grammar: &'a Grammar,
        task: &'a Task,
        families: &[Family],
        strategy: Option<Strategy>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let goals = lower::goals(grammar.system(), &task.property).expect("it is one of safety");
        let target = Target::new(grammar, &goals, budget.meter(Phase::Summaries, "steps"))?;
        Self::of_target(grammar, task, target, families, strategy, budget)
    }

    fn of_target(
        grammar: &'a Grammar,
        task: &'a Task,
        target: Target,
        families: &[Family],
        strategy: Option<Strategy>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let sets = lazy::Prover::new(grammar, target, families, budget)?;
        Ok(Self { sets, stage: Stage::Sets, strategy, induction: None, grammar, task, budget })
    }

    fn step_sets(&mut self) -> Result<Event, Exhausted> {
        let before = self.budget.work();
        let event = self.sets.step()?;
        let work = self.budget.work() - before;
        match &mut self.stage {
            Stage::Slow { patience, .. } => *patience = patience.saturating_sub(work),
            Stage::Both { lead } => *lead -= work as i64,
            _ => {}
        }
        Ok(match event {
            lazy::Event::Paused => Event::Paused,
            lazy::Event::Candidate(candidate) => {
                if let Stage::Slow { .. } = self.stage {
                    self.stage = Stage::Sets;
                }
                Event::Candidate(candidate)
            }
            lazy::Event::Unrefuted(candidate) => {
                if let (Stage::Sets, Some(_)) = (&self.stage, self.strategy) {
                    self.stage = Stage::Slow { candidate, patience: PATIENCE };
                }
                Event::Paused
            }
            lazy::Event::Irrefutable(candidate) => {
                self.stage = match self.stage {
                    Stage::Both { .. } => Stage::Lemmas,
                    _ => Stage::Irrefutable(candidate.clone()),
                };
                Event::Suspect(candidate)
            }
            lazy::Event::Proved => Event::Proved(self.proof()),
        })
    }

    /// Sets the lemmas to work on the candidate.
    fn hand_over(&mut self, candidate: Candidate, next: Stage) -> Result<Event, Exhausted> {
        let Some(strategy) = self.strategy else { return Ok(Event::Stuck(None)) };
        let induction = match self.induction.take() {
            Some(induction) => induction,
            None => Induction::new(self.grammar, strategy, self.task.symmetry, self.budget)?,
        };
        self.induction.insert(induction).aim_at(Aim::Marking(candidate));
        self.stage = next;
        Ok(Event::Paused)
    }

    fn step_lemmas(&mut self) -> Result<Event, Exhausted> {
        let before = self.budget.work();
        let induction = self.induction.as_mut().expect("a candidate was handed over");
        match (induction.advance()?, &mut self.stage) {
            (Outcome::Paused, Stage::Both { lead }) => {
                *lead += (self.budget.work() - before) as i64
            }
            (Outcome::Paused, _) => {}
            (Outcome::Stuck(_), Stage::Both { .. }) => self.stage = Stage::Sets,
            (Outcome::Stuck(_), _) => return Ok(Event::Stuck(None)),
            (Outcome::Closed(lemmas), _) => {
                lemmas.into_iter().for_each(|lemma| self.sets.exclude(lemma));
                self.stage = Stage::Sets;
            }
        }
        Ok(Event::Paused)
    }

    fn proof(&mut self) -> Proof {
        let mut proof = self.sets.take_proof();
        if let Some(induction) = &mut self.induction {
            induction.keep_goals(&proof.excluded);
            proof.lemmas = induction.take_lemmas();
        }
        proof
    }
}

impl Prover for Lazy<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        match &self.stage {
            Stage::Slow { candidate, patience: 0 } => {
                self.hand_over(candidate.clone(), Stage::Both { lead: 0 })
            }
            Stage::Irrefutable(candidate) => self.hand_over(candidate.clone(), Stage::Lemmas),
            Stage::Sets | Stage::Slow { .. } | Stage::Both { lead: 1.. } => self.step_sets(),
            Stage::Lemmas | Stage::Both { .. } => self.step_lemmas(),
        }
    }

    fn right_below(&self) -> usize {
        self.sets.right_below()
    }

    fn rounds(&self) -> usize {
        self.sets.rounds()
    }

    fn open_question(&self) -> Option<String> {
        self.induction.as_ref()?.open_cube()
    }
}
