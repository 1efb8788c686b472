//! No proof where the interpreter finds a bug, each such bug found, and each trace a real one.
//!
//! A check that must end gets all the time it wants. Any other may be unknown and is cut short, so
//! a loaded machine makes these tests weaker, and never makes them fail.

use std::collections::BTreeMap;
use std::panic::catch_unwind;
use std::time::Duration;

use cl_core::family::Family;
use cl_solver::{Engine, Invariants, Query, Report, Verdict};
use cl_testkit::naive::Model;
use cl_testkit::seeds;

use crate::case::{Case, query};
use crate::lemmas;
use crate::truth::Truth;

const PATIENT: Duration = Duration::from_secs(120);
const HASTY: Duration = Duration::from_millis(20);

type Options = fn(Query) -> Query;

/// Verifies every check of a spec with each of these options, and judges each verdict.
///
/// `patience` is the time for a check that has a bug.
fn reports(case: Case, options: &[Options], patience: Duration) -> Vec<Report> {
    let Some((case, system)) = case.accepted() else { return Vec::new() };
    let mut reports = Vec::new();
    for check in 0..case.spec.checks.len() {
        let model = Model::of_check(&case.spec, check);
        let truth = Truth::new(&case, check, &model);
        let timeout = if truth.has_bug { patience } else { HASTY };
        for (number, options) in options.iter().enumerate() {
            let query = options(query(&system, check).cross_check(0).timeout(timeout));
            let report = query.try_verify().unwrap_or_else(|e| panic!("check{check}: {e}\n{case}"));
            let judged = truth.judge(report.verdict(), timeout < PATIENT);
            if let Err(fault) = judged.and_then(|()| lemmas::judge(&report, &truth)) {
                panic!("{fault}, but with options {number}\n{report}\n{case}");
            }
            reports.push(report);
        }
    }
    reports
}

/// Runs all cases, prints what came of them, and expects both proofs and bugs of a long run.
///
/// A long run is worth more if it goes on past a failure, so it stops only at the tenth.
fn agree_within(
    patience: Duration,
    kind: fn(u64) -> Case,
    cases: u64,
    options: &[Options],
) -> BTreeMap<String, usize> {
    let (mut tally, mut failed) = (BTreeMap::new(), Vec::new());
    let reports = seeds(cases).map_while(|seed| {
        let reports = catch_unwind(|| reports(kind(seed), options, patience));
        failed.extend(reports.is_err().then_some(seed));
        (failed.len() < 10).then(|| reports.unwrap_or_default())
    });
    for report in reports.flatten() {
        let mut names = vec!["verdicts".to_owned(), report.verdict().as_str().to_owned()];
        match report.verdict() {
            Verdict::Proved(proof) => {
                names.extend(proof.families().iter().map(|family| format!("{family:?}")));
                names.extend((!proof.lemmas().is_empty()).then(|| "by lemmas".into()));
                names.extend((!proof.families().is_empty()).then(|| "by invariants".into()));
            }
            Verdict::Violated(bug) if bug.steps().len() > 1 => {
                names.push("two steps or more".into())
            }
            _ => {}
        }
        names.extend((report.cross_check().z3_instances() > 0).then(|| "seen by z3".into()));
        names.into_iter().for_each(|name| *tally.entry(name).or_default() += 1);
    }
    println!("{tally:?}");
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    let both = tally.contains_key("proved") && tally.contains_key("violated");
    assert!(both || seeds(cases).count() < 20, "{tally:?}");
    tally
}

fn agree(kind: fn(u64) -> Case, cases: u64, options: &[Options]) -> BTreeMap<String, usize> {
    agree_within(PATIENT, kind, cases, options)
}

#[test]
fn with_all_invariants() {
    agree(Case::plain, 600, &[|query| query]);
}

#[test]
fn with_the_papers_invariants() {
    agree(Case::plain, 100, &[|query| query.invariants(Invariants::Paper)]);
}

#[test]
fn with_lemmas_alone() {
    agree(Case::plain, 100, &[|query| query.invariants(Invariants::Lemmas)]);
}

#[test]
fn with_the_search_alone() {
    agree(Case::plain, 100, &[|query| query.invariants(Invariants::None)]);
}

#[test]
fn with_the_cross_check() {
    let tally = agree(Case::plain, 50, &[|query| query.cross_check(3)]);
    assert_eq!(tally.contains_key("seen by z3"), cl_solver::Z3_BUILT_IN);
}

#[test]
fn designs_with_and_without_symmetry() {
    agree(Case::design, 60, &[|query| query, |query| query.symmetry(false)]);
}

#[test]
fn designs_with_each_choice_of_invariants() {
    let options: [Options; 3] = [
        |query| query.invariants(Invariants::Lemmas),
        |query| query.invariants(Invariants::Paper),
        |query| query.invariants(Invariants::None),
    ];
    let tally = agree(Case::design, 25, &options);
    assert!(tally.contains_key("by lemmas") || seeds(25).count() < 25);
}

#[test]
fn designs_with_the_wsks_engine() {
    // This engine goes first and cannot pause, so a large formula would use up all patience.
    agree_within(10 * HASTY, Case::design, 20, &[|query| query.engine(Engine::Wsks)]);
}

#[test]
fn designs_cross_checked() {
    let tally = agree(Case::design, 20, &[|query| query.cross_check(3)]);
    assert_eq!(tally.contains_key("seen by z3"), cl_solver::Z3_BUILT_IN);
}

#[test]
fn lemmas_may_speak_of_an_order_that_the_spec_does_not() {
    for seed in [300_548, 300_926] {
        let patient: Options = |query| query.invariants(Invariants::Lemmas).timeout(PATIENT);
        let report = reports(Case::hard(seed), &[patient], PATIENT).remove(0);
        assert!(
            report.assert_proved().lemmas().iter().any(|text| text.contains(" < ")),
            "{report}"
        );
    }
}

#[test]
fn hard_properties() {
    agree(Case::hard, 30, &[|query| query, |query| query.invariants(Invariants::Lemmas)]);
}

#[test]
fn every_family_is_used_in_some_proof() {
    // One more whole component makes an even set odd, and odd sets are tried first.
    let mut unused = Family::ALL.to_vec();
    unused.retain(|&family| family != Family::Even);
    for report in (0..10_000).flat_map(|seed| reports(Case::plain(seed), &[|query| query], PATIENT))
    {
        if let Verdict::Proved(proof) = report.verdict() {
            unused.retain(|family| !proof.families().contains(family));
        }
        if unused.is_empty() {
            return;
        }
    }
    panic!("no proof used {unused:?}");
}
