//! From a query to its report: normalise, decide, and check the verdict a second way.

mod by_firings;
mod by_lemmas;
mod by_limit;
mod by_numbers;
mod by_sets;
mod by_wsks;
mod family;
mod hint;
mod portfolio;
mod reduction;
mod schedule;
mod searches;
mod tables;

use cl_core::check::warn_if_vacuous;

use self::family::Wanted;
use self::schedule::Decision;
use self::tables::Grammars;
use crate::budget::Budget;
use crate::cross_check::{beside_cross_check, cross_check};
use crate::options::Task;
use crate::report::{CrossCheck, Disagreement, Reason, Report, Unknown, Verdict};
use crate::slips;

pub(crate) fn verify(task: &Task) -> Result<Report, Disagreement> {
    let budget = task.budget();
    let mut report = match Grammars::new(task, &budget) {
        Ok(grammars) => one_choice(&grammars, task, &budget)?,
        Err(reason) => report(task, Decision::unknown(reason), &budget),
    };
    report.elapsed = budget.elapsed();
    Ok(report)
}

fn one_choice(grammars: &Grammars, task: &Task, budget: &Budget) -> Result<Report, Disagreement> {
    let grammar = &grammars.plain;
    let share = beside_cross_check(budget, task.cross_check);
    let mut report =
        report(task, family::decide(grammars, task, Wanted::Smallest, &share)?, budget);
    report.greatest_size = grammar.greatest_size();

    let (budget, verdict) = (&budget.with_any_work(), &report.verdict);
    let (checked, markings) =
        cross_check(grammar, &task.property, task.symmetry, verdict, task.cross_check, budget)?;
    report.system = warn_if_vacuous(grammar, &task.name, &task.property, &task.callers)
        .and_warnings(slips::warnings(grammar, task, verdict, budget));
    report.cross_check = checked;
    report.markings += markings;
    Ok(report)
}

/// The report of a decision that has just been made, before its cross-check.
fn report(task: &Task, decision: Decision, budget: &Budget) -> Report {
    let Decision { mut verdict, polish, markings, rounds } = decision;
    // A meter may count past the limit before it next looks. A proof that did so does not stand,
    // so that the work in a report is exactly the least budget that gives its verdict.
    if let (Verdict::Proved(_), Err(end)) = (&verdict, budget.check_work()) {
        verdict = Verdict::Unknown(Unknown::new(Reason::Budget(end)));
    }
    Report {
        system: task.system.clone(),
        name: task.name.clone(),
        expected: task.expected,
        property: task.property.clone(),
        invariants: task.invariants,
        greatest_size: None,
        verdict,
        elapsed: budget.elapsed(),
        work: budget.work() - polish,
        markings,
        rounds,
        cross_check: CrossCheck::default(),
    }
}
