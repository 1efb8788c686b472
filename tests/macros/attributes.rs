//! The attributes of a check reach its test and its query.

use std::process::Command;

cl::cl! {
    mod lamps;

    component Lamp { states off, on; off -> on; on -> off; }
    rule Room() <- repeat 1.. { Lamp@off(_) };

    #[work(10_000_000)]
    #[deny(warnings)]
    prove runs: Room() never deadlock;

    #[ignore = "slow, and \"quoted\""]
    prove each_runs: Room() never deadlock of Lamp;
}

#[test]
fn a_reason_to_ignore_is_shown_as_rust_shows_it() {
    let mut tests = Command::new(std::env::current_exe().unwrap());
    let output = tests.args(["attributes::lamps::each_runs", "--format=pretty"]).output().unwrap();
    let shown = String::from_utf8(output.stdout).unwrap();
    assert!(shown.contains("ignored, slow, and \"quoted\""), "{shown}");
}

#[test]
fn budgets_and_denials_are_embedded() {
    let [runs, each_runs] = lamps::system().checks() else { panic!("there are two checks") };
    assert_eq!((runs.work, runs.denies_warnings, runs.ignored), (Some(10_000_000), true, false));
    assert_eq!((each_runs.work, each_runs.denies_warnings, each_runs.ignored), (None, false, true));
}
