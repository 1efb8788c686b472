//! The normal form of a task's sentence, under the task's budget.

use cl_core::grammar::{Grammar, Spent};

use crate::budget::{Budget, Phase};
use crate::options::Task;
use crate::report::Reason;

/// The steps of the normal form in one unit of work.
const STEPS_A_UNIT: usize = 4;
/// The memory that is too little to declare, like that of the spec itself.
const UNDECLARED_BYTES: usize = 1 << 20;

pub(super) fn normal_form(task: &Task, ordered: bool, budget: &Budget) -> Result<Grammar, Reason> {
    let (mut meter, mut exhausted) = (budget.meter(Phase::NormalForm, "rules"), None);
    let mut watcher = |spent: Spent| {
        let work = spent.steps / STEPS_A_UNIT - meter.work() as usize;
        let bytes = if spent.bytes > UNDECLARED_BYTES { spent.bytes } else { 0 };
        exhausted = meter.hold(spent.rules, bytes).and_then(|()| meter.tick(work)).err();
        exhausted.is_none()
    };
    let grammar = Grammar::watched(&task.system, &task.sentence, ordered, &mut watcher);
    grammar.map_err(|error| exhausted.map_or(Reason::Refused(error), Reason::Budget))
}
