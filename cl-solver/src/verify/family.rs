//! Decides a property of the family of instances that one choice of constants gives.

use cl_core::grammar::Grammar;
use cl_core::system::Property;

use super::hint::{self, Patience};
use super::schedule::{self, BugSearch, Decision};
use super::searches::Searches;
use super::tables::Grammars;
use super::{by_sets, portfolio, reduction};
use crate::budget::{Budget, Exhausted};
use crate::cross_check::check_lemmas;
use crate::lazy::Target;
use crate::options::{Engine, Invariants, Task};
use crate::prover::{Answer, Event, Safety};
use crate::report::{Counterexample, Disagreement, Proof, Reason, Unknown, Verdict};

/// Which bug is wanted, if there is one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// The smallest, with a short trace, for a report.
    Smallest,
    /// The first that turns up, for a prover whose claim it refutes.
    Any,
}

/// Gives turns to the provers and the search until there is a verdict, and has the lemmas of a proof
/// checked. Starvation must have been turned into `forever` already, as `Tables::new` does.
pub(super) fn decide(
    grammars: &Grammars,
    task: &Task,
    wanted: Wanted,
    budget: &Budget,
) -> Result<Decision, Disagreement> {
    let safety = Claims { grammars, task, budget };
    let mut search = FamilySearch {
        searches: Searches::new(&grammars.plain, task, budget),
        grammars,
        property: &task.property,
        budget,
        wanted,
        may_prove: task.engine != Engine::Wsks || task.invariants == Invariants::None,
        is_exhausted: false,
        patience: None,
    };
    let provers = portfolio::for_tables(grammars, task, &safety, budget);
    let mut decision = schedule::decide(provers, &mut search, budget)?;
    drop(search);
    if let Verdict::Proved(proof) = &decision.verdict {
        match checker_objection(proof, grammars, task, budget) {
            Ok(None) => {}
            Ok(Some(disagreement)) => return Err(disagreement),
            Err(spent) => decision.verdict = Verdict::Unknown(Unknown::new(Reason::Budget(spent))),
        }
    }
    Ok(decision)
}

/// What the checker of lemmas has against the proof.
fn checker_objection(
    proof: &Proof,
    grammars: &Grammars,
    task: &Task,
    budget: &Budget,
) -> Result<Option<Disagreement>, Exhausted> {
    let Proof { lemmas, excluded, .. } = proof;
    if excluded.is_empty() {
        return Ok(None);
    }
    // A prover that used the order has made that normal form already, so this spends nothing.
    let ordered = || grammars.ordered(task, budget).ok().flatten();
    let fault = check_lemmas(&grammars.plain, ordered, lemmas, excluded, task.reader, budget)?;
    let proved = "the search for lemmas proved the check";
    Ok(fault.map(|fault| Disagreement {
        sides: [proved.into(), format!("the checker found that {fault}")],
    }))
}

/// Decides the claims of a liveness argument, as checks of their own on the same normal form.
#[derive(Clone, Copy)]
pub(super) struct Claims<'a> {
    pub grammars: &'a Grammars,
    pub task: &'a Task,
    pub budget: &'a Budget,
}

impl Safety for Claims<'_> {
    fn decide(&self, property: &Property, work: u64) -> Result<Answer, Exhausted> {
        let claim = self.task.claim(property.clone());
        let decision =
            reduction::decide(self.grammars, &claim, Wanted::Any, &self.budget.within_work(work));
        Ok(match decision.map(|decision| decision.verdict) {
            Ok(Verdict::Proved(proof)) => Answer::Unreachable(proof),
            Ok(Verdict::Violated(bug)) => Answer::Reached(bug),
            Ok(Verdict::Unknown(_)) => self.budget.check().map(|()| Answer::Open)?,
            Err(disagreement) => Answer::Disagreed(disagreement),
        })
    }

    fn exclude(
        &self,
        target: &dyn Fn(&Grammar, &Budget) -> Result<Target, Exhausted>,
        work: u64,
    ) -> Result<Answer, Exhausted> {
        let (Self { grammars, task, .. }, budget) = (*self, self.budget.within_work(work));
        let attempt = || -> Result<Answer, Exhausted> {
            let target = target(&grammars.plain, &budget)?;
            let Some(proof) = by_sets::exclude(grammars, task, target, &budget)? else {
                return Ok(Answer::Open);
            };
            let objection = checker_objection(&proof, grammars, task, &budget)?;
            Ok(objection.map_or(Answer::Unreachable(proof), Answer::Disagreed))
        };
        attempt().or_else(|_| self.budget.check().map(|()| Answer::Open))
    }
}

