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
    assert_eq!(with("rule W(&h) <- I(h, h);"), [""; 0]);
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
        warnings("prove q: exists x. N(x) never I(x, y);"),
        ["q 31: `q` is vacuous: no instance has any `I`"]
    );
    assert_eq!(warnings("prove q: Pair() never N@{a, b}(x) * N(y) * I(x, y);"), [""; 0]);
}
