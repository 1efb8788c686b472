//! The lazy engine as a [`Prover`], with lemmas for the candidates that no set refutes.

mod in_pieces;

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::lower;
use cl_core::system::InteractionTypeId;

pub(super) use self::in_pieces::start_in_pieces;
use super::tables::Grammars;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::lazy::pieces::focused;
use crate::lazy::{self, Target};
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
    /// See [`Piece::focus`](lazy::pieces::Piece::focus).
    focus: Vec<InteractionTypeId>,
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
    /// The lazy engine, which looks for a candidate or for a set that refutes it.
    Sets,
    /// No set refutes it, and lemmas have yet to take it up.
    Irrefutable(Candidate),
    /// The prover by lemmas, since no set refutes it.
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
        let (stage, focus) = (Stage::Sets, Vec::new());
        Ok(Self { sets, stage, focus, strategy, induction: None, grammar, task, budget })
    }

    fn step_sets(&mut self) -> Result<Event, Exhausted> {
        Ok(match self.sets.step()? {
            lazy::Event::Paused => Event::Paused,
            lazy::Event::Candidate(candidate) => Event::Candidate(candidate),
            lazy::Event::Irrefutable(candidate) => {
                self.stage = Stage::Irrefutable(candidate.clone());
                Event::Suspect(candidate)
            }
            lazy::Event::Proved => Event::Proved(self.sets.take_proof()),
        })
    }

    /// Sets the lemmas to work on the candidate.
    fn hand_over(&mut self, candidate: Candidate) -> Result<Event, Exhausted> {
        let Some(strategy) = self.strategy else { return Ok(Event::Stuck(None)) };
        let induction = match self.induction.take() {
            Some(induction) => induction,
            None => Induction::new(self.grammar, strategy, self.task.symmetry, self.budget)?,
        };
        let aim = match focused(&candidate, &self.focus, self.grammar.is_ordered()) {
            Some(part) => Aim::Part(part, candidate.instance),
            None => Aim::Marking(candidate),
        };
        self.induction.insert(induction).aim_at(aim);
        self.stage = Stage::Lemmas;
        Ok(Event::Paused)
    }

    fn step_lemmas(&mut self) -> Result<Event, Exhausted> {
        match self.induction.as_mut().expect("a candidate was handed over").advance()? {
            Outcome::Paused => {}
            Outcome::Stuck(_) => return Ok(Event::Stuck(None)),
            Outcome::Closed(lemmas) => {
                lemmas.into_iter().for_each(|lemma| self.sets.exclude(lemma));
                self.stage = Stage::Sets;
            }
        }
        Ok(Event::Paused)
    }

    /// Adds the lemmas that show what the proof takes to be excluded.
    fn with_lemmas(&mut self, mut proof: Proof) -> Proof {
        if let Some(induction) = &mut self.induction {
            induction.keep_goals(&proof.excluded);
            proof.lemmas = induction.take_lemmas();
        }
        proof
    }

    /// Takes a turn. A proof does not have its lemmas yet.
    fn advance(&mut self) -> Result<Event, Exhausted> {
        match &self.stage {
            Stage::Sets => self.step_sets(),
            Stage::Irrefutable(candidate) => self.hand_over(candidate.clone()),
            Stage::Lemmas => self.step_lemmas(),
        }
    }
}

impl Prover for Lazy<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        Ok(match self.advance()? {
            Event::Proved(proof) => Event::Proved(self.with_lemmas(proof)),
            event => event,
        })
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
