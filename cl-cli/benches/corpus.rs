//! Every check of the corpus in a fresh `cl-verify`: `cargo bench -p cl-cli --bench corpus [-- FILTER…]`.
//!
//! A filter is part of `folder/file.cl::check`. It needs GNU `time`.

use std::collections::BTreeMap;
use std::error::Error;

use cl_testkit::corpus::{self, Expected};
use cl_testkit::measure::{arguments, median, run, run_with_peak};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CL_VERIFY: &str = env!("CARGO_BIN_EXE_cl-verify");
const RUNS: usize = 5;

fn main() -> Result<()> {
    let filters: Vec<String> = arguments();
    println!("| check | prover | work | ms | cross-checked | MiB |\n|---|---|--:|--:|--:|--:|");
    let mut slowest: BTreeMap<String, (f64, String)> = BTreeMap::new();
    for expected in corpus::expected() {
        let name = expected.name();
        let is_chosen = filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
        // An open check would only measure its timeout.
        if is_chosen && expected.needs != "open" {
            let ms = measure(&expected)?;
            let folder = expected.file.split('/').next().unwrap_or_default();
            let known = slowest.entry(format!("{} in {folder}/", expected.verdict)).or_default();
            if ms > known.0 {
                *known = (ms, name);
            }
        }
    }
    println!();
    for (kind, (ms, name)) in slowest {
        println!("- The slowest check that is {kind} is {name}, at {ms:.1} ms.");
    }
    Ok(())
}

/// Prints the check's row, and gives its time with the default cross-check.
fn measure(expected: &Expected) -> Result<f64> {
    let Expected { file, check, verdict, .. } = expected;
    let path = corpus::path(file);
    let args = |sizes| ["check", &path, "--only", check, "--json", "--cross-check", sizes];
    let report = |stdout: &str| -> Result<Value> {
        let report = serde_json::from_str::<Value>(stdout)?["checks"][0].take();
        if report["verdict"] == *verdict {
            Ok(report)
        } else {
            Err(format!("{file}: {report}").into())
        }
    };
    let ms = |sizes| {
        median(RUNS, || -> Result<f64> {
            let seconds = report(&run(CL_VERIFY, &args(sizes))?.stdout)?["seconds"].as_f64();
            Ok(1e3 * seconds.ok_or("no time")?)
        })
    };
    let (first, mib) = run_with_peak(CL_VERIFY, &args("0"))?;
    let first = report(&first.stdout)?;
    let (name, prover, work) =
        (expected.name(), first["prover"].as_str().unwrap_or("-"), &first["work"]);
    let (bare, checked) = (ms("0")?, ms("3")?);
    println!("| {name} | {prover} | {work} | {bare:.2} | {checked:.2} | {mib:.1} |");
    Ok(checked)
}
