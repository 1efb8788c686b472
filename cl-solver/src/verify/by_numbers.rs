//! The prover for numbers together with its checker, as a [`Prover`] and for claims about a limit.

use cl_core::system::System;
use cl_core::system::symbolic::Check;

use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::cross_check::numbers::{Layout, Refusal, Refuted, check_proof, check_ranges};
use crate::numbers::abstraction::Abstraction;
use crate::numbers::claim::Claim;
use crate::numbers::{Fact, Outcome, Search};
use crate::options::Task;
use crate::prover::{Event, Prover};
use crate::report::{Disagreement, Proof};
use crate::tuning::choices::LEAST_HINTED_SIZE;
use crate::tuning::schedule::NUMBERS_WITHOUT_RANGES;

/// A search for facts, none of whose proofs is given out before the checker has passed it.
pub(super) struct Attempt<'a> {
    system: &'a System,
    task: &'a Task,
    budget: &'a Budget,
    search: Search<'a>,
    meter: Meter,
    has_checked_ranges: bool,
    /// Why the last claims were left open, if that is known.
    note: Option<String>,
}

/// What became of some claims.
pub(super) enum Settled {
    Excluded(Proof),
    /// The facts that were found allow the claim at this position, if it is given.
    Open(Option<usize>),
    Disagreed(Disagreement),
}

struct ByNumbers<'a> {
    /// `None` once there is only the note left to give.
    attempt: Option<Attempt<'a>>,
    claims: Vec<Claim>,
    note: Option<String>,
}

pub(super) fn start<'a>(
    task: &'a Task,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let Some(check) = task.symbolic() else { return Ok(None) };
    let spec = task.written().symbolic();
    let Some(claims) = Claim::of_property(spec, &check.property) else { return Ok(None) };
    let mut attempt = Attempt::new(task, budget)?;
    if let Some(started) = &mut attempt
        && !started.search.aim_at(&claims)?
    {
        attempt = None;
    }
    let mut note = None;
    // The tables of a plain check have been found in range, so there the question can wait for a proof.
    if !check.ranges.is_empty() || attempt.is_none() {
        note = check_ranges(spec, check, &mut budget.meter(Phase::Numbers, "questions"))?
            .map(no_proof);
        attempt = attempt.filter(|_| note.is_none());
        attempt.iter_mut().for_each(|attempt| attempt.has_checked_ranges = true);
    }
    Ok(Some(Box::new(ByNumbers { attempt, claims, note })))
}

fn no_proof(reason: String) -> String {
    format!("There is no proof for every size and choice, because {reason}.")
}

impl Prover for ByNumbers<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        let Some(attempt) = &mut self.attempt else { return Ok(Event::Stuck(None)) };
        let claim = match attempt.advance(&self.claims)? {
            None if attempt.check().ranges.is_empty()
                && attempt.search.work() > NUMBERS_WITHOUT_RANGES =>
            {
                None
            }
            None => return Ok(Event::Paused),
            Some(Settled::Excluded(proof)) => return Ok(Event::Proved(proof)),
            Some(Settled::Disagreed(disagreement)) => return Ok(Event::Disagreed(disagreement)),
            Some(Settled::Open(claim)) => claim,
        };
        let hint = claim.map(|claim| attempt.search.hint(claim)).transpose()?.flatten();
        let ranges = &attempt.check().ranges;
        self.note = attempt.note.take();
        self.attempt = None;
        let Some((hint, marking)) = hint else { return Ok(Event::Stuck(None)) };
        self.note = Some(format!(
            "The facts that hold of the counts and numbers allow this bad marking:\n{marking}"
        ));
        let constants = ranges.iter().map(|range| hint.constants[range.constant]);
        let size = constants
            .chain(hint.components.iter().map(|&count| count as i64))
            .fold(0, i64::saturating_add);
        Ok(if size < LEAST_HINTED_SIZE { Event::Stuck(None) } else { Event::Hint(hint) })
    }

    fn open_question(&self) -> Option<String> {
        self.note.clone()
    }
}

impl<'a> Attempt<'a> {
    /// `None` if the task is no written check, or has no abstraction.
    pub fn new(task: &'a Task, budget: &'a Budget) -> Result<Option<Self>, Exhausted> {
        let (system, Some(check)) = (task.written(), task.symbolic()) else { return Ok(None) };
        let search =
            Search::new(system.symbolic(), check, budget.meter(Phase::Numbers, "guesses"))?;
        let meter = budget.meter(Phase::Numbers, "questions");
        Ok(search.map(|search| Self {
            system,
            task,
            budget,
            search,
            meter,
            has_checked_ranges: false,
            note: None,
        }))
    }

