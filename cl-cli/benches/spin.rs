//! The explicit search beside Spin, on a table of 18 philosophers: `cargo bench -p cl-cli --bench spin`.
//!
//! Both must store the same number of markings. Spin's time leaves out generating and compiling its
//! verifier. It needs `spin`, a C compiler and GNU `time`.

use std::env;
use std::error::Error;

use cl_testkit::corpus;
use cl_testkit::measure::{run, run_with_peak};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Measure {
    markings: u64,
    seconds: f64,
    mib: f64,
}

fn main() -> Result<()> {
    let (ours, spin) = (ours()?, spin()?);
    println!("| | markings | s | MiB |");
    println!("|---|--:|--:|--:|");
    for (name, Measure { markings, seconds, mib }) in [("cl-verify", &ours), ("Spin", &spin)] {
        println!("| {name} | {markings} | {seconds:.2} | {mib:.0} |");
    }
    if ours.markings != spin.markings {
        return Err("the two searches stored different numbers of markings".into());
    }
    let (time, memory) = (spin.seconds / ours.seconds, spin.mib / ours.mib);
    println!("\nSpin takes {time:.1} times the time and {memory:.1} times the memory.");
    Ok(())
}

fn ours() -> Result<Measure> {
    let spec = corpus::path("scale/table_of_18.cl");
    let args = ["check", &spec, "--invariants", "none", "--cross-check", "0", "--json"];
    let (run, mib) = run_with_peak(env!("CARGO_BIN_EXE_cl-verify"), &args)?;
    let report: Value = serde_json::from_str(&run.stdout)?;
    let markings = report["checks"][0]["markings"].as_u64().ok_or(run.stdout)?;
    Ok(Measure { markings, seconds: run.seconds, mib })
}

fn spin() -> Result<Measure> {
    // Spin writes its verifier into the current folder.
    let folder = tempfile::tempdir()?;
    env::set_current_dir(&folder)?;
    run("spin", &["-a", &corpus::path("scale/table_of_18.pml")])?;
    run("cc", &["-O2", "-DBFS", "-DNOREDUCE", "-DSAFETY", "-o", "pan", "pan.c"])?;
    let (run, mib) = run_with_peak("./pan", &["-w24"])?;
    let stored = run.stdout.lines().find_map(|line| line.trim().strip_suffix(" states, stored"));
    let markings = stored.ok_or_else(|| format!("Spin says: {}", run.stdout))?.parse()?;
    Ok(Measure { markings, seconds: run.seconds, mib })
}
