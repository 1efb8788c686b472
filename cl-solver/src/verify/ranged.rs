//! Decides a check for every choice of its ranged constants, and cross-checks the least ones.

use cl_core::system::symbolic::{self, Choice};

use super::choices::ChoiceSearch;
use super::tables::{Lack, Tables};
use super::{finish, portfolio, report, schedule};
use crate::budget::Budget;
use crate::cross_check::{Claim, beside_cross_check, cross_check};
use crate::options::Task;
use crate::report::{Disagreement, Reason, Report, Unknown, Verdict};
use crate::tuning::choices::{CROSS_CHECK_LOOKS_AT, CROSS_CHECK_TABLES, CROSS_CHECKED};

pub(super) fn verify(
    task: &Task,
    check: &symbolic::Check,
    budget: &Budget,
) -> Result<Report, Disagreement> {
    let share = beside_cross_check(budget, task.cross_check);
    let mut search = ChoiceSearch::new(task, check, &share);
    let decision = schedule::decide(portfolio::for_ranges(task, &share), &mut search, &share)?;
    let mut report = report(task, decision, budget);
    if let Some(flaw) = search.flaw() {
        void_proof(&mut report, flaw);
    }
    let of_bug = search.tables.take();
    drop(search);

    let (mut least, mut looked_at, mut allowance) = (None, 0, CROSS_CHECK_TABLES);
    let wanted = if task.cross_check == 0 { 0 } else { CROSS_CHECK_LOOKS_AT };
    for choice in check.choices().take(wanted).map_while(Result::ok) {
        if of_bug.as_ref().is_some_and(|tables| tables.choice == choice) {
            continue;
        }
        let (before, share) = (budget.work(), budget.with_any_work().within_work(allowance));
        let tables = Tables::of_choice(task, check, &choice, &share);
        allowance = allowance.saturating_sub(budget.work() - before);
        let tables = match tables {
            Ok(Ok(tables)) => tables,
            Ok(Err(Lack::NoInstance)) => continue,
            Ok(Err(Lack::IllFormed(flaw))) => {
                void_proof(&mut report, &flaw);
                continue;
            }
            Ok(Err(Lack::TooLarge(_))) | Err(_) => {
                report.cross_check.cut_short = true;
                break;
            }
        };
        cross_check_one(&mut report, &tables, of_bug.as_ref().map(|bug| &bug.choice), budget)?;
        least.get_or_insert(tables);
        looked_at += 1;
        if looked_at == CROSS_CHECKED {
            break;
        }
    }
    let Some(tables) = of_bug else {
        return match least {
            Some(tables) => finish(report, &tables, budget),
            None => Ok(report),
        };
    };
    cross_check_one(&mut report, &tables, Some(&tables.choice), budget)?;
    (report.system, report.property) = tables.written();
    if let Verdict::Violated(bug) = &mut report.verdict {
        bug.constants = task.system.symbolic().named(check, &tables.choice);
    }
    finish(report, &tables, budget)
}

fn cross_check_one(
    report: &mut Report,
    tables: &Tables,
    of_bug: Option<&Choice>,
    budget: &Budget,
) -> Result<(), Disagreement> {
    let mut claim = Claim::from(&report.verdict);
    // The claim's bound counts the ranged constants too, and the cross-check counts only components.
    if claim.right_below > 0 && claim.right_below < usize::MAX {
        let size = claim.right_below.saturating_add(of_bug.map_or(0, super::tables::weight));
        claim.right_below = size.saturating_sub(tables.weight());
    }
    claim.bug = claim.bug.filter(|_| of_bug == Some(&tables.choice));
    let Task { property, symmetry, cross_check: sizes, .. } = &tables.task;
    let (checked, markings) =
        cross_check(&tables.grammars.plain, property, *symmetry, claim, *sizes, budget)?;
    report.cross_check.add(&checked);
    report.markings += markings;
    Ok(())
}

/// No proof stands if the spec would be refused for one of the choices. The front end can be
/// stricter than a prover, as when it judges a division beside a count without its guard.
fn void_proof(report: &mut Report, flaw: &str) {
    if let Verdict::Proved(_) = report.verdict {
        report.verdict = Verdict::Unknown(Unknown::new(Reason::OutOfReach(flaw.to_owned())));
    }
}
