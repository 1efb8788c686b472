//! Every report and export, on random designs.

use cl_core::grammar::Grammar;
use cl_core::instance::Semantics;
use cl_core::system::{Property, System};
use cl_solver::{Budget, Counterexample, simulate};
use cl_testkit::{Rng, random_design, seeds};

use crate::support::*;

/// Those who are blamed are to blame, and each who is said to lack a move does lack it.
fn assert_diagnosis_is_true(bug: &Counterexample, property: &Property, text: &str) {
    let (instance, end, diagnosis) = (bug.instance(), bug.local_end(), bug.diagnosis(property));
    let (semantics, blamed) = (Semantics::new(instance), &diagnosis.culprits);
    match property {
        Property::Deadlock => {
            assert!(!blamed.is_empty(), "{text}");
            assert!(blamed.iter().all(|&c| !semantics.is_final(&end, c)), "{text}");
        }
        Property::DeadlockOf(filter) => {
            let frozen = semantics.frozen(&end);
            assert!(blamed.iter().all(|&c| frozen[c]), "{text}");
            assert!(
                semantics.victims(filter, &end, &frozen).iter().any(|c| blamed.contains(c)),
                "{text}"
            );
        }
        _ => {
            assert!(bug.witness().unwrap().components.iter().all(|c| blamed.contains(c)), "{text}");
        }
    }
    let notes = diagnosis.findings.iter().flat_map(|f| &f.rows).flat_map(|row| &row.notes);
    for note in notes {
        for (c, &local) in end.iter().enumerate() {
            let ty = instance.components()[c].ty;
            let behaviour = &instance.system()[ty].behaviour;
            let labels = (0..behaviour.labels().len()).map(cl_core::system::LabelId::new);
            for label in labels.filter(|&label| !behaviour.moves_from(label, local).is_empty()) {
                let (who, port) =
                    (instance.local_name(&[c], local), instance.system().label_text(ty, label));
                assert!(
                    !format!("{note} ").contains(&format!(" {who} cannot {port} ")),
                    "{note}\n{text}"
                );
            }
        }
    }
}

#[test]
fn what_is_said_of_a_bad_marking_is_true() {
    let mut explained = 0;
    for seed in seeds(50) {
        let (text, mut rng) = (random_design(seed).to_string(), Rng::new(seed));
        let system = System::parse(&text).unwrap();
        for check in system.checks() {
            let grammar = Grammar::of_check(&system, check).unwrap();
            for tree in grammar.trees().step_by(3).take(2) {
                let instance = tree.unwrap().instance(&grammar);
                let run = simulate(instance, &check.property, 12, &Budget::default(), &mut |n| {
                    rng.below(n)
                });
                let context = format!("{run}\n{text}");
                if let Some(bug) = run.violation() {
                    assert_diagnosis_is_true(bug, &check.property, &context);
                    explained += 1;
                }
            }
        }
    }
    assert!(explained > 60, "{explained}");
}

#[test]
fn every_format_is_well_formed() {
    let scratch = Scratch::new();
    for seed in seeds(12) {
        let text = random_design(seed).to_string();
        let (file, page) = (scratch.file("a.cl", &text), scratch.path("a.html"));
        let flags = ["--timeout", "0.1", "--cross-check", "0", "--json", "--html", &page];
        let ran = cl_verify(&[&["check", &file], &flags[..]].concat());
        assert!([0, 1, 3].contains(&ran.code), "{ran:?}\n{text}");
        let (checks, page) = (ran.json()["checks"].take(), std::fs::read_to_string(page).unwrap());
        let bugs = checks.as_array().unwrap().iter().filter(|check| check["verdict"] == "violated");
        assert_eq!(page.matches("data-trace=").count(), bugs.count(), "{text}");
        assert!(!page.contains("NaN"), "{text}");

        let export =
            |to| cl_verify(&["export", &file, "--only", "check0", "--to", to]).exits(0).stdout;
        roxmltree::Document::parse(&export("pnml")).unwrap();
        let Some(mut dot) = tool(&["dot"], &["-V"]) else { continue };
        let drawn = Ran::of(dot.args(["-Tsvg", &scratch.file("a.dot", export("dot"))])).exits(0);
        assert_eq!(drawn.stderr, "", "{text}");
    }
}
