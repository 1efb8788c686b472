//! Protocols beside Cubicle, and the cost of a larger pool: `cargo bench -p cl-cli --bench cubicle`.
//!
//! Cubicle's times are whole processes, as recorded in `corpus/protocols/peer.tsv`. Ours are whole
//! processes too, with no cross-check. Each is the median of 11 runs.

use std::error::Error;
use std::fs;

use cl_testkit::corpus;
use cl_testkit::measure::{geometric_mean, median, run};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 11;
const SIZES: [usize; 2] = [4, 40];

fn main() -> Result<()> {
    println!("| check | process, ms | verdict, ms | Cubicle, ms | its mode | Cubicle / ours |");
    println!("|---|--:|--:|--:|---|--:|");
    let mut ratios: Vec<f64> = Vec::new();
    for [file, check, theirs, mode] in corpus::table("protocols/peer.tsv") {
        let [process, verdict] = measure(&corpus::path(&format!("protocols/{file}")), &check)?;
        let ratio = theirs.parse::<f64>()? / process;
        println!(
            "| {file}::{check} | {process:.2} | {verdict:.2} | {theirs} | `{mode}` | {ratio:.1} |"
        );
        ratios.push(ratio);
    }
    let (mean, least) = (geometric_mean(&ratios), ratios.iter().copied().fold(f64::MAX, f64::min));
    println!(
        "\n- {mean:.1} times as fast as Cubicle in the geometric mean, and at least {least:.1} times."
    );

    let [small, large] = SIZES.map(pool);
    let (small, large) = (small?, large?);
    for (index, what) in ["The whole process", "The verdict"].into_iter().enumerate() {
        let (small, large, [few, many]) = (small[index], large[index], SIZES);
        println!(
            "- {what} of pool.cl::bounded takes {small:.2} ms with SIZE = {few}, and {large:.2} ms with {many}: {:.1} times as long.",
            large / small
        );
    }
    Ok(())
}

/// The same file each time but for one constant, so that reading it is charged alike.
fn pool(size: usize) -> Result<[f64; 2]> {
    let (spec, declared) = (corpus::read("designs/pool.cl"), "const SIZE = 4;");
    if !spec.contains(declared) {
        return Err(format!("pool.cl has no `{declared}`").into());
    }
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/pool.cl");
    fs::write(path, spec.replace(declared, &format!("const SIZE = {size};")))?;
    measure(path, "bounded")
}

/// The milliseconds of the whole process, and those from the parsed spec to the proof.
fn measure(path: &str, check: &str) -> Result<[f64; 2]> {
    let once = || -> Result<[f64; 2]> {
        let args = ["check", path, "--only", check, "--json", "--cross-check", "0"];
        let process = run(env!("CARGO_BIN_EXE_cl-verify"), &args)?;
        let report = serde_json::from_str::<Value>(&process.stdout)?["checks"][0].take();
        match report["seconds"].as_f64() {
            Some(seconds) if report["verdict"] == "proved" => {
                Ok([1e3 * process.seconds, 1e3 * seconds])
            }
            _ => Err(format!("{path}::{check} is not proved: {report}").into()),
        }
    };
    Ok([median(RUNS, || once().map(|ms| ms[0]))?, median(RUNS, || once().map(|ms| ms[1]))?])
}
