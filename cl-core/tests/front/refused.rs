//! Errors that only text can have, and where errors lie.

use cl_core::diagnostic::{Diagnostics, ErrorKind};
use cl_core::system::System;

use crate::NODE;

#[track_caller]
fn errors(text: &str) -> Diagnostics {
    System::parse(text).unwrap_err()
}

#[test]
fn broken_brackets_comments_and_characters_are_explained() {
    for (text, expected) in [
        ("component N {\n states a;", "1:13: syntax: this bracket is never closed"),
        ("rule P(x} <- emp;", "1:9: syntax: expected `)`, found `}`\n  1:7: this bracket is"),
        ("rule P() <- emp);", "1:16: syntax: this `)` closes nothing"),
        ("\n /* /* */ rule", "2:2: syntax: this comment is never closed"),
        ("include \"a.cl\";", "1:9: syntax: a spec that is given as a string cannot"),
        ("include \"a.cl;\n\";", "1:9: syntax: this string is not closed"),
        ("include r\"\\\" ((( \";", "1:10: syntax: a string has no prefix"),
        ("rule P(x') <- emp;", "1:9: syntax: unexpected character '\\''"),
        ("rule 😀() <- emp;", "1:6: syntax: unexpected character '😀' (U+1F600)"),
        ("rule P(r#self) <- emp;", "1:8: syntax: this is not a token"),
        ("mod ring;", "1:1: syntax: expected `component`"),
        ("rule P() <-", "1:11: syntax: expected an atom, found the end of the spec"),
    ] {
        let shown = errors(text).to_string();
        assert!(shown.starts_with(expected), "{text}\n{shown}");
    }
}

#[test]
fn pasted_signs_name_their_ascii_form() {
    let errors = errors("rule P⟨n − 1⟩() ← ∃ x. N(x) ∗ N(x); a → b; include “a”;");
    let named: Vec<_> = errors.iter().map(|error| error.message().rsplit('`').nth(1)).collect();
    assert_eq!(named, ["<", "-", ">", "<-", "exists", "*", "->", "\"", "\""].map(Some));
}

#[test]
fn columns_count_characters() {
    let errors = errors("/* ∃é */\trule Prêt() <- Châîne();");
    let place = errors[0].location().unwrap();
    assert_eq!((place.line, place.column, place.end_line, place.end_column), (1, 25, 1, 31));
}

#[test]
fn a_phase_reports_all_its_errors_in_order() {
    let lines = |items: &str| Vec::from_iter(errors(items).iter().map(|error| error.line()));
    assert_eq!(lines("rule P( <- emp);\nrule Q() <- emp;\nprove : emp;\ncomponent N;"), [1, 3, 4]);
    assert_eq!(
        lines("prove p: A() never deadlock;\nrule P() <- B();\ninteraction I(C.p);"),
        [1, 2, 3]
    );
    assert_eq!(lines(&format!("{NODE}rule P(x) <- emp;\nrule Q(x) <- N(x) * N(x);")), [1, 2]);
}

#[test]
fn one_cause_is_reported_once() {
    let checks = "prove p: P() never deadlock; prove q: P() * P() never deadlock;";
    assert_eq!(errors(&format!("rule P() <- P(); rule Q() <- P(); {checks}")).len(), 1);
    assert_eq!(errors(&format!("{NODE}rule P() <- N(x) * I(x, x);")).len(), 1);
}

#[test]
fn a_predicate_is_judged_even_if_a_check_gets_by_without_it() {
    let errors = errors(
        "rule P() <- emp; rule P() <- Dead(); rule Dead() <- Dead(); prove p: P() never deadlock;",
    );
    assert_eq!((errors[0].kind(), errors[0].column()), (ErrorKind::NoInstance, 43));
}

#[test]
fn what_other_languages_write_gets_a_hint() {
    for (items, hint) in [
        ("prove p: emp never N@a;", "`N@a(x)`"),
        ("prove p: emp never deadlocks;", "did you mean `deadlock`?"),
        ("prove p: emp never N(x)@a;", "before the variable"),
        ("prove p: emp never !N@a(x);", "no negation"),
        ("prove p: emp always N@a(x);", "must `never` be reached"),
        ("component M { states a; initial a; }", "where each component starts"),
        ("component M { var v: Option<bool>; }", "whether there is a value"),
        ("component M { on p(v: Option<0..=3>); }", "whether there is a value"),
        ("component M { var v: bool = None; }", "whether there is a value"),
        ("component M { var v: Vec<bool>; }", "keep its length"),
        ("component M { var v: 0..=3; } rule P<n>() <- M[v == n](_);", "a rule for each index"),
        (
            "component M { var v: 0..=3; } rule P<n>() <- repeat 2 { M[v < n](_) };",
            "a rule for each",
        ),
        ("rule P<n>() <- repeat 2 * n { N(_) };", "`n` or `n - 1`"),
    ] {
        let errors = errors(&format!("{NODE}{items}"));
        assert!(errors[0].hint().is_some_and(|text| text.contains(hint)), "{items}: {errors}");
    }
}
