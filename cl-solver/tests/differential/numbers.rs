//! Checks with ranged constants and counts: no proof where some choice has a bug or leaves a range,
//! each bug in its least size, and each printed lemma true.

use cl_testkit::seeds;

use crate::case::Case;
use crate::tally::agree;

#[test]
fn verdicts_agree() {
    let tally = agree(Case::numbers, 40, &[|query| query]);
    assert!((tally.has("prover numbers") && tally.has("by lemmas")) || seeds(40).count() < 40);
}

#[test]
fn without_symmetry() {
    agree(Case::numbers, 10, &[|query| query.symmetry(false)]);
}

#[test]
fn cross_checked() {
    let tally = agree(Case::numbers, 10, &[|query| query.cross_check(3)]);
    assert_eq!(tally.has("seen by z3"), cl_solver::Z3_BUILT_IN);
}
