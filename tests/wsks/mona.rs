//! Runs MONA.

use std::process::Command;
use std::{fs, process, thread};

pub fn is_satisfiable(program: &str) -> bool {
    let name = format!("{}-{:?}.mona", process::id(), thread::current().id());
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, program).unwrap();
    let output = Command::new("mona").arg("-q").arg(&path).output();
    fs::remove_file(&path).unwrap();
    let output = output.unwrap_or_else(|error| {
        panic!("cannot run `mona` ({error}): install the package `mona`, or use scripts/test")
    });
    let text = String::from_utf8_lossy(&output.stdout);
    let (yes, no) = (text.contains("A satisfying example"), text.contains("is unsatisfiable"));
    assert!(output.status.success() && yes != no, "MONA says\n{text}\nof\n{program}");
    yes
}
