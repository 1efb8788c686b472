//! `check`: exit statuses, options, and behaving well on pipes and terminals.

use std::process::Command;

use serde_json::json;

use crate::support::*;

/// Leaves a true property of the semaphore unknown, on a machine of any speed.
const UNPROVED: [&str; 5] = ["--invariants", "none", "--memory", "1", "--no-symmetry"];

#[test]
fn the_exit_status_is_that_of_the_worst_check() {
    let scratch = Scratch::new();
    let spec = std::fs::read_to_string(checkout().join(SEMAPHORE)).unwrap();
    let violated = scratch.file("violated.cl", spec.replace("refute ", "prove "));
    let proved = scratch.file("proved.cl", spec.replace("prove at_most", "refute at_most"));
    cl_verify(&["check", SEMAPHORE]).exits(0);
    cl_verify(&["check", &violated, "--only", "no_deadlock"]).exits(0);
    cl_verify(&["check", &proved]).exits(1);
    assert_holds(
        &cl_verify(&["check", &violated]).exits(1).stdout,
        "2 passed, 1 failed, 0 unknown",
    );
    for (file, code) in [(SEMAPHORE, 3), (&proved, 3), (&violated, 1)] {
        cl_verify(&[&["check", file], &UNPROVED[..]].concat()).exits(code);
    }
    cl_verify(&["check", &violated, "missing.cl"]).exits(2);
}

#[test]
fn several_files_are_checked_in_order_and_a_bad_one_hides_no_other() {
    let args = ["check", RING, "corpus/reject/arity.cl", PHILOSOPHERS, "--only", "exclusion"];
    let json = cl_verify(&[&args[..], &["--json"]].concat()).exits(2).json();
    let files: Vec<_> = json["checks"].as_array().unwrap().iter().map(|c| &c["file"]).collect();
    assert_eq!(files, [RING, PHILOSOPHERS]);
    assert_eq!(json["errors"][0]["file"], "corpus/reject/arity.cl");
    assert!(cl_verify(&args).stdout.lines().any(|line| line == PHILOSOPHERS));
    cl_verify(&["check", RING, "corpus/suite/star.cl", "--only", "exclusion"]).exits(0);
}

#[test]
fn each_option_reaches_the_verifier() {
    let check = |file, more: &[&str]| {
        let args = [&["check", file, "--json", "--only", "no_deadlock"], more].concat();
        cl_verify(&args).json()["checks"][0].take()
    };
    assert_eq!(check(RING, &["--cross-check", "0"])["cross_check"]["instances"], 0);
    assert_eq!(check(RING, &["--cross-check", "5"])["cross_check"]["instances"], 5);
    assert_eq!(check(RING, &[])["cross_check"]["z3"], cfg!(feature = "z3"));

    assert_eq!(check(RING, &["--engine", "wsks"])["invariants"], json!(["trap", "mutex"]));
    let hurried = check(RING, &["--invariants", "none", "--timeout", "0.05"]);
    assert_holds(hurried["reason"].as_str().unwrap(), "time");
    assert_holds(check(SEMAPHORE, &UNPROVED)["reason"].as_str().unwrap(), "memory");
    cl_verify(&["check", SEMAPHORE, "--only", "at_most_two"]).exits(0);
    cl_verify(&TOO_WEAK).exits(3);
}

#[test]
fn budgets_may_be_zero_or_huge() {
    cl_verify(&["check", RING, "--timeout", "0"]).exits(3);
    for timeout in ["1e18", "1e300", "inf"] {
        cl_verify(&["check", RING, "--timeout", timeout, "--memory", &usize::MAX.to_string()])
            .exits(0);
    }
}

#[test]
fn a_closed_pipe_changes_no_status_and_a_full_disk_is_an_error() {
    let export = ["export", RING, "--only", "exclusion", "--to", "pnml"];
    for args in [&["check", RING][..], &["check", RING, "--json"], &export, &["--help"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::of(Command::new(BINARY).args(args).stdout(writer)).exits(0).stderr, "");
    }
    if cfg!(target_os = "linux") {
        let ran = shell(&format!("cl-verify check {RING} >/dev/full")).exits(2);
        assert_holds(&ran.stderr, "cannot write to standard output");
    }
}

