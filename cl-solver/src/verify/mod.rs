//! From a query to its report: normalise, decide, and check the verdict a second way.

mod by_lemmas;
mod by_sets;
mod by_wsks;
mod normal_form;
mod portfolio;
mod reduction;
mod searches;
mod turns;

use cl_core::check::warn_if_vacuous;
use cl_core::grammar::Grammar;

use self::normal_form::normal_form;

use self::portfolio::Grammars;
use self::turns::{Decision, decide};
use crate::budget::Budget;
use crate::cross_check::{beside_cross_check, check_lemmas, cross_check};
use crate::options::Task;
use crate::report::{CrossCheck, Disagreement, Reason, Report, Unknown, Verdict};
use crate::slips;

pub(crate) fn verify(task: &Task) -> Result<Report, Disagreement> {
    let budget = task.budget();
    let grammar = normal_form(task, task.system.uses_order(), &budget);
    let mut system = match &grammar {
        Ok(grammar) => warn_if_vacuous(grammar, &task.name, &task.property, &task.callers),
        Err(_) => task.system.clone(),
    };
    let greatest_size = grammar.as_ref().ok().and_then(Grammar::greatest_size);
    let (decision, (cross_check, more_markings)) = match grammar {
        Ok(grammar) => {
            let share = beside_cross_check(&budget, task.cross_check);
            let grammars = Grammars::new(&grammar, task, &share);
            let mut decision = decide(&grammars, task, &share, greatest_size.is_some());
            decision.verdict = with_checked_lemmas(decision.verdict, &grammars, task, &budget)?;
            let budget = budget.with_any_work();
            let (property, sizes) = (&task.property, task.cross_check);
            let checked =
                cross_check(&grammar, property, task.symmetry, &decision.verdict, sizes, &budget)?;
            system =
                system.and_warnings(slips::warnings(&grammar, task, &decision.verdict, &budget));
            (decision, checked)
        }
        Err(reason) => {
            let unknown = Unknown::new(reason);
            let decision = Decision { verdict: Verdict::Unknown(unknown), markings: 0, rounds: 0 };
            (decision, (CrossCheck::default(), 0))
        }
    };
    Ok(Report {
        system,
        name: task.name.clone(),
        expected: task.expected,
        property: task.property.clone(),
        invariants: task.invariants,
        greatest_size,
        verdict: decision.verdict,
        elapsed: budget.elapsed(),
        markings: decision.markings + more_markings,
        rounds: decision.rounds,
        cross_check,
    })
}

/// No proof by lemmas is reported before the checker has passed it.
fn with_checked_lemmas(
    verdict: Verdict,
    grammars: &Grammars,
    task: &Task,
    budget: &Budget,
) -> Result<Verdict, Disagreement> {
    let proof = match &verdict {
        Verdict::Proved(proof) if !proof.excluded.is_empty() => proof,
        _ => return Ok(verdict),
    };
    match check_lemmas(
        grammars.plain,
        || grammars.ordered(),
        &proof.lemmas,
        &proof.excluded,
        task.reader,
        budget,
    ) {
        Ok(None) => Ok(verdict),
        Ok(Some(fault)) => Err(Disagreement {
            sides: [
                "the search for lemmas proved the check".into(),
                format!("the checker found that {fault}"),
            ],
        }),
        Err(exhausted) => Ok(Verdict::Unknown(Unknown::new(Reason::Budget(exhausted)))),
    }
}
