//! What z3 does to the process that it runs in: its signals and its memory.
//!
//! Each test starts this program again to run that one test, and there plays the child's part.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::sync::{Barrier, Mutex};
use std::time::Duration;
use std::{env, fs, thread};

use cl_core::system::System;
use cl_solver::Query;

const CHILD: &str = "CL_TEST_CHILD";
const SIGINT: i32 = 2;

/// The command that runs this test in a child, or `None` in that child.
fn child(test: &str) -> Option<Command> {
    env::var_os(CHILD).is_none().then(|| {
        // A shell's background jobs ignore SIGINT, and their children inherit that.
        let mut command = Command::new("env");
        command.arg("--default-signal=INT").arg(env::current_exe().unwrap()).env(CHILD, "1");
        command.args(["--exact", &format!("process::{test}"), "--nocapture"]);
        command
    })
}

/// A bug at the end of a path of so many states, for which z3's formula grows with the square.
fn long_path(states: usize) -> Query {
    let names: Vec<String> = (0..states).map(|state| format!("s{state}")).collect();
    let moves = (1..states).map(|to| format!("s{} -> s{to}; s{to} -> s{};", to - 1, to / 2));
    let (states, last, moves) = (names.join(", "), &names[states - 1], String::from_iter(moves));
    let spec = format!(
        "component C {{ states {states}; {moves} }} refute it: exists x. C@s0(x) never C@{last}(y);"
    );
    Query::of_check(&System::parse(&spec).unwrap(), "it").unwrap()
}

/// A figure of this process's memory, such as `VmRSS`.
fn mib(field: &str) -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() >> 10
}

#[test]
fn sigint_ends_a_process_that_runs_z3_on_four_threads() {
    let Some(mut command) = child("sigint_ends_a_process_that_runs_z3_on_four_threads") else {
        // It ends by itself in time, should the signal be lost.
        let work = || {
            for _ in 0..100 {
                println!("asked z3: {}", long_path(14).verify().cross_check().z3_instances());
            }
        };
        return thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(work))));
    };
    for round in 0..20 {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().ends_with("asked z3: 1")));
        thread::sleep(Duration::from_millis(2 * round));
        let kill = Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
        assert!(kill.unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(SIGINT), "round {round}");
    }
}

#[test]
fn z3_keeps_within_the_memory_and_gives_it_back() {
    if let Some(mut command) = child("z3_keeps_within_the_memory_and_gives_it_back") {
        let output = command.output().unwrap();
        let ran = String::from_utf8_lossy(&output.stdout).contains("1 passed");
        return assert!(ran, "{}", String::from_utf8_lossy(&output.stderr));
    }
    let before = mib("VmRSS");
    let answers = on_threads_that_stay(&[20, 30, 40, 40, 55, 100, 170]);
    assert!(answers >= 4, "z3 answered {answers} times");
    assert!(mib("VmHWM") <= before + 64, "{} MiB at the peak, from {before}", mib("VmHWM"));
}

/// Verifies the paths one at a time, on threads that all stay to the end, so that whatever a thread
/// keeps adds up. Counts z3's answers.
fn on_threads_that_stay(paths: &[usize]) -> usize {
    let (all, answers) = (Barrier::new(paths.len()), Mutex::new(0));
    let work = |states| {
        let query = long_path(states).memory(64);
        all.wait();
        if let Ok(mut answers) = answers.lock() {
            *answers += query.try_verify().map_or(0, |report| report.cross_check().z3_instances());
        }
        all.wait();
    };
    thread::scope(|scope| paths.iter().for_each(|&n| drop(scope.spawn(move || work(n)))));
    answers.into_inner().unwrap()
}
