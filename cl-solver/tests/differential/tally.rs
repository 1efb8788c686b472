//! Verifies the checks of random specs, judges each verdict, and counts what came of them.
//!
//! A check with a known bug gets all the work that it wants. Any other may be unknown, and is cut
//! short. Both limits count work, so every machine gets the same verdicts.

use std::collections::BTreeMap;
use std::panic::catch_unwind;

use cl_solver::{Query, Report, Verdict};
use cl_testkit::naive::Outcome;
use cl_testkit::{seeds, setting};

use crate::case::{Case, query};
use crate::truth::Truth;

/// About 20 seconds in a release build, which no bug that the interpreter finds should need.
pub const PATIENT: u64 = 2_000_000_000;
/// About 20 milliseconds.
pub const HASTY: u64 = 2_000_000;
/// A long run is worth more if it goes on past a failure, so it stops only after so many.
const FAILURES: usize = 10;

pub type Options = fn(Query) -> Query;

/// Verifies every check of a spec with each of these options, and judges each verdict. Each report
/// comes with whether its check holds of the small instances, and not vacuously.
///
/// `patience` is the work for a check that has a bug.
pub fn reports(case: Case, options: &[Options], patience: u64) -> Vec<(Report, bool)> {
    let Some((case, system)) = case.accepted() else { return Vec::new() };
    let mut reports = Vec::new();
    for check in 0..case.spec.checks.len() {
        let choices = case.choices(check);
        let truth = Truth::new(&case, check, &choices);
        let work =
            if truth.must_be_found() { patience } else { setting("CL_WORK").unwrap_or(HASTY) };
        for (number, options) in options.iter().enumerate() {
            let query = options(query(&system, check).cross_check(0).work(work));
            let report = query.try_verify().unwrap_or_else(|e| panic!("check{check}: {e}\n{case}"));
            if let Err(fault) = truth.judge(report.verdict(), work < PATIENT) {
                panic!("{fault}, but with options {number}\n{report}\n{case}");
            }
            reports.push((report, truth.outcome != Outcome::Vacuous && !truth.rules_out_a_proof()));
        }
    }
    reports
}

/// What came of a run.
#[derive(Default)]
pub struct Tally {
    /// How many reports there are of each kind.
    counts: BTreeMap<String, usize>,
    /// The checks in which neither side finds a bug, and that do not hold vacuously.
    true_checks: usize,
    /// Those of them that are unknown, each as its seed and name.
    unknown: Vec<String>,
}

impl Tally {
    pub fn has(&self, kind: &str) -> bool {
        self.counts.contains_key(kind)
    }

    fn add(&mut self, seed: u64, report: &Report, holds: bool) {
        let mut kinds = vec!["verdicts".to_owned(), report.verdict().as_str().to_owned()];
        match report.verdict() {
            Verdict::Proved(proof) => {
                kinds.push(format!("prover {}", proof.prover()));
                kinds.extend(proof.families().iter().map(|family| format!("{family:?}")));
                kinds.extend((!proof.lemmas().is_empty()).then(|| "by lemmas".into()));
                kinds.extend((!proof.families().is_empty()).then(|| "by invariants".into()));
                self.true_checks += usize::from(holds);
            }
            Verdict::Violated(bug) => {
                let steps = bug.steps().len();
                kinds.extend((steps > 1).then(|| "two steps or more".into()));
                kinds.extend(
                    bug.loop_from().map(|at| if at < steps { "loops" } else { "rests" }.into()),
                );
            }
            Verdict::Unknown(_) if holds => {
                self.true_checks += 1;
                self.unknown.push(format!("{seed}:{}", report.name()));
            }
            Verdict::Unknown(_) => {}
        }
        kinds.extend((report.cross_check().z3_instances() > 0).then(|| "seen by z3".into()));
        kinds.into_iter().for_each(|kind| *self.counts.entry(kind).or_default() += 1);
    }

    fn print(&self) {
        let (unknown, all) = (self.unknown.len(), self.true_checks);
        let percent = 100.0 * unknown as f64 / all.max(1) as f64;
        println!("{:?}", self.counts);
        println!(
            "Of {all} checks that hold, and not vacuously, {unknown} are unknown: {percent:.1}%"
        );
        println!("The first of them: {}", self.unknown[..unknown.min(40)].join(" "));
    }
}

/// Runs all cases, prints what came of them, and expects both proofs and bugs of a long run.
pub fn agree_within(
    patience: u64,
    kind: fn(u64) -> Case,
    cases: u64,
    options: &[Options],
) -> Tally {
    let (mut tally, mut failed) = (Tally::default(), Vec::new());
    for seed in seeds(cases) {
        match catch_unwind(|| reports(kind(seed), options, patience)) {
            Ok(reports) => {
                reports.iter().for_each(|(report, holds)| tally.add(seed, report, *holds))
            }
            Err(_) => failed.push(seed),
        }
        if failed.len() == FAILURES {
            break;
        }
    }
    tally.print();
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    assert!((tally.has("proved") && tally.has("violated")) || seeds(cases).count() < 20);
    tally
}

pub fn agree(kind: fn(u64) -> Case, cases: u64, options: &[Options]) -> Tally {
    agree_within(PATIENT, kind, cases, options)
}
