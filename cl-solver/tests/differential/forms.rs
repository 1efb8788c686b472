//! Each form of the language comes up in the random designs, and has some effect there.

use std::collections::BTreeSet;

use cl_testkit::naive::Model;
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
    let wide = [Who::Any, Who::All, Who::AnyReady, Who::AllReady];
    wide.into_iter().flat_map(move |who| scopes.map(|scope| role(who, scope)))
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
    for (behaviour, markings) in &truth.right {
        for step in markings.iter().take(20).flat_map(|marking| behaviour.steps(marking)) {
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
            let model = Model::of_check(&case.spec, number);
            let truth = Truth::new(&case, number, &model);
            for (name, _) in PROPERTIES.iter().zip(has(&case.spec, &check.property)).filter(|p| p.1)
            {
                missing.remove(&format!("{name}: {}", truth.has_bug));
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
