//! Proves a check whose ranges are all bounded, one choice at a time, with every other prover.

use cl_core::system::symbolic::{self, Choice, Choices};

use super::family::Wanted;
use super::reduction;
use super::tables::{Lack, Tables};
use crate::budget::{Budget, Exhausted};
use crate::options::Task;
use crate::prover::{Event, Hint, Prover};
use crate::report::{Proof, Verdict};
use crate::tuning::choices::{FIRST_ATTEMPT, RETRY_GROWTH};

/// `None` if the choices never end.
pub(super) fn start<'a>(task: &'a Task, budget: &'a Budget) -> Option<Box<dyn Prover + 'a>> {
    let check = task.symbolic().filter(|check| check.has_bounded_ranges())?;
    Some(Box::new(ByCases {
        task,
        check,
        budget,
        choices: check.choices(),
        current: None,
        allowed: FIRST_ATTEMPT,
        last: None,
        proved: 0,
        found_a_bug: false,
    }))
}

struct ByCases<'a> {
    task: &'a Task,
    check: &'a symbolic::Check,
    budget: &'a Budget,
    choices: Choices,
    current: Option<Tables>,
    /// The work that the next attempt at a choice may take.
    allowed: u64,
    /// The proof of the latest choice, and how many have one.
    last: Option<(Choice, Proof)>,
    proved: usize,
    found_a_bug: bool,
}

impl Prover for ByCases<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        let Some(tables) = self.current.take() else { return self.next_choice() };
        let (task, share) = (&tables.task, self.budget.within_work(self.allowed));
        let decision = reduction::decide(&tables.grammars, task, Wanted::Any, &share);
        Ok(match decision.map(|decision| decision.verdict) {
            Err(disagreement) => Event::Disagreed(disagreement),
            Ok(Verdict::Proved(proof)) => {
                self.proved += 1;
                self.last = Some((tables.choice.clone(), proof));
                Event::Paused
            }
            Ok(Verdict::Violated(bug)) => {
                self.found_a_bug = true;
                let constants = task.system.constants().iter().map(|each| each.value).collect();
                Event::Hint(Hint::at(constants, &bug.instance))
            }
            Ok(Verdict::Unknown(_)) if share.is_spent() => {
                self.budget.check()?;
                self.allowed = self.allowed.saturating_mul(RETRY_GROWTH);
                self.current = Some(tables);
                Event::Paused
            }
            Ok(Verdict::Unknown(_)) => Event::Stuck(None),
        })
    }
}

impl ByCases<'_> {
    fn next_choice(&mut self) -> Result<Event, Exhausted> {
        let choice = match self.choices.next() {
            _ if self.found_a_bug => return Ok(Event::Stuck(None)),
            Some(Err(_)) => return Ok(Event::Stuck(None)),
            Some(Ok(choice)) => choice,
            None => return Ok(self.proof().map_or(Event::Stuck(None), Event::Proved)),
        };
        match Tables::of_choice(self.task, self.check, &choice, self.budget)? {
            Ok(tables) => self.current = Some(tables),
            Err(Lack::NoInstance) => {}
            Err(Lack::TooLarge(_) | Lack::IllFormed(_)) => return Ok(Event::Stuck(None)),
        }
        Ok(Event::Paused)
    }

    /// The lemmas of one choice do not hold of the others, so only a single choice shows them.
    fn proof(&mut self) -> Option<Proof> {
        let (choice, proof) = self.last.take()?;
        if self.proved == 1 {
            return Some(proof);
        }
        let last = self.task.system.symbolic().choice_text(self.check, &choice);
        let line =
            format!("each of the {} choices, up to {last}, has a proof of its own", self.proved);
        Some(Proof { prover: "cases", argument: vec![line], ..Proof::empty() })
    }
}
