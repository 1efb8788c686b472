//! Planted wrong lemmas and layouts, and specs that leave their ranges.

use cl_core::syntax::Reader;
use cl_core::system::System;
use cl_testkit::corpus;

use super::{Layout, Refusal, check_proof, check_ranges};
use crate::arithmetic::Formulas;
use crate::budget::{Budget, Meter, Phase};
use crate::numbers::abstraction::Abstraction;
use crate::numbers::claim::Claim;

const CONSERVED: &str = "Pool(p) if p.free + count(Client@{outer, back}) != SIZE;";

fn meter() -> Meter {
    Budget::default().meter(Phase::Numbers, "questions")
}

/// What the checker cannot show of these lemmas, with the prover's layout after a change.
fn refusal(spec: &str, name: &str, lemmas: &str, change: impl Fn(&mut [Layout])) -> Option<String> {
    let system = System::parse(spec).unwrap();
    let (spec, check) = (system.symbolic(), system.symbolic().check(name).unwrap());
    let claims = Claim::of_property(spec, &check.property).unwrap();
    let abstraction = Abstraction::new(spec, check, &mut Formulas::default(), &mut meter());
    let mut layouts = Layout::all(&abstraction.unwrap().unwrap(), &claims);
    change(&mut layouts);
    let lemmas = system.read_symbolic_patterns(lemmas, Reader::default()).unwrap();
    match check_proof(spec, check, &layouts, &lemmas, &claims, &mut meter()) {
        Ok(_) => None,
        Err(Refusal::NotShown(what)) => Some(what),
        Err(other) => panic!("{other:?}"),
    }
}

fn of_corpus(file: &str, name: &str, lemmas: &str) -> Option<String> {
    refusal(&corpus::read(&format!("any/{file}.cl")), name, lemmas, |_| {})
}

#[test]
fn passes_right_lemmas() {
    assert_eq!(of_corpus("pool", "bounded", CONSERVED), None);
    assert_eq!(of_corpus("pool", "reused", CONSERVED), None);
    let conserved = "if count(Station@holding) != TOKENS;";
    assert_eq!(of_corpus("tokens", "conserved", conserved), None);
}

#[test]
fn a_variable_has_one_value_even_if_no_component_atom_names_it() {
    let spec = "component C { var lit: bool; on p; } interaction I(C.p);
        prove c: repeat 1.. { exists x. C(x) * I(x) } never I(y) if y.lit && !y.lit;";
    assert_eq!(refusal(spec, "c", "", |_| {}), None);
}

#[test]
fn names_the_question_that_a_wrong_lemma_fails() {
    let start = "each start keeps the lemmas";
    let goal = "the lemmas exclude each bad marking";
    let nested =
        "Pool(p) if p.free + count(Client@{outer, back}) + 2 * count(Client@inner) != SIZE;";
    for (file, check, lemmas, wanted) in [
        ("pool", "bounded", "", goal),
        ("pool", "bounded", "Pool(p) if p.free + count(Client@{outer, back}) != SIZE + 1;", start),
        ("pool", "bounded", "if SIZE > 1000000; if count(Client@{outer, back}) > SIZE;", start),
        (
            "pool",
            "bounded",
            "if count(Client@{outer, back}) > SIZE;",
            "each step of Get keeps the lemmas",
        ),
        (
            "pool",
            "bounded",
            "Pool(p) if p.free + count(Client@outer) != SIZE;",
            "each step of Put keeps the lemmas",
        ),
        ("pool", "nested", nested, goal),
        ("pool", "one_short", &format!("{nested} if count(Client) != CLIENTS;"), goal),
        (
            "tokens",
            "conserved",
            "if count(Station@holding) != TOKENS; if count(Station) > 99 + TOKENS;",
            start,
        ),
        ("tokens", "none", "if count(Station@holding) != TOKENS;", goal),
        (
            "barrier",
            "in_step",
            "Thread[phase](_) * Thread[!phase](_);",
            "each step of Last keeps the lemmas",
        ),
        (
            "fencing",
            "one_writer",
            "Client@holding(a) * Client@holding(b) if a.token == b.token;",
            "each step of Lease keeps the lemmas",
        ),
        (
            "window",
            "leaked",
            "Connection(c) if c.credit + c.in_flight + sum(Stream, reserved) != WINDOW;",
            "each step of Reset keeps the lemmas",
        ),
        (
            "workers",
            "orphaned",
            "if count(Job@running) != count(Worker@busy);",
            "each step of Worker keeps the lemmas",
        ),
        ("workers", "paired", "all Job@done;", "a lemma has only component atoms"),
    ] {
        assert_eq!(of_corpus(file, check, lemmas).as_deref(), Some(wanted), "{check}: {lemmas}");
    }
}

#[test]
fn refuses_a_wrong_layout() {
    let changes: [fn(&mut [Layout]); 4] = [
        |layouts| layouts[1].is_lone = true,
        |layouts| layouts[1].cells.truncate(2),
        |layouts| layouts[1].cells.clear(),
        |layouts| layouts[1].cells.push(layouts[1].cells[0].clone()),
    ];
    for (at, change) in changes.into_iter().enumerate() {
        let refused = refusal(&corpus::read("any/pool.cl"), "bounded", CONSERVED, change);
        assert!(refused.is_some_and(|what| what.contains("class")), "change {at}");
    }
}

#[test]
fn says_what_has_no_linear_value_and_for_which_choice() {
    for (body, wanted) in [
        (
            "var n: 0..=300 = 0; on _ if n < N { n += 1 }",
            "the move `on _` of `C` takes `n` out of its range with N = 301",
        ),
        (
            "var n: 0..=9 = 0; on _ { n = N; n = 0 }",
            "the move `on _` of `C` takes `n` out of its range with N = 10",
        ),
        ("var n: 0..=9 = N;", "`n` of `C` starts outside its range with N = 10"),
        ("var n: N..=9;", "the range of `n` of `C` is empty or reaches below 0 with N = 10"),
        ("on p(7 - N);", "the move `on p(7 - N)` of `C` offers a negative number with N = 8"),
        (
            "on _ if (5 - N) / 2 > 0;",
            "`(5 - N) / 2` divides by zero, or has a negative operand with N = 6",
        ),
        ("var n: 0..=N = 0; on _ if n * n < 5;", "`n * n` is not linear"),
        ("var n: 0..=N = 0; on _ { n = (n + 100) % N }", "`(n + 100) % N` is not linear"),
        // This divisor is always 4, which the prover need not notice.
        (
            "var n: 0..=N = 0; on _ if n % (if (if N > 5 { true } else { false }) || N <= 5 { 4 } else { 3 }) == 0;",
            "`n % (if if N > 5 { true } else { false } || N <= 5 { 4 } else { 3 })` is not linear",
        ),
        ("var n: 0..=N = 0; on _ if n % (2 + 2) == 0;", ""),
        ("var n: 0..=N = 0; on _ { n = (n + 1) % N }", ""),
        ("var n: 0..=N = 0; on _ if n > 0 && (n - 1) / 2 > 1 { n -= 1 }", ""),
    ] {
        let text = format!(
            "const N = 1; component C {{ {body} }} prove c with N = 1..: C(_) never deadlock;"
        );
        let system = System::parse(&text).unwrap_or_else(|errors| panic!("{body}: {errors}"));
        let found = check_ranges(system.symbolic(), &system.symbolic().checks[0], &mut meter());
        assert_eq!(found.unwrap().unwrap_or_default(), wanted);
    }
}
