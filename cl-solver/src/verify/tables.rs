//! A check for one choice of constants, in the form in which the engines take it.

use std::cell::OnceCell;
use std::sync::Arc;

use cl_core::grammar::{Grammar, GrammarError, Spent};
use cl_core::system::starvation::Flagged;
use cl_core::system::symbolic::{self, Choice};
use cl_core::system::{Chosen, NoTables, Property, System};

use crate::budget::{Budget, Exhausted, Phase};
use crate::explicit::as_starvation;
use crate::options::{Starving, Task};
use crate::report::{Counterexample, Disagreement, Reason};

/// The steps of the front end in one unit of work.
const STEPS_A_UNIT: usize = 4;
/// What making the tables of a choice costs besides the steps that are watched.
const CHOICE_WORK: usize = 2_000;
/// Tables up to this size are not counted against the memory budget, just as the spec itself is not.
const UNDECLARED_BYTES: usize = 1 << 20;

/// A task whose property the engines take, with its normal form.
pub(super) struct Tables {
    pub task: Task,
    pub grammars: Grammars,
    /// It is empty for a check without ranges.
    pub choice: Choice,
}

/// Why a choice has no tables.
pub(super) enum Lack {
    /// It derives nothing, and is passed over.
    NoInstance,
    /// Nothing is known to be wrong with it, but it cannot be searched.
    TooLarge(Reason),
    /// The spec would be refused with these constants. The text names them, and the place.
    IllFormed(String),
}

impl Tables {
    /// Starvation becomes `forever` of a hidden flag.
    pub fn new(mut task: Task, budget: &Budget) -> Result<Self, Reason> {
        if let Property::Starvation { of, until } = &task.property {
            let too_large =
                "to follow `starvation of`, its type may have at most 32,768 local states";
            let flagged = Flagged::new(&task.system, &task.sentence, of, until)
                .ok_or_else(|| Reason::OutOfReach(too_large.to_owned()))?;
            let forever = Property::Forever(flagged.pattern.clone());
            let system = std::mem::replace(&mut task.system, flagged.system.clone());
            let property = std::mem::replace(&mut task.property, forever);
            task.sentence.clone_from(&flagged.sentence);
            task.starvation = Some(Arc::new(Starving { flagged, system, property }));
        }
        Ok(Self { grammars: Grammars::new(&task, budget)?, task, choice: Choice::default() })
    }

    /// The outer error is a spent budget, and the inner one is a property of the choice.
    pub fn of_choice(
        task: &Task,
        check: &symbolic::Check,
        choice: &Choice,
        budget: &Budget,
    ) -> Result<Result<Self, Lack>, Exhausted> {
        let with = |why: &dyn std::fmt::Display| {
            let values = task.system.symbolic().choice_text(check, choice);
            format!("with {}, {why}", if values.is_empty() { &check.with } else { &values })
        };
        let too_large = |why: &dyn std::fmt::Display| Lack::TooLarge(Reason::OutOfReach(with(why)));
        budget.meter(Phase::NormalForm, "rules").tick(CHOICE_WORK)?;
        let Chosen { system, sentence, property, .. } =
            match watched(budget, |watcher| task.system.choose(check, choice, watcher))? {
                Ok(chosen) => chosen,
                Err(NoTables::NoInstance) => return Ok(Err(Lack::NoInstance)),
                Err(NoTables::TooLarge(flaw)) => return Ok(Err(too_large(&flaw))),
                Err(NoTables::OutOfRange(flaw)) => return Ok(Err(Lack::IllFormed(with(&flaw)))),
                Err(NoTables::Stopped) => unreachable!("only a spent budget stops the work"),
            };
        Ok(match Self::new(Task { system, sentence, ..task.claim(property) }, budget) {
            Ok(tables) => Ok(Self { choice: choice.clone(), ..tables }),
            Err(Reason::Budget(end)) => return Err(end),
            Err(Reason::Refused(GrammarError::NoInstance { .. })) => Err(Lack::NoInstance),
            Err(reason) => Err(too_large(&reason)),
        })
    }

    pub fn weight(&self) -> usize {
        weight(&self.choice)
    }

    /// The system and the property as they are written, for this choice.
    pub fn written(&self) -> (System, Property) {
        match &self.task.starvation {
            Some(written) => (written.system.clone(), written.property.clone()),
            None => (self.task.system.clone(), self.task.property.clone()),
        }
    }

    pub fn as_written(&self, bug: Counterexample) -> Result<Counterexample, Disagreement> {
        match self.task.starvation.as_deref() {
            Some(Starving { flagged, system, property }) => {
                as_starvation(bug, flagged, system, property)
            }
            None => Ok(bug),
        }
    }
}

/// What a choice adds to the size of a bug. A huge sum is cut down, to leave room for the components.
pub(super) fn weight(choice: &Choice) -> usize {
    usize::try_from(choice.sum()).unwrap_or(usize::MAX).min(usize::MAX / 4 * 3)
}

/// The normal form of a sentence, and on demand one that keeps the order of its components.
pub(super) struct Grammars {
    pub plain: Grammar,
    ordered: OnceCell<Option<Grammar>>,
}

impl Grammars {
    pub fn new(task: &Task, budget: &Budget) -> Result<Self, Reason> {
        let plain = normal_form(task, task.system.uses_order(), budget)?;
        Ok(Self { plain, ordered: OnceCell::new() })
    }

    /// `None` if keeping the order takes it past a limit. The task has the same sentence.
    pub fn ordered(&self, task: &Task, budget: &Budget) -> Result<Option<&Grammar>, Exhausted> {
        if self.plain.is_ordered() {
            return Ok(Some(&self.plain));
        } else if let Some(known) = self.ordered.get() {
            return Ok(known.as_ref());
        }
        match normal_form(task, true, budget) {
            Err(Reason::Budget(exhausted)) => Err(exhausted),
            made => Ok(self.ordered.get_or_init(|| made.ok()).as_ref()),
        }
    }
}

fn normal_form(task: &Task, ordered: bool, budget: &Budget) -> Result<Grammar, Reason> {
    let make = |watcher: &mut dyn FnMut(Spent) -> bool| {
        Grammar::watched(&task.system, &task.sentence, ordered, watcher)
    };
    watched(budget, make).map_err(Reason::Budget)?.map_err(Reason::Refused)
}

/// Runs a stage of the front end, which reports what it spends to a watcher, under the budget.
fn watched<T>(
    budget: &Budget,
    stage: impl FnOnce(&mut dyn FnMut(Spent) -> bool) -> T,
) -> Result<T, Exhausted> {
    let (mut meter, mut exhausted) = (budget.meter(Phase::NormalForm, "rules"), None);
    let made = stage(&mut |spent: Spent| {
        let work = (spent.steps / STEPS_A_UNIT).saturating_sub(meter.work() as usize);
        let bytes = if spent.bytes > UNDECLARED_BYTES { spent.bytes } else { 0 };
        exhausted = meter.hold(spent.rules, bytes).and_then(|()| meter.tick(work)).err();
        exhausted.is_none()
    });
    exhausted.map_or(Ok(made), Err)
}
