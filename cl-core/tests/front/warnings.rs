//! What is allowed but probably not meant.

use cl_core::system::System;

use crate::NODE;

const PAIR: &str = "rule Pair() <- exists x, y. N@b(x) * N@b(y) * I(x, y);
    prove p: Pair() never deadlock;\n";

/// The warnings for items that start on line 3, after some that give none.
#[track_caller]
fn warnings(items: &str) -> Vec<String> {
    let system = System::parse(&format!("{NODE}{PAIR}{items}")).unwrap();
    let shown = system.warnings().iter().map(|warning| {
        assert_eq!(warning.line(), 3);
        format!("{} {}: {warning}", warning.check().unwrap_or("-"), warning.column())
    });
    shown.collect()
}

#[test]
fn unused_things_are_named() {
    assert_eq!(warnings("rule Spare() <- emp;"), ["- 6: no check uses this rule of `Spare`"]);
    assert_eq!(
        warnings("component M { states a; a -q-> a; }"),
        ["- 28: no interaction uses the port `q` of `M`"]
    );
    assert_eq!(warnings("interaction J(N.p);"), ["- 13: no rule uses the interaction `J`"]);
}

#[test]
fn a_rule_that_leads_nowhere_is_named() {
    let found = warnings("rule Pair() <- exists x. Dead(x); rule Dead(x) <- Dead(x);");
    assert_eq!(found[0], "- 6: this rule of `Pair` never applies: `Dead` derives nothing");
}

#[test]
fn a_borrowed_parameter_is_unused_only_if_no_rule_uses_it() {
    let with = |rule: &str| {
        warnings(&format!("rule W(&h) <- emp; {rule} rule Pair() <- exists h. N(h) * W(h);"))
    };
    assert_eq!(
        with("rule W(&h) <- W(h);"),
        ["- 9: `W` borrows `h`, but none of its rules uses it"]
    );
    assert_eq!(with("rule W(&h) <- exists x. N(x) * I(h, x);"), [""; 0]);
}

#[test]
fn a_vacuous_check_is_named() {
    assert_eq!(
        warnings("prove q: Pair() never N@a(x);"),
        ["q 25: `q` is vacuous: no start of `N` can lead to `a`"]
    );
    assert_eq!(
        warnings("prove q: emp never N(x);"),
        ["q 20: `q` is vacuous: no instance has any `N`"]
    );
    assert_eq!(
        warnings("prove q: exists z. N@b(z) never I(x, y);"),
        ["q 33: `q` is vacuous: no instance has any `I`"]
    );
    assert_eq!(warnings("prove q: Pair() never N@{a, b}(x) * N(y) * I(x, y);"), [""; 0]);
}

#[test]
fn a_pattern_does_not_see_the_variables_of_its_sentence() {
    let with =
        |bad: &str| warnings(&format!("prove q: exists x, y. N(x) * N(y) * I(x, y) never {bad};"));
    let found = with("N(z) * I(z, y)");
    assert!(
        found.len() == 1 && found[0].starts_with("q 63: this `y` is not the sentence's"),
        "{found:?}"
    );
    assert_eq!(with("exists y. N(z) * I(z, y)"), [""; 0]);
    assert_eq!(warnings("prove q: exists x. N@b(x) never N(x);"), [""; 0]);
}

#[test]
fn a_port_that_one_sentence_leaves_loose_is_named() {
    assert_eq!(
        warnings("prove q: N@a(_) never deadlock;"),
        ["q 7: `q` wires `N.p` to nothing: no instance of it has any `I`"]
    );
    assert_eq!(warnings("prove q: N@b(_) never deadlock;"), [""; 0]);
    assert_eq!(warnings("interaction J(any N.p); prove q: N@a(_) never deadlock;"), [""; 0]);
    let switched = "const ON = false; component M { states a; a -q-> a if ON; } interaction J(M.q); \
        prove q: M(_) never deadlock; prove r with ON = true: exists m. M(m) * J(m) never deadlock;";
    assert_eq!(warnings(switched), [""; 0]);
}

#[test]
fn an_atom_that_never_fires_is_named() {
    let with = |more: &str| {
        warnings(&format!(
            "rule W(&x, &y) <- I(x, y); prove q: exists x. N(x) * W(x, x) never deadlock; {more}"
        ))
    };
    assert_eq!(with(""), ["- 19: this `I` never fires: it always names one component twice"]);
    assert_eq!(
        with("prove r: exists x, y. N(x) * N(y) * W(x, y) never deadlock;"),
        ["q 19: this `I` never fires in `q`: it always names one component twice"]
    );
    assert_eq!(with("prove r: Pair() never I(u, v);"), [""; 0]);
    assert_eq!(warnings("prove q: exists x. N(x) * I(x, x) never deadlock;").len(), 1);
    let ring = "rule C(x, x) <- N(x); rule C(x, z) <- exists y. N(x) * I(x, y) * C(y, z); \
        prove q: exists x, z. C(x, z) * I(z, x) never deadlock;";
    assert_eq!(warnings(ring), [""; 0]);
}
