//! Gives turns to the provers and the explicit searches until one of them has a verdict.
//!
//! Turns go by counted work, never by the clock, so every run takes the same course.

use super::portfolio::{Grammars, Share, shares};
use super::searches::Searches;
use crate::budget::{Budget, Exhausted};
use crate::options::Task;
use crate::prover::{Event, Prover};
use crate::report::{Proof, Reason, Unknown, Verdict};

/// The searches have their first turn after this much of the provers' work. They then do a quarter
/// as much as the provers together, and once they have done `EVEN_FROM`, as much.
const DELAY: u64 = 50_000;
const EVEN_FROM: u64 = 1_000_000;

/// A verdict, and what it took.
pub(super) struct Decision {
    pub verdict: Verdict,
    pub markings: u64,
    pub rounds: usize,
}

/// A prover, which is set up on its first turn.
struct Seat<'a> {
    share: Share,
    prover: Option<Box<dyn Prover + 'a>>,
    is_over: bool,
    work: u64,
    rounds: usize,
    open_cube: Option<String>,
}

pub(super) fn decide(grammars: &Grammars, task: &Task, budget: &Budget, finite: bool) -> Decision {
    let mut searches = Searches::new(grammars.plain, task, budget, finite);
    let mut seats: Vec<Seat> = shares(task).into_iter().map(Seat::new).collect();
    // The first budget to run out. The others go on without whoever spent it.
    let mut exhausted: Option<Exhausted> = None;
    let proof = loop {
        if searches.has_smallest() || exhausted.is_some() && budget.is_spent() {
            break None;
        }
        let provers_due =
            provers_work(&seats) < DELAY + searches.work + 3 * searches.work.min(EVEN_FROM);
        let turn = match seats.iter_mut().filter(|seat| !seat.is_over).min_by_key(|seat| seat.due())
        {
            Some(seat) if provers_due || !searches.has_work() => {
                seat.take_turn(grammars, budget, &mut searches)
            }
            next if searches.has_work() => searches.step(next.is_none()),
            _ => break None,
        };
        match turn {
            Ok(Some(proof)) => break Some(proof),
            Ok(None) => {}
            Err(spent) => exhausted = exhausted.or(Some(spent)),
        }
    };
    seats.iter_mut().for_each(|seat| seat.end(proof.is_none() && searches.found.is_none()));
    let verdict = match proof {
        Some(proof) => Verdict::Proved(proof),
        None => match searches.counterexample(provers_work(&seats)) {
            Some(found) => Verdict::Violated(found),
            None => Verdict::Unknown(unknown(&mut searches, &seats, exhausted)),
        },
    };
    Decision {
        verdict,
        markings: searches.markings,
        rounds: seats.iter().map(|seat| seat.rounds).sum(),
    }
}

fn provers_work(seats: &[Seat]) -> u64 {
    seats.iter().map(|seat| seat.work).sum()
}

/// The invariants are to blame only for a suspect that is known to be unreachable.
fn unknown(searches: &mut Searches, seats: &[Seat], exhausted: Option<Exhausted>) -> Unknown {
    let exhausted = exhausted.expect("only a budget stops the sweep");
    let (suspect, unreachable) = searches.take_suspect().unzip();
    Unknown {
        reason: if unreachable == Some(true) {
            Reason::InvariantsTooWeak(exhausted)
        } else {
            Reason::Budget(exhausted)
        },
        complete_up_to: searches.right_below.checked_sub(1),
        suspect,
        open_cube: seats.iter().filter_map(|seat| seat.open_cube.clone()).min_by_key(String::len),
    }
}

impl<'a> Seat<'a> {
    fn new(share: Share) -> Self {
        Self { share, prover: None, is_over: false, work: 0, rounds: 0, open_cube: None }
    }

    fn due(&self) -> u64 {
        self.share.delay + self.work
    }

    fn take_turn(
        &mut self,
        grammars: &'a Grammars,
        budget: &'a Budget,
        searches: &mut Searches,
    ) -> Result<Option<Proof>, Exhausted> {
        let Some(prover) = &mut self.prover else {
            self.is_over = true;
            self.prover = self.share.method.start(grammars, budget)?;
            self.is_over = self.prover.is_none();
            return Ok(None);
        };
        let rounds = prover.rounds();
        let event = prover.step();
        (self.work, self.rounds) = (prover.work(), rounds.max(prover.rounds()));
        searches.right_below = searches.right_below.max(prover.right_below());
        match event.inspect_err(|_| self.end(true))? {
            Event::Paused => {}
            Event::Hint(_) | Event::Disagreed(_) => todo!(),
            Event::Candidate(candidate) => searches.search_briefly(candidate)?,
            Event::Suspect(candidate) => searches.suspect(candidate)?,
            Event::Stuck(instance) => {
                self.end(true);
                instance.map(|instance| searches.follow(instance)).transpose()?;
            }
            Event::Proved(proof) => return Ok(Some(proof)),
        }
        Ok(None)
    }

    /// Frees the prover's memory, and keeps its open cube if that may be `wanted`.
    fn end(&mut self, wanted: bool) {
        self.is_over = true;
        if let Some(prover) = self.prover.take().filter(|_| wanted) {
            self.open_cube = prover.open_question();
        }
    }
}
