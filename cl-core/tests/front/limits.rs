//! Each stated limit can be reached, and not passed.

use cl_core::diagnostic::ErrorKind;
use cl_core::limits;
use cl_core::system::System;

use crate::NODE;

/// `count` copies of the template, with `#` as the number of each.
pub fn repeat(template: &str, separator: &str, count: usize) -> String {
    let copies: Vec<_> = (0..count).map(|at| template.replace('#', &at.to_string())).collect();
    copies.join(separator)
}

#[track_caller]
pub fn assert_refused(items: &str) {
    let errors = System::parse(&format!("{NODE}{items}")).unwrap_err();
    assert_eq!(errors[0].kind(), ErrorKind::Limit, "{errors}");
}

#[track_caller]
pub fn assert_limit(limit: usize, items: impl Fn(usize) -> String) {
    System::parse(&format!("{NODE}{}", items(limit))).unwrap();
    assert_refused(&items(limit + 1));
}

#[test]
fn text() {
    assert_limit(limits::SOURCE_BYTES, |n| " ".repeat(n - NODE.len()));
    assert_limit(limits::NAME_LENGTH, |n| format!("rule {}() <- emp;", "é".repeat(n)));
    assert_refused(&"(".repeat(200_000));
    assert_refused(&format!("{}{}", "{[(".repeat(70_000), ")]}".repeat(70_000)));
}

#[test]
fn components() {
    assert_limit(limits::STATES, |n| {
        format!("component M {{ states {}; }} rule P(x) <- M(x);", repeat("s#", ",", n))
    });
    assert_limit(limits::PORTS, |n| {
        format!("component M {{ states s; {} }}", repeat("s -p#-> s;", "", n))
    });
    assert_limit(limits::PARAMETERS, |n| format!("interaction J({});", repeat("N.p", ",", n)));
}

#[test]
fn rules() {
    assert_limit(limits::PARAMETERS, |n| format!("rule P({}) <- emp;", repeat("&x#", ",", n)));
    assert_limit(limits::INDICES, |n| format!("rule P<{}>() <- emp;", repeat("k#", ",", n)));
    assert_limit(limits::INDEX as usize, |n| format!("rule P<{n}>() <- emp;"));
    assert_refused(&format!("rule P<{}>() <- emp;", "9".repeat(100_000)));
    assert_limit(limits::ATOMS, |n| format!("rule P(&x) <- {};", repeat("I(x, x)", "*", n)));
    // Those inside a `repeat` count too, and so does the `repeat`.
    assert_limit(limits::ATOMS, |n| {
        let [outside, inside] = [n / 2, n - n / 2 - 1].map(|count| repeat("I(x, x)", "*", count));
        format!("rule P(&x) <- {outside} * repeat 1 {{ {inside} }};")
    });
    assert_limit(limits::ATOMS, |n| {
        let [outside, inside] = [n / 4, n / 4].map(|count| repeat("Two(_, _)", "*", count));
        let odd = if n % 4 == 0 { "" } else { "* N(_)" };
        format!(
            "rule Two(x, y) <- N(x) * N(y); rule P<k>() <- {outside} * repeat 1 {{ {inside} {odd} }};"
        )
    });
    let variables = repeat("x#", ",", limits::ATOMS);
    assert_refused(&format!("rule P(y) <- exists {variables}. emp;"));
}

#[test]
fn patterns() {
    let check = |pattern: String| format!("prove p: emp never {pattern};");
    assert_limit(limits::PATTERN_ATOMS, |n| check(repeat("I(x, x)", "*", n)));
    assert_limit(limits::PATTERN_ATOMS, |n| check(repeat("all N", "*", n)));
    assert_limit(limits::PATTERN_ATOMS, |n| check(format!("repeat {} {{ N(_) }} * all N", n - 1)));
    assert_limit(limits::PATTERN_ATOMS, |n| check(repeat("I(x, y#)", "*", n - 1)));
}

