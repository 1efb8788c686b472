//! The lazy engine as a [`Prover`], with lemmas for the candidates that no set refutes.

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::lower;
use cl_core::system::InteractionTypeId;

use super::tables::Grammars;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::lazy::pieces::{Piece, Pieces, focused, pieces};
use crate::lazy::{self, Target};
use crate::lemmas::{Aim, Induction, Outcome, Strategy};
use crate::options::{Invariants, Task};
use crate::prover::{Event, Prover};
use crate::report::Proof;
use crate::tuning::lazy::{PIECE, STREAK};

/// The sets that the task allows, and lemmas too if it allows them.
pub(super) fn start<'a>(
    grammars: &'a Grammars,
    task: &'a Task,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let families = task.invariants.families();
    Ok(Some(Box::new(Lazy::new(&grammars.plain, task, families, strategy(task), budget)?)))
}

/// The same on one [piece](Pieces) of the property after another, if it can be taken apart.
pub(super) fn start_in_pieces<'a>(
    grammars: &'a Grammars,
    task: &'a Task,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let grammar = &grammars.plain;
    let goals = lower::goals(grammar.system(), &task.property).unwrap_or_default();
    let Some(mut pieces) = pieces(grammar, &goals) else { return Ok(None) };
    let Some(Piece { target, focus }) = pieces.next(budget)? else { return Ok(None) };
    let families = task.invariants.families();
    let lazy =
        Lazy { focus, ..Lazy::of_target(grammar, task, target, families, strategy(task), budget)? };
    Ok(Some(Box::new(InPieces { pieces, lazy, work: 0, streak: 0, proof: Proof::empty() })))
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
    /// See [`Piece::focus`].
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
            lazy::Event::Paused | lazy::Event::Unrefuted(_) => Event::Paused,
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

/// All pieces share one induction, and so its sample and the lemmas that it has proved.
struct InPieces<'a> {
    pieces: Box<dyn Pieces + 'a>,
    lazy: Lazy<'a>,
    /// The work on the present piece.
    work: u64,
    /// The work for which it still keeps the turn.
    streak: u64,
    /// The reasons of the pieces so far.
    proof: Proof,
}

impl Prover for InPieces<'_> {
    /// While one piece after another gives way quickly, this is by far the likeliest prover, and so
    /// it keeps the turn.
    fn step(&mut self) -> Result<Event, Exhausted> {
        loop {
            let event = self.advance()?;
            if !matches!(event, Event::Paused) || self.streak == 0 {
                return Ok(event);
            }
        }
    }
}

impl InPieces<'_> {
    fn advance(&mut self) -> Result<Event, Exhausted> {
        let Lazy { grammar, task, budget, .. } = self.lazy;
        let before = budget.work();
        let event = self.lazy.advance()?;
        self.work += budget.work() - before;
        self.streak = self.streak.saturating_sub(budget.work() - before);
        match event {
            Event::Proved(piece) => {
                (self.proof.prover, self.streak) = (piece.prover, STREAK);
                extend(&mut self.proof.families, piece.families);
                extend(&mut self.proof.excluded, piece.excluded);
                self.proof.invariants.extend(piece.invariants);
                if self.pieces.is_proved_by_latest() {
                    let mut proof = std::mem::replace(&mut self.proof, Proof::empty());
                    proof.families.sort_unstable();
                    return Ok(Event::Proved(self.lazy.with_lemmas(proof)));
                }
            }
            Event::Stuck(_) => {}
            // A candidate of a piece need not be bad, so the search is not told of it.
            _ if self.work < PIECE => return Ok(Event::Paused),
            _ => {}
        }
        let Some(Piece { target, focus }) = self.pieces.next(budget)? else {
            return Ok(Event::Stuck(None));
        };
        self.lazy.sets = lazy::Prover::new(grammar, target, task.invariants.families(), budget)?;
        (self.lazy.stage, self.lazy.focus, self.work) = (Stage::Sets, focus, 0);
        Ok(Event::Paused)
    }
}

/// Adds the items that are new.
fn extend<T: PartialEq>(items: &mut Vec<T>, more: Vec<T>) {
    for item in more {
        if !items.contains(&item) {
            items.push(item);
        }
    }
}
