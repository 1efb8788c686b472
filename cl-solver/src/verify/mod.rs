//! From a query to its report: make the tables, decide, and check the verdict a second way.

mod by_cases;
mod by_firings;
mod by_lemmas;
mod by_limit;
mod by_numbers;
mod by_sets;
mod by_wsks;
mod choices;
mod family;
mod hint;
mod portfolio;
mod ranged;
mod reduction;
mod schedule;
mod searches;
mod tables;

use cl_core::check::warn_if_vacuous;

use self::family::Wanted;
use self::schedule::Decision;
use self::tables::Tables;
use crate::budget::Budget;
use crate::cross_check::{beside_cross_check, cross_check};
use crate::options::Task;
use crate::report::{CrossCheck, Disagreement, Reason, Report, Unknown, Verdict};
use crate::warnings;

pub(crate) fn verify(task: &Task) -> Result<Report, Disagreement> {
    let budget = task.budget();
    let mut report = match (by_wsks::refusal(task), task.ranged()) {
        (Some(reason), _) => report(task, Decision::unknown(reason), &budget),
        (None, Some(check)) => ranged::verify(task, check, &budget)?,
        (None, None) => match Tables::new(task.clone(), &budget) {
            Ok(tables) => one_choice(&tables, task, &budget)?,
            Err(reason) => report(task, Decision::unknown(reason), &budget),
        },
    };
    report.elapsed = budget.elapsed();
    Ok(report)
}

fn one_choice(tables: &Tables, written: &Task, budget: &Budget) -> Result<Report, Disagreement> {
    let Tables { task, grammars, .. } = tables;
    let (grammar, share) = (&grammars.plain, beside_cross_check(budget, task.cross_check));
    let decision = reduction::decide(grammars, task, Wanted::Smallest, &share)?;
    let mut report = report(written, decision, budget);
    report.greatest_size = grammar.greatest_size();

    let (property, sizes) = (&task.property, task.cross_check);
    let (checked, markings) =
        cross_check(grammar, property, task.symmetry, &report.verdict, sizes, budget)?;
    report.cross_check = checked;
    report.markings += markings;
    if !task.is_liveness() {
        report.system = warn_if_vacuous(grammar, &task.name, property, &task.callers);
    }
    finish(report, tables, budget)
}

/// Takes a bug back to the spec as it is written, and adds the warnings that the verdict calls for.
fn finish(mut report: Report, tables: &Tables, budget: &Budget) -> Result<Report, Disagreement> {
    let (grammar, budget) = (&tables.grammars.plain, budget.with_any_work());
    let warnings = warnings::of_verdict(grammar, &tables.task, &report.verdict, &budget);
    report.system = report.system.and_warnings(warnings);
    if let Verdict::Violated(bug) = report.verdict {
        report.verdict = Verdict::Violated(tables.as_written(bug)?);
    }
    Ok(report)
}

/// The report of a decision that has just been made, before its cross-check.
fn report(task: &Task, decision: Decision, budget: &Budget) -> Report {
    let Decision { mut verdict, shortening_work, markings, rounds } = decision;
    // A meter may count past the limit before it next looks. A proof that did so does not stand,
    // so that the work in a report is exactly the least budget that gives its verdict.
    if let (Verdict::Proved(_), Err(end)) = (&verdict, budget.check_work()) {
        verdict = Verdict::Unknown(Unknown::new(Reason::Budget(end)));
    }
    Report {
        system: task.system.clone(),
        name: task.name.clone(),
        expected: task.expected,
        denies_warnings: task.denies_warnings,
        property: task.property.clone(),
        ranges: task.ranged().map(|check| check.with.clone()),
        invariants: task.invariants,
        greatest_size: None,
        verdict,
        elapsed: budget.elapsed(),
        work: budget.work() - shortening_work,
        markings,
        rounds,
        cross_check: CrossCheck::default(),
    }
}
