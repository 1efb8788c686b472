//! The explicit search beside Spin: `cargo bench -p cl-cli --bench spin [-- NAME]`.
//!
//! `table_of_18` looks for a deadlock, and both must store the same number of markings.
//! `progress_of_10` looks for a fair cycle, and neither may find one. Spin stores more states there,
//! since it multiplies the markings by a claim and a counter for fairness. Its time leaves out
//! generating and compiling its verifier. This needs `spin`, a C compiler and GNU `time`.

use std::env;
use std::error::Error;

use cl_testkit::corpus;
use cl_testkit::measure::{arguments, run, run_with_peak};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A spec in `corpus/scale`, and how Spin is to compile and run its twin.
struct Case {
    name: &'static str,
    compile: &'static [&'static str],
    run: &'static [&'static str],
    stores_the_same: bool,
}

const CASES: [Case; 2] = [
    Case {
        name: "table_of_18",
        compile: &["-DBFS", "-DSAFETY"],
        run: &["-w24"],
        stores_the_same: true,
    },
    Case {
        name: "progress_of_10",
        compile: &["-DNFAIR=4"],
        run: &["-a", "-f", "-m20000000"],
        stores_the_same: false,
    },
];

struct Measure {
    stored: u64,
    seconds: f64,
    mib: f64,
}

fn main() -> Result<()> {
    let names = arguments();
    for case in CASES.iter().filter(|case| names.is_empty() || names.iter().any(|n| n == case.name))
    {
        let (ours, spin) = (ours(case)?, spin(case)?);
        println!("| {} | stored | s | MiB |", case.name);
        println!("|---|--:|--:|--:|");
        for (name, Measure { stored, seconds, mib }) in [("cl-verify", &ours), ("Spin", &spin)] {
            println!("| {name} | {stored} | {seconds:.2} | {mib:.0} |");
        }
        if case.stores_the_same && ours.stored != spin.stored {
            return Err("the two searches stored different numbers of markings".into());
        }
        let (time, memory) = (spin.seconds / ours.seconds, spin.mib / ours.mib);
        println!("\nSpin takes {time:.1} times the time and {memory:.1} times the memory.\n");
    }
    Ok(())
}

fn ours(case: &Case) -> Result<Measure> {
    let spec = corpus::path(&format!("scale/{}.cl", case.name));
    let args = ["check", &spec, "--invariants", "none", "--cross-check", "0", "--json"];
    let (run, mib) = run_with_peak(env!("CARGO_BIN_EXE_cl-verify"), &args)?;
    let check = &serde_json::from_str::<Value>(&run.stdout)?["checks"][0];
    let stored = check["markings"].as_u64().filter(|_| check["verdict"] == "proved");
    Ok(Measure { stored: stored.ok_or(run.stdout)?, seconds: run.seconds, mib })
}

fn spin(case: &Case) -> Result<Measure> {
    // Spin writes its verifier into the current folder.
    let (folder, before) = (tempfile::tempdir()?, env::current_dir()?);
    env::set_current_dir(&folder)?;
    run("spin", &["-a", &corpus::path(&format!("scale/{}.pml", case.name))])?;
    run("cc", &[&["-O2", "-DNOREDUCE", "-o", "pan", "pan.c"], case.compile].concat())?;
    let (run, mib) = run_with_peak("./pan", case.run)?;
    env::set_current_dir(before)?;
    let is_complete = run.stdout.contains("errors: 0")
        && !["not completed", "depth too small"].iter().any(|part| run.stdout.contains(part));
    let stored = run.stdout.lines().find_map(|line| Some(line.split_once(" states, stored")?.0));
    let stored =
        stored.filter(|_| is_complete).ok_or_else(|| format!("Spin says: {}", run.stdout))?;
    Ok(Measure { stored: stored.trim().parse()?, seconds: run.seconds, mib })
}
