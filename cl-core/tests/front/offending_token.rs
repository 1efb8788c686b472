//! Each mistake with data, participants, `repeat` or a property gets one error, of its kind, on
//! the offending token. For an expression, that is its operator.

use cl_core::diagnostic::ErrorKind::{self, *};
use cl_core::system::System;

const ITEMS: &str = "const K = 2; enum Colour { Red, Green } enum Light { Off, Green }
    component A { states a, b; var n: 0..=K = 0; var f: bool = false; a -go-> b; on give(n); }
    component B { var c: Colour = Red; on go; on take(v: bool); }
    interaction Link(A.go, B.go); interaction Free(any A.go);
";

/// In each of the texts, which stand in the template at its `#`, a `^` marks the token.
#[track_caller]
fn assert_errors(kind: ErrorKind, template: &str, texts: &[&str]) {
    let mut wrong = Vec::new();
    for text in texts {
        let line = template.replace('#', text);
        let expected = (kind, ITEMS.lines().count() + 1, line.find('^').unwrap() + 1);
        match System::parse(&format!("{ITEMS}{}", line.replace('^', ""))) {
            Err(errors)
                if errors.iter().map(|e| (e.kind(), e.line(), e.column())).eq([expected]) => {}
            Err(errors) => wrong.push(format!("{line}\n{errors}")),
            Ok(_) => wrong.push(format!("{line}\nis accepted")),
        }
    }
    assert!(wrong.is_empty(), "expected one error of kind {kind}:\n{}", wrong.join("\n"));
}

const COMPONENT: &str = "component C { states s; var x: 0..=3 = 0; var y: bool; # }";
const INTERACTION: &str = "interaction J(#);";
const SENTENCE: &str = "prove p: # never deadlock;";
const PROPERTY: &str = "prove p: A(_) never #;";

#[test]
fn syntax() {
    let items = ["const L ^2;", "const L = ^;", "const L = 1 < 2 ^< 3;", "const L = (1 +^);"];
    assert_errors(Syntax, "#", &items);
    assert_errors(Syntax, COMPONENT, &["var z ^= 1;", "on ^;", "on p if ^;", "on p { x ^== 1 }"]);
}

#[test]
fn participants_that_cannot_go_together() {
    let parts = [
        "^all A.go",
        "^any ready A.go, B.go",
        "any A.go ^before",
        "A.go, B.go ^after",
        "A.go, all B.go, ^any ready B.go",
        "A.go, all B.go before, ^all B.go before",
        "A.go, all B.go before, ^all B.go via Link",
    ];
    assert_errors(Syntax, INTERACTION, &parts);
}

#[test]
fn atoms_in_the_wrong_place() {
    assert_errors(Syntax, SENTENCE, &["A(_) * all ^A@a"]);
    assert_errors(Syntax, PROPERTY, &["^repeat 1.. { A(_) }", "^repeat 1..=2 { A(_) }"]);
}

#[test]
fn unknown_names() {
    let items = [
        "const L = ^M; const M = 1;",
        "const L = ^L;",
        "const L = Colour::^Blue;",
        "const L = ^Hue::Red;",
        "prove p with ^L = 1: A(_) never deadlock;",
    ];
    assert_errors(UnknownName, "#", &items);
    let lines = ["var z: ^Hue;", "on _ if ^z;", "on _ { ^z = 1 }", "final if ^z;", "on p(^z);"];
    assert_errors(UnknownName, COMPONENT, &lines);
    assert_errors(UnknownName, INTERACTION, &["A.go, all B.go via ^Lnik", "A.go, all ^D.go"]);
    assert_errors(UnknownName, SENTENCE, &["A[^z](_)", "repeat ^L { A(_) }"]);
    let properties = ["all ^D", "all A@^c", "deadlock of ^D", "deadlock of A[^z]", "A(x) if x.^z"];
    assert_errors(UnknownName, PROPERTY, &properties);
}

#[test]
fn names_declared_twice() {
    let items = [
        "const ^K = 1;",
        "enum ^Colour { Blue }",
        "enum Hue { Blue, ^Blue }",
        "prove p with K = 1, ^K = 2: A(_) never deadlock;",
    ];
    assert_errors(DuplicateName, "#", &items);
    assert_errors(DuplicateName, COMPONENT, &["var ^x: bool;", "on p(v: bool, ^v: bool);"]);
}

#[test]
fn arities() {
    assert_errors(Arity, COMPONENT, &["on p(x); on ^p;", "on p; on ^p(x, y);"]);
    assert_errors(Arity, INTERACTION, &["A.^give", "A.^go(v)", "A.^give(v, w)"]);
    assert_errors(Arity, SENTENCE, &["A(_) * ^Free()", "exists x. A(x) * ^Link(x)"]);
    assert_errors(Arity, PROPERTY, &["A(_) * ^Free()"]);
}

#[test]
fn types() {
    let items = [
        "const L = 1 + ^true;",
        "const L = !^1;",
        "const L = if ^1 { 2 } else { 3 };",
        "const L = if true { ^2 } else { false };",
        "const L = ^Red < Red;",
        "const L = Red == ^Off;",
        "prove p with K = ^true: A(_) never deadlock;",
    ];
    assert_errors(Type, "#", &items);
    let lines = [
        "var z: bool = ^1;",
        "var z: 0..=^true;",
        "on _ if ^x;",
        "on _ { x = ^y }",
        "on _ { ^y += 1 }",
        "final if ^x;",
        "on p(x); on ^p(y);",
    ];
    assert_errors(Type, COMPONENT, &lines);
    assert_errors(Type, INTERACTION, &["A.give(v), B.take(^v)"]);
    assert_errors(Type, SENTENCE, &["A[^n](_)", "repeat ^true { A(_) }"]);
    assert_errors(Type, PROPERTY, &["A(x) if ^x.n", "A(x) * B(y) if x.f == ^y.c", "all A[n ^+ 1]"]);
}

