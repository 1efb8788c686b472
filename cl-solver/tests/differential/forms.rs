//! Each form of the language comes up in the random designs, and has some effect there.

use std::collections::BTreeSet;

use cl_testkit::naive::Explored;
use cl_testkit::spec::{Atom, Part, Property, Scope, Spec, Who};

use crate::case::Case;
use crate::truth::Truth;

#[rustfmt::skip]
const WRITTEN: &[&str] = &[
    "const ", " with K", "enum ", "::", ": bool;", ": bool = ", ": 1..=", "= K0;", "{ var ", " on p",
    " on _", "} -p", "final if ", " += ", " -= ", "(t0: ", "(v0)", "(w0, w0)", "(w1", " else ", " % ",
    " / ", " || ", "(any C", "repeat 0.. ", "repeat 1.. ", "repeat 0..=K", "repeat K0 {", "(_)",
    "{ repeat ", "{ P0", "@s0[", "C0[", "never all ", "never repeat ", ".v0 ", " < x", " != x",
    "[@s", "[@{",
];

fn role(who: Who, scope: Scope) -> String {
    let scope = if let Scope::Via(_) = scope { "Via".into() } else { format!("{scope:?}") };
    format!("a move as {who:?} {scope}")
}

fn roles() -> impl Iterator<Item = String> {
    let scopes = [Scope::Anywhere, Scope::Via(0), Scope::Before, Scope::After];
    let unnamed = [Who::Any, Who::All, Who::AnyReady, Who::AllReady];
    unnamed.into_iter().flat_map(move |who| scopes.map(|scope| role(who, scope)))
}

const PROPERTIES: [&str; 6] = ["deadlock", "deadlock of", "all", "repeat", "if", "order"];

/// Which of those the property has.
fn has(spec: &Spec, property: &Property) -> [bool; 6] {
    let Property::Pattern(pattern, condition) = property else {
        let is_global = matches!(property, Property::Deadlock);
        return [is_global, !is_global, false, false, false, false];
    };
    let all = pattern.atoms.iter().any(|atom| matches!(atom, Atom::All(_)));
    let repeat = pattern.atoms.iter().any(|atom| matches!(atom, Atom::Repeat(_)));
    let order = spec.uses_order(property) && !spec.uses_order(&Property::Deadlock);
    [false, false, all, repeat, condition.is_some(), order]
}

/// The parts that change a component in some step of a small instance.
fn moving<'a>(spec: &'a Spec, truth: &Truth<'_>) -> Vec<&'a Part> {
    let mut parts = Vec::new();
    for Explored { behaviour, layers, .. } in &truth.survey.explored {
        for step in layers.iter().flatten().take(20).flat_map(|marking| behaviour.steps(marking)) {
            let Some(at) = step.interaction else { continue };
            let all = &spec.interactions[behaviour.instance.interactions[at].0];
            parts.extend(step.shifts.iter().filter(|s| s.from != s.to).map(|s| &all[s.part]));
        }
    }
    parts
}

#[test]
fn each_form_comes_up() {
    let mut missing: BTreeSet<String> = WRITTEN.iter().map(|&text| text.into()).collect();
    missing.extend(roles().chain(["a move with values".into()]));
    missing.extend(PROPERTIES.iter().flat_map(|p| [true, false].map(|bug| format!("{p}: {bug}"))));
    for case in (0..300).map(Case::design) {
        let text = case.spec.to_string();
        missing.retain(|form| !text.contains(form));
        for (number, check) in case.spec.checks.iter().enumerate() {
            let choices = case.choices(number);
            let truth = Truth::new(&case, number, &choices);
            for (name, _) in PROPERTIES.iter().zip(has(&case.spec, &check.property)).filter(|p| p.1)
            {
                missing.remove(&format!("{name}: {}", truth.bug.is_some()));
            }
            for part in moving(&case.spec, &truth) {
                missing.remove(&role(part.who, part.scope));
                missing.retain(|form| form != "a move with values" || part.values.is_empty());
            }
        }
        if missing.is_empty() {
            return println!("the last came up in\n{case}");
        }
    }
    panic!("these never came up: {missing:?}");
}

/// Asserts that each piece of text is in some spec, and each outcome that of some check.
fn assert_all_come_up(kind: fn(u64) -> Case, texts: &[&str], outcomes: &[&str]) {
    let mut missing: BTreeSet<&str> = texts.iter().chain(outcomes).copied().collect();
    for case in (0..300).map(kind) {
        let text = case.spec.to_string();
        missing.retain(|form| !text.contains(form));
        for (number, check) in case.spec.checks.iter().enumerate() {
            let property = format!("{:?}", check.property);
            let property = property.split([' ', '(']).next().unwrap_or_default();
            let choices = case.choices(number);
            let truth = Truth::new(&case, number, &choices);
            missing.remove(&*format!("{property}: {:?}", truth.outcome));
            let mut weights = truth.survey.explored.iter().map(|one| one.behaviour.model.weight());
            if truth.bug.is_some() && weights.next() < weights.next_back() {
                missing.remove("a bug in a later choice");
            }
            if choices.out_of_range.is_some() {
                missing.remove("a later choice leaves a range");
            }
        }
        if missing.is_empty() {
            return;
        }
    }
    panic!("these never came up: {missing:?}");
}

#[test]
fn each_form_of_liveness_comes_up() {
    let texts = [
        "may s",
        "fair s",
        "may on",
        "fair on",
        "fair {",
        "forever if count(",
        " * all ",
        "until [",
        "until @{",
        "any ready",
        "all ready",
        " via ",
        " before",
        "(w0)",
    ];
    let outcomes = [
        "Forever: Holds",
        "Forever: HoldsByFairness",
        "Forever: Violated",
        "Starvation: Holds",
        "Starvation: HoldsByFairness",
        "Starvation: Violated",
    ];
    assert_all_come_up(Case::liveness, &texts, &outcomes);
}

#[test]
fn each_form_of_numbers_comes_up() {
    let texts = [
        "K0 = 0..",
        "K0 = 1..=",
        "K1 = 0..=K0",
        "with K0 = 3",
        "never if ",
        "sum(",
        "count(C0@",
        "min(",
        "max(",
        " % K2",
        "repeat K0 {",
        "repeat K0 - K1 {",
        "(t0: 0..=K0)",
        "all ready",
    ];
    let outcomes = [
        "Pattern: Holds",
        "Pattern: Violated",
        "Deadlock: Holds",
        "Deadlock: Violated",
        "DeadlockOf: Holds",
        "Forever: Holds",
        "Forever: Violated",
        "Starvation: HoldsByFairness",
        "a bug in a later choice",
        "a later choice leaves a range",
    ];
    assert_all_come_up(Case::numbers, &texts, &outcomes);
}