    pub fn abstraction(&self) -> &Abstraction<'a> {
        self.search.abstraction()
    }

    fn check(&self) -> &'a Check {
        self.abstraction().check
    }

    /// Settles the claims together, or gives `None` after about this much work. What it has learned
    /// is kept for the next call.
    pub fn excludes_within(
        &mut self,
        claims: &[Claim],
        work: u64,
    ) -> Result<Option<Settled>, Exhausted> {
        if !self.search.aim_at(claims)? {
            return Ok(Some(Settled::Open(None)));
        }
        let deadline = self.budget.work().saturating_add(work);
        while self.budget.work() <= deadline {
            if let Some(settled) = self.advance(claims)? {
                return Ok(Some(settled));
            }
        }
        Ok(None)
    }

    fn advance(&mut self, claims: &[Claim]) -> Result<Option<Settled>, Exhausted> {
        let facts = match self.search.advance()? {
            Outcome::Paused => return Ok(None),
            Outcome::Open(claim) => return Ok(Some(Settled::Open(claim))),
            Outcome::Excluded(facts) => facts,
        };
        Ok(Some(match self.confirm(&facts, claims) {
            Ok(()) => Settled::Excluded(proof(facts)),
            Err(Refusal::Budget(exhausted)) => return Err(exhausted),
            Err(Refusal::NotShown(why)) => {
                self.note = Some(no_proof(why));
                Settled::Open(None)
            }
            Err(Refusal::Miscertified(what)) => Settled::Disagreed(Disagreement {
                sides: [
                    format!("the solver for arithmetic showed that {what}"),
                    "a second opinion refused its answer".to_owned(),
                ],
            }),
        }))
    }

    fn confirm(&mut self, facts: &[Fact], claims: &[Claim]) -> Result<(), Refusal> {
        let (system, check) = (self.system, self.check());
        if !self.has_checked_ranges {
            check_ranges(system.symbolic(), check, &mut self.meter)?
                .map_or(Ok(()), |why| Err(Refusal::NotShown(why)))?;
            self.has_checked_ranges = true;
        }
        let text: String = facts.iter().map(|fact| format!("{};", fact.pattern)).collect();
        self.meter.tick(30 * text.len())?;
        let lemmas = system.read_symbolic_patterns(&text, self.task.reader);
        let lemmas = lemmas.map_err(|errors| {
            Refusal::NotShown(format!("a lemma cannot be read back: {errors}"))
        })?;
        let layouts = Layout::all(self.abstraction(), claims);
        match check_proof(system.symbolic(), check, &layouts, &lemmas, claims, &mut self.meter) {
            Ok(refuted) if self.task.cross_check > 0 && z3_objects(&refuted, self.budget) => {
                Err(Refusal::Miscertified("the lemmas are inductive, which z3 denies".to_owned()))
            }
            Ok(_) => Ok(()),
            Err(Refusal::NotShown(what)) => {
                Err(Refusal::NotShown(format!("the checker could not confirm that {what}")))
            }
            Err(refusal) => Err(refusal),
        }
    }
}

#[cfg(feature = "z3")]
fn z3_objects(refuted: &Refuted, budget: &Budget) -> bool {
    crate::cross_check::z3::arithmetic::is_satisfiable(&refuted.formulas, &[refuted.any], budget)
        == Some(true)
}

#[cfg(not(feature = "z3"))]
fn z3_objects(_: &Refuted, _: &Budget) -> bool {
    false
}

fn proof(facts: Vec<Fact>) -> Proof {
    let mut argument = vec![match facts.len() {
        0 => "By counting: the moves of each component allow no bad marking at all.",
        1 => "By counting: this holds at the start, every step keeps it, and no bad marking has it.",
        _ => "By counting: these facts hold at the start, every step keeps them, and no bad marking has them all.",
    }
    .to_owned()];
    argument.extend(facts.iter().map(|fact| format!("  {}", fact.sentence)));
    let lemmas = facts.into_iter().map(|fact| fact.pattern).collect();
    Proof { prover: "numbers", lemmas, argument, methods: vec!["numbers"], ..Proof::empty() }
}
