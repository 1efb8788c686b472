//! Checks of liveness: no proof where the interpreter finds a fair run, and each lasso a fair one.

use cl_testkit::seeds;

use crate::case::Case;
use crate::tally::agree;

#[test]
fn verdicts_agree() {
    let tally = agree(Case::liveness, 40, &[|query| query]);
    let is_varied = tally.has("loops") && tally.has("rests") && tally.has("prover limit");
    assert!(is_varied || seeds(40).count() < 40);
}

#[test]
fn without_symmetry() {
    agree(Case::liveness, 10, &[|query| query.symmetry(false)]);
}

#[test]
fn cross_checked() {
    let tally = agree(Case::liveness, 10, &[|query| query.cross_check(3)]);
    assert_eq!(tally.has("seen by z3"), cl_solver::Z3_BUILT_IN);
}
