//! Formulas as text, for people and for MONA.

use cl::Family;
use cl::wsks::{Encoding, Logic, Term};

use crate::{RING, checks, mona};

#[test]
fn shared_and_named_parts_are_defined_once() {
    let logic = Logic::new(2);
    let (x, y) = (logic.node_variable("x"), logic.node_variable("x"));
    let set = logic.set_variable("X");
    let shared = logic.member(x, set) & !logic.equal(x.child(1), y);
    let some = logic.exists([x], shared).named("Some");
    let formula = some.implies(!shared | logic.forall([set], logic.member(Term::ROOT, set)));
    let expected = "ξ0 ≝ X(x) ∧ x.1 ≠ x_1\nSome ≝ ∃x. ξ0\nSome → (ξ0 → (∀X. X(ε)))";
    assert_eq!(formula.to_string(), expected);
}

#[test]
fn the_verification_condition_uses_the_papers_names() {
    let texts = checks(RING).into_iter().map(|(grammar, property)| {
        let encoding = Encoding::new(&grammar);
        let condition = encoding.verification_condition(encoding.errors(&property), Family::PAPER);
        format!("{condition}\n{}\n", encoding.flow())
    });
    let text: String = texts.collect();
    let names = "RewrTree Init Flow Trap TrapInv Mutex MutexInv DeadLock ErrSet PathAutomaton";
    for name in names.split(' ') {
        assert!(text.contains(&format!("\n{name} ≝ ")), "{name} in {text}");
    }
}

#[test]
fn names_stay_text_in_mona() {
    let names =
        ["x;\nfalse; #", "*/ false; /*", "\r", "root", "in", "9", "", "prêt", "prét", "\"$'"];
    let logic = Logic::new(2);
    let sets = names.map(|name| logic.set_variable(name));
    let parts = names.iter().zip(sets).enumerate().map(|(index, (&name, set))| {
        let x = logic.node_variable(name);
        let some = logic.exists([x], logic.member(x, set)).named(name);
        if index % 2 == 0 { some } else { !some }
    });
    let export = logic.all(parts).to_mona();
    assert!(export.is_ascii());
    assert!(mona::is_satisfiable(&export));
}