#[test]
fn progress_and_colour_are_for_terminals_only() {
    let long = ["check", RING, "--only", "exclusion", "--invariants", "none", "--timeout", "1"];
    let piped = cl_verify(&long).exits(3);
    assert!(piped.stderr.is_empty() && !piped.stdout.contains(['\x1b', '\r']), "{piped:?}");

    let on_terminal = |args: &[&str]| {
        let mut python = tool(&["python3"], &["-c", "import pty"])?;
        python.args(["-c", "import pty, sys; pty.spawn(sys.argv[1:])", BINARY]).args(args);
        Some(Ran::of(python.env("TERM", "xterm")).stdout)
    };
    let Some(screen) = on_terminal(&long) else { return };
    assert_holds(&screen, "\r\x1b[Kexclusion: ");
    assert_holds(&screen, "\r\x1b[K\x1b[1m\x1b[33mexclusion: unknown");
    assert_holds(&on_terminal(&["check", "corpus/reject/arity.cl"]).unwrap(), "\x1b[91merror");
}

#[test]
fn attributes_set_budgets_and_ignore_a_check_until_a_flag_says_otherwise() {
    let checks = "refute plain: Chain() never deadlock;
        #[ignore] prove slow: Chain() never deadlock;
        #[timeout(0)] refute hurried: Chain() never deadlock;
        #[memory(0)] refute cramped: Chain() never deadlock;";
    let scratch = Scratch::new();
    let file = scratch.file("a.cl", [CHAINS, checks].concat());
    let run = |flags: &[&str]| cl_verify(&[&["check", &file], flags].concat());
    assert_holds(&run(&[]).exits(3).stdout, "1 passed, 0 failed, 2 unknown, 1 ignored");
    assert_holds(&run(&["--timeout", "60"]).stdout, "2 passed, 0 failed, 1 unknown, 1 ignored");
    let json = run(&["--timeout", "60", "--memory", "64", "--json"]).exits(0).json();
    assert_eq!(json["ignored"], serde_json::json!([{ "file": file, "name": "slow" }]));

    let both = run(&["--only", "slow", "--only", "plain"]).exits(1).stdout;
    assert!(both.ends_with("1 passed, 1 failed, 0 unknown\n"), "{both}");
    assert_holds(&run(&["--only", "plain", "--only", "plane"]).exits(2).stderr, "`plane`");
}

#[test]
fn without_symmetry_the_same_bug_takes_more_markings() {
    let run = |more: &[&str]| {
        let args = ["check", POOL, "--only", "nested", "--invariants", "none", "--json"];
        cl_verify(&[&args, more].concat()).exits(0).json()["checks"][0].take()
    };
    let (with, without) = (run(&[]), run(&["--no-symmetry"]));
    assert_eq!(with["counterexample"]["components"], without["counterexample"]["components"]);
    assert!(with["markings"].as_u64().unwrap() < without["markings"].as_u64().unwrap());
}

#[test]
fn a_warning_is_named_points_into_its_own_file_and_can_be_denied() {
    let scratch = Scratch::new();
    let parts = scratch.file(
        "parts.cl",
        "component Lamp { states on, off; on -> off; }\nrule Spare() <- Lamp(_);",
    );
    let file =
        scratch.file("a.cl", "include \"parts.cl\";\nrefute dims: Lamp@on(_) never Lamp@off(_);");
    let warning = cl_verify(&["check", &file, "--json"]).exits(0).json()["warnings"][0].take();
    assert_eq!((&warning["file"], &warning["line"]), (&parts.into(), &2.into()), "{warning}");
    let denied = cl_verify(&["check", &file, "--deny-warnings"]).exits(1);
    assert_holds(&denied.stdout, "1 warning denied");
    assert_holds(&denied.stderr, "rule Spare()");
    assert_holds(&denied.stderr, &format!("#[allow({})]", warning["name"].as_str().unwrap()));
}

#[test]
fn an_export_takes_the_least_choice_or_the_given_one() {
    let export = |more: &[&str]| {
        cl_verify(
            &[&["export", "corpus/any/pool.cl", "--only", "bounded", "--to", "dot"], more].concat(),
        )
    };
    assert_holds(&export(&[]).exits(0).stdout, "with SIZE = 1");
    assert_holds(&export(&["--with", "SIZE=7"]).exits(0).stdout, "free = 7");
    assert_holds(&export(&["--with", "SIZE=0"]).exits(2).stderr, "no choice");
    assert_holds(&export(&["--with", "SIZ=1"]).exits(2).stderr, "it has: SIZE");
    let liveness = ["export", "corpus/live/spin_lock.cl", "--only", "progress", "--to", "mona"];
    assert_holds(&cl_verify(&liveness).exits(2).stderr, "`never forever`");
}
