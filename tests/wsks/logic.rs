//! Facts of the logic that are known without MONA, and a user's own error formulas.

use cl::Family;
use cl::wsks::{Encoding, Logic, Term, Tuple};

use crate::{RING, checks, model};

#[test]
fn sets_are_finite() {
    let logic = Logic::new(2);
    let (x, set) = (logic.node_variable("x"), logic.set_variable("X"));
    let endless = logic.forall([x], logic.member(x, set).implies(logic.member(x.child(1), set)));
    assert!(model(endless & logic.member(Term::ROOT, set)).is_none());
    assert!(model(endless).unwrap().set(set).is_empty());
}

#[test]
fn a_node_is_the_root_or_one_of_kappa_children() {
    for arity in 1..=5 {
        let logic = Logic::new(arity);
        let (x, parent) = (logic.node_variable("x"), logic.node_variable("p"));
        let orphan = |directions: u8| {
            let child = logic.any((0..directions).map(|d| logic.equal(x, parent.child(d))));
            !logic.equal(x, Term::ROOT) & !logic.exists([parent], child)
        };
        assert!(model(orphan(arity)).is_none());
        assert_eq!(model(orphan(arity - 1)).unwrap().node(x), [arity - 1]);
    }
}

#[test]
fn the_model_is_a_smallest_one() {
    let logic = Logic::new(2);
    let x = logic.node_variable("x");
    let at = |path: &[u8]| logic.equal(x, path.iter().copied().fold(Term::ROOT, Term::child));
    assert_eq!(model(at(&[0, 0, 0]) | at(&[1, 0]) | at(&[1, 1, 0, 1])).unwrap().node(x), [1, 0]);
}

#[test]
fn an_error_formula_may_speak_of_every_component() {
    let grammar = &checks(RING)[0].0;
    let encoding = Encoding::new(grammar);
    let station = encoding.component("Station").unwrap();
    let holding = encoding.in_state(&station, "holding").unwrap();
    let lost = encoding.every(&station, !holding);
    assert!(model(encoding.verification_condition(lost, &[Family::Trap])).is_none());

    let store = model(encoding.verification_condition(lost, &[])).unwrap();
    let instance = encoding.tree(&store).unwrap().instance(grammar);
    let marking = encoding.places(&store, Tuple::Marking).unwrap();
    let states = marking.iter().map(|p| &instance.type_of(p.component).states[p.state.index()]);
    assert_eq!(states.collect::<Vec<_>>(), vec!["idle"; instance.size()]);
}

#[test]
fn a_wrong_name_is_an_error_that_lists_the_right_ones() {
    let grammar = &checks(RING)[0].0;
    let encoding = Encoding::new(grammar);
    let station = encoding.component("Station").unwrap();
    let errors = [
        encoding.component("Stop").unwrap_err(),
        encoding.in_state(&station, "busy").unwrap_err(),
        encoding.interaction("Give", &[]).unwrap_err(),
        encoding.interaction("Pass", &[&station]).unwrap_err(),
    ];
    let expected = [
        "there is no component type `Stop`, only: Station",
        "there is no state `busy`, only: idle, holding",
        "there is no interaction type `Give`, only: Pass",
        "the participants of `Pass` are: Station, Station",
    ];
    assert_eq!(errors.map(|error| error.to_string()), expected);
}
