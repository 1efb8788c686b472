//! What reading a file costs, and the warnings that a run adds to it.

use crate::support::{Scratch, assert_holds, cl_verify};

#[test]
fn the_normal_form_keeps_to_the_budgets() {
    let scratch = Scratch::new();
    let spec = scratch.file(
        "long.cl",
        "component L { states a; a -> a; } prove p: repeat 90000 { L(_) } never deadlock;",
    );
    for (flag, value, resource) in [("--memory", "4", "memory"), ("--timeout", "0", "time")] {
        let ran = cl_verify(&["check", &spec, flag, value]).exits(3);
        assert_holds(&ran.stdout, &format!("the {resource} budget ran out in the normal form"));
    }
}

#[test]
fn the_warning_of_a_verdict_is_shown_once_and_is_in_the_json() {
    let scratch = Scratch::new();
    let spec = scratch.file(
        "open.cl",
        "component L { states a, b; a -> a; }\nrefute bug: L(_) never deadlock;
         prove fine: L@a(_) never deadlock;",
    );
    let ran = cl_verify(&["check", &spec, "--json"]).exits(0);
    assert_holds(&ran.stderr, "refute bug: L(_)");
    let warnings = ran.json()["warnings"].as_array().unwrap().clone();
    assert_eq!((warnings.len(), &warnings[0]["line"]), (1, &2.into()));
    assert_holds(warnings[0]["message"].as_str().unwrap(), "violated before any step");
}
