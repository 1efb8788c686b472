//! Warnings for a verdict that is right, but probably not for the reason that was meant.

mod bug;
mod starvation;
#[cfg(test)]
mod tests;

use cl_core::grammar::Grammar;
use cl_core::lower::Goal;
use cl_core::system::{Lint, Property, Warning};

use self::starvation::{left_behind, trivial_deadlock};
use crate::budget::Budget;
use crate::options::Task;
use crate::report::Verdict;

/// The warnings that a task's verdict calls for.
pub(crate) fn of_verdict(
    grammar: &Grammar,
    task: &Task,
    verdict: &Verdict,
    budget: &Budget,
) -> Vec<Warning> {
    let found = match (verdict, &task.property) {
        (Verdict::Violated(bug), property) => vec![
            (Lint::ViolatedAtStart, bug::open_start(bug, property)),
            (Lint::MissingFinal, bug::no_final(bug, property)),
        ],
        (Verdict::Proved(_), Property::DeadlockOf(filter)) => vec![
            (Lint::TrivialDeadlock, trivial_deadlock(grammar, std::slice::from_ref(filter))),
            (Lint::Starvation, left_behind(grammar, filter, task.cross_check, budget)),
        ],
        (Verdict::Proved(_), Property::Deadlock) => {
            let everybody = Goal::deadlock(grammar.system()).somebody.unwrap_or_default();
            vec![(Lint::TrivialDeadlock, trivial_deadlock(grammar, &everybody))]
        }
        _ => Vec::new(),
    };
    let name = &task.name;
    let warn = |(lint, clause): (Lint, Option<String>)| {
        Some(Warning::of_check(lint, name, task.location, format!("`{name}` {}", clause?)))
    };
    found.into_iter().filter_map(warn).collect()
}
