//! Wrong certificates are planted, and must be refused.

use cl_testkit::Rng;

use super::{Validity, check, validity};
use crate::arithmetic::tests::{Problem, meter};
use crate::arithmetic::{Answer, Certificate, Formula, Formulas, Inference, Rule, Solver};

fn accepts(formulas: &Formulas, refuted: &[Formula], steps: &[(&[Formula], Rule)]) -> bool {
    let step = |(clause, rule): &(&[Formula], Rule)| Inference {
        clause: clause.to_vec(),
        rule: rule.clone(),
    };
    let certificate = Certificate { steps: steps.iter().map(step).collect() };
    check(formulas, refuted, &certificate, &mut meter()).unwrap()
}

#[test]
fn farkas_multipliers_must_add_up_to_a_contradiction() {
    let mut f = Formulas::default();
    let (x, y) = (f.integer(), f.integer());
    let (small, large) = (f.le(x * 2, 3), f.ge(x, 2));
    let (fitting, other, smaller) = (f.ge(x, 1), f.ge(y, 2), f.le(x, 5));
    let farkas = |refuted: [Formula; 2], multipliers: &[i128]| {
        accepts(&f, &refuted, &[(&refuted.map(|r| !r), Rule::Farkas(multipliers.to_vec()))])
    };
    assert!(farkas([small, large], &[1, 2]));
    assert!(!farkas([small, large], &[1, 1]));
    assert!(!farkas([small, large], &[0, 0]));
    assert!(!farkas([small, large], &[1]));
    assert!(!farkas([small, fitting], &[1, 2]));
    assert!(!farkas([small, other], &[1, 2]));
    assert!(!farkas([small, smaller], &[1, -2]));
    assert!(!farkas([small, fitting], &[i128::MAX / 2, i128::MAX - 1]));
}

#[test]
fn an_overflow_is_neither_a_proof_nor_a_mistake() {
    let mut f = Formulas::default();
    let x = f.integer();
    let refuted = [f.le(x * 4, 3), f.ge(x * 4, 8)];
    let farkas = |multiplier| Inference {
        clause: refuted.map(|r| !r).to_vec(),
        rule: Rule::Farkas(vec![multiplier; 2]),
    };
    let judge = |steps| validity(&f, &refuted, &Certificate { steps }, &mut meter()).unwrap();
    assert_eq!(judge(vec![farkas(1 << 100)]), Validity::Valid);
    assert_eq!(judge(vec![farkas(1 << 126)]), Validity::Overflow);
    assert_eq!(judge(vec![farkas(1 << 126), farkas(0)]), Validity::Invalid);
    let certificate = Certificate { steps: vec![farkas(1 << 126)] };
    assert!(!check(&f, &refuted, &certificate, &mut meter()).unwrap());

    // The solver's own multipliers can be that large.
    let Problem { mut formulas, asserted, .. } = Problem::random(195_318);
    let mut solver = Solver::certifying();
    asserted.iter().for_each(|&formula| solver.assert(formula));
    assert_eq!(solver.check(&mut formulas, &[], &mut meter()), Ok(Answer::Unsat));
    let certificate = solver.certificate().unwrap();
    assert_eq!(validity(&formulas, &asserted, &certificate, &mut meter()), Ok(Validity::Overflow));
}

#[test]
fn no_rule_proves_more_than_it_says() {
    let mut f = Formulas::default();
    let (a, b, n) = (f.boolean(), f.boolean(), f.natural());
    let (both, positive) = (f.and([a, b]), f.ge(n, 1));
    assert!(!accepts(&f, &[a], &[]));
    assert!(!accepts(&f, &[a], &[(&[!a], Rule::Premise)]));
    assert!(!accepts(&f, &[a], &[(&[a], Rule::Premise)]));
    assert!(!accepts(&f, &[!positive], &[(&[positive], Rule::Axiom(n))]));
    assert!(accepts(&f, &[!f.axiom(n)], &[(&[f.axiom(n)], Rule::Axiom(n))]));
    assert!(accepts(&f, &[!both, a, b], &[(&[both, !a, !b], Rule::AndIntroduction)]));
    assert!(!accepts(&f, &[!both, a], &[(&[both, !a], Rule::AndIntroduction)]));
    assert!(!accepts(&f, &[both, a, b], &[(&[!both, !a, !b], Rule::AndIntroduction)]));
    assert!(accepts(&f, &[both, !a], &[(&[!both, a], Rule::AndElimination)]));
    assert!(!accepts(&f, &[!both, !a], &[(&[both, a], Rule::AndElimination)]));
    assert!(!accepts(&f, &[both, a], &[(&[!both, !a], Rule::AndElimination)]));
    assert!(!accepts(&f, &[a], &[(&[], Rule::Resolution(vec![0]))]));
    assert!(!accepts(&f, &[a], &[(&[a], Rule::Premise), (&[], Rule::Resolution(vec![0, 0]))]));
}

/// The certificate of a refuted problem is offered for what is left of it once it has a model. Its
/// steps are changed at random, and most of all those that used the missing formulas.
#[test]
fn no_tampering_refutes_a_problem_that_has_a_model() {
    let mut planted = 0;
    for seed in cl_testkit::seeds(300) {
        let Problem { mut formulas, mut asserted, .. } = Problem::random(seed);
        let mut solver = Solver::certifying();
        let mut ask = |solver: &mut Solver, asserted: &[Formula]| {
            solver.check_within(&mut formulas, asserted, 1_000_000, &mut meter()).unwrap()
        };
        ask(&mut solver, &asserted);
        let Some(certificate) = solver.certificate() else { continue };
        while !matches!(ask(&mut solver, &asserted), Answer::Sat(_)) {
            asserted.pop();
        }
        let mut rng = Rng::new(seed);
        for changes in 0..20 {
            let mut wrong = certificate.clone();
            (0..changes % 4).for_each(|_| tamper(&mut wrong, &asserted, &mut rng));
            assert!(!check(&formulas, &asserted, &wrong, &mut meter()).unwrap(), "seed {seed}");
            planted += 1;
        }
    }
    assert!(planted > 0);
}

fn tamper(certificate: &mut Certificate, kept: &[Formula], rng: &mut Rng) {
    let steps = &mut certificate.steps;
    let (at, other) = (rng.below(steps.len()), rng.below(steps.len()));
    match rng.below(5) {
        0 => steps.last_mut().unwrap().clause.retain(|&formula| kept.contains(&!formula)),
        1 => steps.iter_mut().for_each(|step| {
            step.clause.retain(|&formula| kept.contains(&!formula) || rng.chance(70));
        }),
        2 => steps[at].clause.iter_mut().take(1).for_each(|formula| *formula = !*formula),
        3 => steps[at].rule = steps[other].rule.clone(),
        _ => steps[at].clause.clear(),
    }
}