/// The explicit searches of the family, as the scheduler sees them.
struct FamilySearch<'a> {
    searches: Searches<'a>,
    grammars: &'a Grammars,
    property: &'a Property,
    budget: &'a Budget,
    wanted: Wanted,
    /// Whoever asks for the WSκS engine gets its proof or none.
    may_prove: bool,
    is_exhausted: bool,
    /// Present once the search has followed a hint, whose bug may be far beyond the sweep.
    patience: Option<Patience>,
}

impl BugSearch for FamilySearch<'_> {
    fn step(&mut self, alone: bool) -> Result<Option<Proof>, Exhausted> {
        let proof = self.searches.step(alone)?;
        if let (Some(patience), Some(_)) = (&mut self.patience, &self.searches.found) {
            patience.start(self.budget);
        }
        self.is_exhausted = proof.is_some();
        Ok(proof.filter(|_| self.may_prove).map(|proof| Proof { prover: "explicit", ..proof }))
    }

    fn has_work(&self) -> bool {
        !self.is_exhausted && self.searches.has_work()
    }

    fn hear(&mut self, event: Event, right_below: usize) -> Result<(), Exhausted> {
        self.searches.right_below = self.searches.right_below.max(right_below);
        match event {
            Event::Candidate(candidate) => self.searches.search_briefly(candidate),
            Event::Suspect(candidate) => self.searches.suspect(candidate),
            Event::Stuck(Some(instance)) => self.searches.follow(instance),
            Event::Hint(hint) if self.searches.found.is_none() => {
                let instance = hint::instance(&self.grammars.plain, &hint, self.budget);
                let Some(instance) = instance else { return Ok(()) };
                self.patience.get_or_insert_default();
                if let Some(trace) = &hint.trace {
                    let property = self.property;
                    self.searches.found = trace.follow(&instance, property, self.budget)?;
                }
                if self.searches.found.is_some() { Ok(()) } else { self.searches.follow(instance) }
            }
            _ => Ok(()),
        }
    }

    fn has_bug(&self) -> bool {
        self.searches.found.is_some()
    }

    fn is_settled(&self) -> bool {
        let Some(found) = &self.searches.found else { return false };
        let gives_up = |patience: &Patience| {
            patience.is_over(found.instance.size(), self.searches.right_below, self.budget)
        };
        self.wanted == Wanted::Any
            || self.searches.has_smallest()
            || self.patience.as_ref().is_some_and(gives_up)
    }

    fn counterexample(&mut self, work: u64) -> Option<Counterexample> {
        match self.wanted {
            Wanted::Smallest => self.searches.counterexample(work),
            Wanted::Any => self.searches.found.take(),
        }
    }

    /// The invariants are to blame only if no prover was cut short, and the suspect is known to be
    /// unreachable.
    fn unknown(&mut self, exhausted: Option<Exhausted>, provers_gave_up: bool) -> Unknown {
        let (suspect, is_unreachable) = self.searches.take_suspect().unzip();
        let reason = match exhausted {
            Some(end) if provers_gave_up && is_unreachable == Some(true) => {
                Reason::InvariantsTooWeak(end)
            }
            Some(end) => Reason::Budget(end),
            None => Reason::OutOfReach(
                "the WSκS engine found no proof, though no instance goes wrong".to_owned(),
            ),
        };
        let complete_up_to = self.searches.right_below.checked_sub(1);
        Unknown { complete_up_to, suspect, ..Unknown::new(reason) }
    }

    fn markings(&self) -> u64 {
        self.searches.markings
    }
}
