//! No prover proves a check that has a bug, even when the explicit search does not get there first.
//!
//! A small bug is usually found before a prover has had its say, and that would hide a false proof.
//! So each instance gets bystanders, which change no verdict but multiply its markings.

use std::time::Duration;

use cl_core::system::System;
use cl_solver::{Engine, Invariants, Verdict};
use cl_testkit::naive::Model;
use cl_testkit::spec::{Atom, ComponentType, Filter, Final, Move};
use cl_testkit::{Spec, seeds};

use crate::case::{Case, query};
use crate::truth::Truth;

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

#[test]
fn a_bug_among_bystanders_is_never_proved_away() {
    let mut bugs = 0;
    for case in seeds(30).map(Case::design) {
        let text = with_bystanders(case.spec.clone()).to_string();
        let system = System::parse(&text).unwrap_or_else(|errors| panic!("{errors}\n{case}"));
        for check in 0..case.spec.checks.len() {
            if !Truth::new(&case, check, &Model::of_check(&case.spec, check)).has_bug {
                continue;
            }
            bugs += 1;
            let query = query(&system, check).symmetry(false).cross_check(0);
            let query = query.timeout(Duration::from_millis(30));
            let others =
                [query.clone().invariants(Invariants::Lemmas), query.clone().engine(Engine::Wsks)];
            for report in others.iter().chain([&query]).map(|query| query.verify()) {
                assert!(
                    !matches!(report.verdict(), Verdict::Proved(_)),
                    "{report}\n{case}\n{text}"
                );
            }
        }
    }
    println!("{bugs} bugs");
    assert!(bugs > 0 || seeds(30).count() < 20);
}
