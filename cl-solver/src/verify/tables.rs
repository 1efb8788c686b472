//! A check for one choice of constants, in the form in which the engines take it.

use std::cell::OnceCell;

use cl_core::grammar::{Grammar, Spent};

use crate::budget::{Budget, Exhausted, Phase};
use crate::options::Task;
use crate::report::Reason;

/// The steps of the front end in one unit of work.
const STEPS_A_UNIT: usize = 4;
/// The memory that is too little to declare, like that of the spec itself.
const UNDECLARED_BYTES: usize = 1 << 20;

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
