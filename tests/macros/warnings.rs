//! A passing test shows warnings, and they fail no build.

#![deny(warnings)]

use std::process::Command;

use super::handles::line;

cl::cl! {
    mod unused_port;

    component Lamp { states off, on; off -press-> on; final off; }
    rule Room() <- Lamp@off(_);

    prove rests: Room() never deadlock;
    prove rests_again: Room() never deadlock;
}

#[test]
fn vacuous() {
    line::Line::at(0).never(line::Link::Full).verify().assert_proved();
}

/// What the tests with this in their names show without `--show-output`.
fn shown(filter: &str) -> String {
    let mut tests = Command::new(std::env::current_exe().unwrap());
    let output = tests.arg(filter).env_remove("RUST_TEST_NOCAPTURE").output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn each_is_shown_once_with_its_place() {
    let of_the_spec = shown("warnings::unused_port::");
    let warning = "warning: no interaction uses the port `press` of `Lamp`
  --> tests/macros/warnings.rs:12:43\n";
    assert_eq!(of_the_spec.matches(warning).count(), 1, "{of_the_spec}");

    let of_a_handle = shown("warnings::vacuous");
    let warning = "can lead to `full`\n  --> tests/macros/warnings.rs:";
    assert_eq!(of_a_handle.matches(warning).count(), 1, "{of_a_handle}");
}

cl::cl! {
    mod repaired;

    const VALIDATES = true;
    component Writer { states writing, corrupt, lost; writing -> corrupt if !VALIDATES; }
    rule Store() <- Writer@writing(_);
}

#[test]
fn a_handle_gets_no_warning_for_what_a_constant_switches_off() {
    use repaired::{Store, Writer};
    let count = |state| Store::never(state).verify().warnings().count();
    assert_eq!([Writer::Corrupt, Writer::Lost].map(count), [0, 1]);
}

/// If `step` lost its `#[must_use]`, the expectation would be unfulfilled and fail the build.
#[test]
#[expect(unused_must_use)]
fn a_step_whose_result_is_dropped_is_warned_of() {
    line::Node::Idle.step(line::NodePort::Recv);
}
