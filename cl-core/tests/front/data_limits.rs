//! Each limit on data can be reached, and not passed.

use cl_core::limits;
use cl_core::system::System;

use crate::NODE;
use crate::limits::{assert_limit, assert_refused, repeat};

/// For the limits that take too long to reach exactly: the error names this one.
#[track_caller]
fn assert_past(what: &str, items: &str) {
    let errors = System::parse(&format!("{NODE}{items}")).unwrap_err();
    assert_eq!(errors[0].kind().to_string(), "limit", "{errors}");
    assert!(errors[0].message().contains(what), "{errors}");
}

#[test]
fn lists() {
    assert_limit(limits::ENUM_VALUES, |n| format!("enum E {{ {} }}", repeat("V#", ",", n)));
    assert_limit(limits::FIELDS, |n| {
        format!("component M {{ {} }}", repeat("var v#: 0..=0;", "", n))
    });
    assert_limit(limits::VALUES, |n| format!("component M {{ on p({}); }}", repeat("0", ",", n)));
    assert_refused(&format!("interaction J(N.p({}));", repeat("v#", ",", limits::VALUES + 1)));
    assert_limit(limits::VARIANTS, |n| {
        format!("const K = 999; {}", repeat("prove p# with K = #: N(_) never deadlock;", "", n))
    });
}

#[test]
fn local_states() {
    assert_limit(limits::LOCAL_STATES / 2, |n| {
        format!("component M {{ var b: bool; var v: 1..={n}; }}")
    });
    assert_limit(limits::LOCAL_STATES / 2, |n| {
        format!("component M {{ states a, b; var v: 1..={n}; }}")
    });
    assert_refused(&format!("component M {{ {} }}", repeat("var v#: 0..=65535;", "", 64)));
    assert_refused("const K = 256; component M { var a: 0..=K; var b: 0..=K; }");
}

#[test]
fn combinations_of_values() {
    assert_limit(limits::COMBINATIONS / 256, |n| {
        format!("component M {{ on p(a: 0..=255, b: 1..={n}); }}")
    });
    assert_limit(limits::COMBINATIONS / 256, |n| {
        format!(
            "component M {{ on p(a: 0..=255); on q(b: 1..={n}); }} interaction J(M.p(a), M.q(b));"
        )
    });
    assert_refused(&format!("component M {{ on p({}); }}", repeat("v#: 0..=65535", ",", 16)));
}

#[test]
fn tables_of_moves() {
    let ports = repeat("on p#(v: 0..=65535);", "", limits::LABELS / 65_536 + 1);
    assert_past("values on the ports", &format!("component M {{ {ports} }}"));
    let values = limits::LOCAL_MOVES / (256 * 100);
    let states = repeat("s#", ",", 256);
    assert_past(
        "moves between local states",
        &format!("component M {{ states {states}; var a: 1..=100; on p(v: 0..={values}); }}"),
    );
}

#[test]
fn evaluation() {
    let big = "component M { var v: 0..=65535;";
    assert_past("steps to evaluate", &format!("{big} on p(w: 0..=65535) if v + w < 0; }}"));
    assert_refused(&format!(
        "{big} }} prove p: M(_) never M(a) * M(b) * M(c) if a.v + b.v == c.v;"
    ));
}

#[test]
fn repeats() {
    assert_limit(limits::PATTERN_ATOMS, |n| format!("prove p: emp never repeat {n} {{ N(_) }};"));
    let nested = format!("{}N(_){}", "repeat 60 { ".repeat(20), " }".repeat(20));
    assert_refused(&format!("prove p: emp never {nested};"));
    assert_refused(&format!("prove p: repeat {} {{ N(_) }} never deadlock;", limits::INDEX + 1));
}

/// Such chains have no brackets, so the limit on nesting does not stop them.
#[test]
fn long_expressions_do_not_overflow_the_stack() {
    for chain in ["!", "true && ", "true || ", "if false { false } else "] {
        let text = format!("const K = {}{{ true }};", chain.repeat(30_000));
        let text = if chain.starts_with("if") { text } else { text.replace("{ true }", "true") };
        if let Err(errors) = System::parse(&text) {
            assert_eq!(errors[0].kind().to_string(), "limit", "{chain}");
        }
    }
}