const COUNTER: &str = "rule C<0>() <- emp; rule C<n + 1>() <- C<n>();";

#[test]
fn expansion() {
    assert_refused(&format!("{COUNTER} rule P() <- C<{}>();", limits::EXPANDED_RULES + 1));
    let (all, lent) = (repeat("x#", ",", 64), repeat("&x#", ",", 64));
    let (placed, index) = (repeat("N(x#)", "*", 64), limits::EXPANDED_VARIABLES / 64);
    assert_refused(&format!(
        "rule W<0>({lent}) <- emp; rule W<n + 1>({lent}) <- W<n>({all});
         rule P() <- exists {all}. {placed} * W<{index}>({all});"
    ));
    let checks = limits::EXPANDED_RULES_IN_ALL / 90_000 + 1;
    let checks = repeat("prove p#: C<90000>() * C<#>() never deadlock;", "", checks);
    assert_refused(&format!("{COUNTER} {checks}"));
}

/// Judging each of these on its own would pass the limit on all sentences, many times over.
#[test]
fn thousands_of_predicates_and_checks_share_their_work() {
    let links = (0..5_000).map(|at| format!("rule P{}() <- exists x. N(x) * P{at}();", at + 1));
    let checks = repeat("prove p#: P2500() never deadlock;", "", 5_000);
    let text = format!("{NODE} rule P0() <- emp; {} {checks}", String::from_iter(links));
    assert_eq!(System::parse(&text).unwrap().checks().len(), 5_000);

    let errors = System::parse(&format!("{text}\nrule Last() <- P9() * Last();")).unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].line()), (ErrorKind::NoInstance, 2));
}

#[test]
fn the_manual_states_each_limit() {
    let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/language.md");
    let manual = std::fs::read_to_string(manual).unwrap().replace(',', "");
    let stated = manual.split("## Limits").nth(1).unwrap().lines().skip(4);
    let stated =
        stated.filter_map(|row| row.split('|').nth(2)?.split_whitespace().next()?.parse().ok());
    use limits::*;
    assert_eq!(
        stated.collect::<Vec<usize>>(),
        [
            SOURCE_BYTES >> 20,
            NESTING,
            NAME_LENGTH,
            STATES,
            FIELDS,
            LOCAL_STATES,
            VALUES,
            COMBINATIONS,
            LABELS,
            LOCAL_MOVES,
            EVALUATION_STEPS,
            VARIANTS,
            RANGED_EXPRESSION,
            INCLUDED_FILES,
            TEMPLATE_TOKENS,
            PARAMETERS,
            INDICES,
            INDEX as usize,
            ATOMS,
            PATTERN_ATOMS,
            EXPANDED_RULES,
            EXPANDED_RULES_IN_ALL,
            EXPANDED_ATOMS,
            EXPANDED_VARIABLES,
            ALIAS_VARIANTS,
            NORMALISING_STEPS,
        ]
    );
}

#[test]
fn evaluating_data_keeps_to_the_callers_budget() {
    use cl_core::check::Loading;
    use cl_core::source::Source;

    let load = |size: usize, loading| {
        let moves = "on _ if n + n + n + n + n + n + n + n + n + n >= 0;".repeat(12);
        let text =
            format!("component C {{ var n: 0..={size}; {moves} }} prove p: C(_) never deadlock;");
        System::load(&Source::decode(text.as_bytes()).unwrap(), loading)
    };
    let late = Loading { deadline: Some(std::time::Instant::now()), ..Loading::default() };
    let small = Loading { memory_mib: Some(1), ..Loading::default() };
    for (loading, resource) in [(late, "time"), (small, "memory")] {
        assert!(load(100, loading).is_ok());
        let errors = load(65_535, loading).unwrap_err();
        assert!(errors.len() == 1 && errors[0].message().contains(resource), "{errors}");
    }
}
