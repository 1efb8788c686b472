//! Sets and lemmas on one [piece](Pieces) of the property after another.

use cl_core::lower;

use super::{Lazy, Stage, strategy};
use crate::budget::{Budget, Exhausted};
use crate::lazy;
use crate::lazy::pieces::{Piece, Pieces, pieces};
use crate::options::Task;
use crate::prover::{Event, Prover};
use crate::report::Proof;
use crate::tuning::lazy::{PIECE, STREAK};
use crate::verify::tables::Grammars;

/// `None` if the property cannot be taken apart.
pub(in crate::verify) fn start_in_pieces<'a>(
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
