//! The prover alone, with no search beside it that could hide a false proof behind a bug.

use cl_core::system::System;

use super::*;
use crate::prover::Event;
use crate::query::Query;
use crate::verify::family::Claims;
use crate::verify::tables::Tables;

/// Enough for each plan to be tried.
const WORK: u64 = 6_000_000;

fn proves(prover: Result<Option<Box<dyn Prover + '_>>, Exhausted>) -> bool {
    let Ok(Some(mut prover)) = prover else { return false };
    loop {
        match prover.step() {
            Ok(Event::Proved(_)) => return true,
            Ok(Event::Disagreed(disagreement)) => panic!("{disagreement}"),
            Ok(Event::Stuck(_)) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// Each check of liveness in the corpus that has this verdict.
fn checks(verdict: &str) -> Vec<(String, Task)> {
    let rows = cl_testkit::corpus::expected().into_iter();
    let rows = rows.filter(|row| row.verdict == verdict && row.least.is_none());
    let rows = rows.filter(|row| row.file.starts_with("live/") || row.file.starts_with("any/"));
    let tasks = rows.map(|row| {
        let system = System::parse(&row.spec()).unwrap();
        (row.name(), Query::of_check(&system, &row.check).unwrap().work(WORK).task)
    });
    tasks.filter(|(_, task)| task.is_liveness()).collect()
}

fn proves_on_tables(task: &Task) -> bool {
    let budget = &task.budget();
    let Ok(Tables { task, grammars, .. }) = &Tables::new(task.clone(), budget) else {
        panic!("`{}` has no tables", task.name);
    };
    proves(start(&grammars.plain, task, &Claims { grammars, task, budget }, budget))
}

#[test]
fn no_false_check_of_the_corpus_is_proved() {
    let checks = checks("violated");
    assert!(checks.len() >= 35, "{}", checks.len());
    for (name, task) in checks {
        assert!(task.ranged().is_some() || !proves_on_tables(&task), "{name}");
        assert!(!proves(start_with_numbers(&task, &task.budget())), "{name}, with numbers");
    }
}

#[test]
fn the_same_harness_proves_true_checks() {
    let mut checks = checks("proved");
    checks.retain(|(name, _)| {
        name.starts_with("live/fairness.cl") || name.starts_with("live/peterson.cl")
    });
    assert_eq!(checks.len(), 7);
    for (name, task) in checks {
        assert!(proves_on_tables(&task), "{name}");
    }
}
