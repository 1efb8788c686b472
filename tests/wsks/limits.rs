//! Formulas that are huge or hard end in an answer or in an exhausted budget.

use std::time::Duration;

use cl::wsks::{Formula, Logic, SetVariable, Term, solve};
use cl::{Budget, Phase, Resource};

use crate::model;

#[test]
fn a_deep_formula_needs_no_deep_stack() {
    let logic = Logic::new(2);
    let (x, a, b) = (logic.node_variable("x"), logic.set_variable("A"), logic.set_variable("B"));
    let (in_a, in_b) = (logic.member(x, a), logic.member(x, b));
    let deep = (0..100_000).fold(in_a, |inner, _| !(inner & in_b));
    assert!(model(!deep.iff(in_a | !in_b)).is_none());
    assert!(deep.to_string().len() > 100_000 && deep.to_mona().len() > 100_000);

    let quantified = (0..5_000).fold(in_a, |inner, _| !logic.exists([x], inner & in_b));
    assert!(model(quantified).is_some());
}

#[test]
fn many_variables_need_no_deep_stack() {
    let logic = Logic::new(2);
    let x = logic.node_variable("x");
    let sets: Vec<SetVariable> = (0..30_000).map(|i| logic.set_variable(format!("X{i}"))).collect();
    let in_all = logic.all(sets.iter().rev().map(|&set| logic.member(x, set)));
    let below_root = in_all & !logic.equal(Term::ROOT, x);
    let store = model(logic.exists([x], below_root) & !logic.member(Term::ROOT.child(0), sets[9]));
    assert_eq!(store.unwrap().set(sets[29_999]), [[1]]);
}

/// Formulas that each blow up in another operation.
fn hard(logic: &Logic) -> [Formula<'_>; 5] {
    let (x, y) = (logic.node_variable("x"), logic.node_variable("y"));
    let sets: Vec<SetVariable> = (0..80).map(|i| logic.set_variable(format!("X{i}"))).collect();
    let set = sets[0];
    let letters =
        logic.all((0..40).map(|i| logic.member(x, sets[i]).iff(logic.member(x, sets[i + 40]))));
    let atom = logic.member((0..40).fold(x.into(), |term: Term, _| term.child(0)), set);
    let product = logic.all(sets.iter().map(|&set| logic.exists([x], logic.member(x, set))));
    // A condition on x, moved to y and then to x's child.
    let moved = |condition, direction| {
        let of_y = logic.exists([x], logic.equal(x, y) & condition);
        logic.exists([y], logic.equal(x.child(direction), y) & of_y)
    };
    let subsets = (0..40).fold(logic.member(x, set), |condition, _| moved(condition, 0));
    // The automaton is small, but its only models hold a full tree of depth 40.
    let inside = logic.member(x, set);
    let leaf = inside & !logic.member(x.child(0), set);
    let huge_model = (0..40).fold(leaf, |below, _| inside & moved(below, 0) & moved(below, 1));
    [letters, atom, product, subsets, huge_model]
}

#[test]
fn each_operation_keeps_to_the_budget() {
    let logic = Logic::new(2);
    let (formulas, stop) = (hard(&logic), |formula, budget| solve(formula, &budget).unwrap_err());
    for formula in formulas {
        let exhausted = stop(formula, Budget::new(Duration::MAX, 1));
        assert_eq!((exhausted.resource, exhausted.at.phase), (Resource::Memory, Phase::Automata));
    }
    // A model that cannot fit is refused at once, whatever the time.
    for &formula in &formulas[..4] {
        let exhausted = stop(formula, Budget::new(Duration::from_millis(50), 2048));
        assert_eq!((exhausted.resource, exhausted.at.phase), (Resource::Time, Phase::Automata));
    }
}
