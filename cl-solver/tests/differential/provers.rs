//! No prover proves a check that has a bug, even when the explicit search does not get there first.
//!
//! A small bug is usually found before a prover has had its say, and that would hide a false proof.
//! So each instance gets bystanders, which change no verdict but multiply its markings.

use cl_core::system::System;
use cl_solver::{Engine, Invariants, Verdict};
use cl_testkit::spec::{Atom, ComponentType, Filter, Final, Move};
use cl_testkit::{Spec, seeds, setting};

use crate::case::{Case, query};
use crate::tally::Options;
use crate::truth::Truth;

/// The work for each check: about 30 ms, in which the provers have had many turns.
const WORK: u64 = 3_000_000;

/// The spec with components that each take one step alone, and are always final.
fn with_bystanders(mut spec: Spec) -> Spec {
    let ty = spec.components.len();
    spec.components.push(ComponentType {
        states: 2,
        variables: Vec::new(),
        finals: vec![Final { states: vec![0, 1], guard: None }],
        moves: vec![Move::plain(0, None, 1)],
    });
    for _ in 0..24 {
        let var = spec.sentence.variable(ty);
        spec.sentence.atoms.push(Atom::Component(var, Filter::plain(ty, vec![0])));
    }
    spec
}

fn assert_no_bug_is_proved_away(kind: fn(u64) -> Case, cases: u64, options: &[Options]) {
    let (mut bugs, work) = (0, setting("CL_WORK").unwrap_or(WORK));
    for case in seeds(cases).map(kind) {
        let text = with_bystanders(case.spec.clone()).to_string();
        let system = System::parse(&text).unwrap_or_else(|errors| panic!("{errors}\n{case}"));
        for check in 0..case.spec.checks.len() {
            if !Truth::new(&case, check, &case.choices(check)).rules_out_a_proof() {
                continue;
            }
            bugs += 1;
            for options in options {
                let report =
                    options(query(&system, check).symmetry(false).cross_check(0).work(work))
                        .verify();
                assert!(
                    !matches!(report.verdict(), Verdict::Proved(_)),
                    "{report}\n{case}\n{text}"
                );
            }
        }
    }
    println!("{bugs} bugs");
    assert!(bugs > 0 || seeds(cases).count() < 10);
}

#[test]
fn a_bug_among_bystanders_is_never_proved_away() {
    let options: [Options; 3] = [
        |query| query,
        |query| query.invariants(Invariants::Lemmas),
        |query| query.engine(Engine::Wsks),
    ];
    assert_no_bug_is_proved_away(Case::design, 30, &options);
}

#[test]
fn nor_is_a_bug_of_liveness() {
    assert_no_bug_is_proved_away(Case::liveness, 20, &[|query| query]);
}

#[test]
fn nor_is_a_bug_with_numbers() {
    assert_no_bug_is_proved_away(Case::numbers, 20, &[|query| query]);
}
