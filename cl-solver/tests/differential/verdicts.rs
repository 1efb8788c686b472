//! No proof where the interpreter finds a bug, each such bug found, and each trace a real one.

use cl_core::family::Family;
use cl_solver::{Engine, Invariants, Verdict};
use cl_testkit::seeds;

use crate::case::Case;
use crate::tally::{HASTY, Options, PATIENT, agree, agree_within, reports};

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
    assert_eq!(tally.has("seen by z3"), cl_solver::Z3_BUILT_IN);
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
    assert!(tally.has("by lemmas") || seeds(25).count() < 25);
}

#[test]
fn designs_with_the_wsks_engine() {
    // This engine goes first and cannot pause, so a large formula would use up all patience.
    agree_within(10 * HASTY, Case::design, 20, &[|query| query.engine(Engine::Wsks)]);
}

#[test]
fn designs_cross_checked() {
    let tally = agree(Case::design, 20, &[|query| query.cross_check(3)]);
    assert_eq!(tally.has("seen by z3"), cl_solver::Z3_BUILT_IN);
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
    for (report, _) in
        (0..10_000).flat_map(|seed| reports(Case::plain(seed), &[|query| query], PATIENT))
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