#[test]
fn values_out_of_range() {
    assert_errors(OutOfRange, "#", &["const L = 1 ^/ 0;"]);
    let lines = [
        "var z: 0..=3 = ^4;",
        "var z: 2..=^1;",
        "on _ { ^x += 1 }",
        "on _ if x < 3 { x += 1; ^x += 1 }",
        "on p(v: 0..=4) { ^x = v }",
        "on p(x ^- 1);",
        "on _ if 1 ^/ x == 1;",
        "on _ if (x - 1) ^% 2 == 1;",
    ];
    assert_errors(OutOfRange, COMPONENT, &lines);
    assert_errors(Limit, COMPONENT, &["var z: 0..=^65536;"]);
    assert_errors(OutOfRange, SENTENCE, &["A[n ^> K](_)", "repeat 1 ^- K { A(_) }"]);
}

#[test]
fn variables_of_a_repeat() {
    assert_errors(PlacedTwice, SENTENCE, &["exists x. A(x) * repeat 2 { A(^x) }"]);
    assert_errors(
        UnboundVariable,
        SENTENCE,
        &["exists y. B(y) * repeat 1 { exists x. A(x) } * Link(^x, y)"],
    );
    assert_errors(NotTight, SENTENCE, &["exists y. B(y) * Link(^_, y)"]);
    assert_errors(
        UnboundVariable,
        PROPERTY,
        &["A(x) if ^y.f", "A(x) if x < ^y", "A(x) if ^y != x"],
    );
    let twice = "exists x, y. A(x) * B(y) * repeat 1.. { ^Link(x, y) }";
    assert_errors(DuplicateInteraction, SENTENCE, &[twice]);
}

#[test]
fn a_literal_names_nothing_that_an_expression_could_mean() {
    assert_errors(
        Syntax,
        "#",
        &["const ^true = 1;", "const ^r#false = 1;", "component T<^true> { }"],
    );
    assert_errors(Syntax, COMPONENT, &["var ^false: bool;", "on p(^true: bool);"]);
    assert_errors(Syntax, PROPERTY, &["A(^true) * A(x) if true != x"]);
}

#[test]
fn values_in_an_interaction() {
    assert_errors(Type, INTERACTION, &["B.take(^K)", "A.give(^Red)", "A.give(K), B.take(^K)"]);
    assert_errors(OutOfRange, "const L = -1; interaction J(#);", &["A.give(^L)"]);
}

#[test]
fn liveness() {
    assert_errors(
        Syntax,
        COMPONENT,
        &["may ^fair s -> s;", "fair ^fair on p;", "may ^may {s} -> s;"],
    );
    let properties = [
        "starvation ^A until @b",
        "starvation of A@a^",
        "starvation of A until ^b",
        "forever ^deadlock",
        "forever ^emp",
        "forever if ^",
    ];
    assert_errors(Syntax, PROPERTY, &properties);
    assert_errors(
        UnknownName,
        PROPERTY,
        &["starvation of ^D until @a", "starvation of A until @^c"],
    );
    assert_errors(Type, PROPERTY, &["starvation of A until [^n]", "forever if ^count(A)"]);
}

#[test]
fn counts() {
    assert_errors(
        Syntax,
        "#",
        &["const L = ^count(A);", "const L = min(1^);", "const L = max(1, 2, ^3);"],
    );
    assert_errors(Syntax, COMPONENT, &["on _ if ^sum(C, x) > 0;", "var z: 0..=^count(C);"]);
    let properties = [
        "A[^count(A) > 0](_)",
        "if count(A[n < ^count(A)]) > 0",
        "if sum(A, ^sum(A, n)) > 0",
        "if sum(A^) > 0",
        "if count(A^(x)) > 0",
    ];
    assert_errors(Syntax, PROPERTY, &properties);
    assert_errors(
        UnknownName,
        PROPERTY,
        &["if count(^Link) > 0", "if sum(A, ^c) > 0", "if count(A@^c) > 0"],
    );
    assert_errors(
        Type,
        PROPERTY,
        &["if sum(A, ^f) > 0", "if count(A[^n]) > 0", "if min(^true, 1) > 0"],
    );
    let undefined =
        ["if 4 ^/ count(A) > 1", "if 8 / 2 > (count(A) - 1) ^% 2", "if sum(A, 1 ^/ n) > 1"];
    assert_errors(OutOfRange, PROPERTY, &undefined);
}

#[test]
fn ranges_and_attributes() {
    let with = "const F = true; prove p with #: A(_) never deadlock;";
    assert_errors(Type, with, &["^F = 0..", "K = ^true..", "K = 1..=^F"]);
    assert_errors(Syntax, with, &["K = ^..3", "K = 1..^3"]);
    assert_errors(OutOfRange, with, &["K = 1 ^/ 0.."]);
    let check = "# prove p: A(_) never deadlock;";
    assert_errors(
        Syntax,
        check,
        &["#[work(^1.5)]", "#[ignore = ^3]", "#[deny(^vacuous)]", "#[allow(^)]"],
    );
    assert_errors(UnknownName, check, &["#[allow(vacuous, ^dead_code)]"]);
    assert_errors(DuplicateName, check, &["#[work(1)] #[^work(2)]"]);
    assert_errors(Syntax, "#", &["#[work(1)] ^const L = 1;"]);
}
