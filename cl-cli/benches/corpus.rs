//! Every check of the corpus in a fresh `cl-verify`: `cargo bench -p cl-cli --bench corpus [-- FILTER…]`.
//!
//! A suite check is set beside two peers: MONA on the formula of the authors' tool, as recorded in
//! `corpus/suite/peer.tsv`, and MONA on our own export, in this run. A filter is part of
//! `folder/file.cl::check`. It needs `mona` and GNU `time`.

use std::error::Error;
use std::fs;

use cl_testkit::corpus::{self, Expected};
use cl_testkit::measure::{arguments, geometric_mean, median, run, run_with_peak};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

type Ratio = fn(&Row) -> Option<f64>;

const CL_VERIFY: &str = env!("CARGO_BIN_EXE_cl-verify");
const RUNS: usize = 7;

struct Row {
    name: String,
    rounds: u64,
    ms: f64,
    /// With the default cross-check.
    checked_ms: f64,
    /// The whole process: starting, reading the spec and printing too.
    process_ms: f64,
    mib: f64,
    /// The recorded peer and MONA on our export.
    peers_ms: Option<[f64; 2]>,
}

fn main() -> Result<()> {
    let filters: Vec<String> = arguments();
    println!(
        "| check | ms | cross-checked | rounds | MiB | authors' / ours | MONA on export / ours |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut rows: Vec<Row> = Vec::new();
    for expected in corpus::expected() {
        let name = expected.name();
        // An open check would only measure its timeout.
        if expected.needs != "open"
            && (filters.is_empty() || filters.iter().any(|f| name.contains(f)))
        {
            let row = measure(&expected)?;
            let Row { rounds, ms, checked_ms, mib, .. } = row;
            let ratios =
                [0, 1].map(|i| row.peers_ms.map_or(String::new(), |p| format!("{:.0}", p[i] / ms)));
            println!(
                "| {name} | {ms:.2} | {checked_ms:.2} | {rounds} | {mib:.1} | {} |",
                ratios.join(" | ")
            );
            rows.push(row);
        }
    }
    summarise(&rows);
    Ok(())
}

fn measure(expected: &Expected) -> Result<Row> {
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
    let peers = corpus::table::<4>("suite/peer.tsv");
    let peer = peers.iter().find(|row| *file == format!("suite/{}", row[0]) && row[1] == *check);
    Ok(Row {
        name: expected.name(),
        rounds: report(&first.stdout)?["rounds"].as_u64().ok_or("no rounds")?,
        ms: ms("0")?,
        checked_ms: ms("3")?,
        process_ms: median(RUNS, || run(CL_VERIFY, &args("0")).map(|run| 1e3 * run.seconds))?,
        mib,
        peers_ms: match peer {
            Some(peer) => Some([peer[3].parse()?, mona_ms(&path, check)?]),
            None => None,
        },
    })
}

fn mona_ms(path: &str, check: &str) -> Result<f64> {
    let export = concat!(env!("CARGO_TARGET_TMPDIR"), "/corpus.mona");
    fs::write(export, run(CL_VERIFY, &["export", path, "--only", check, "--to", "mona"])?.stdout)?;
    median(3, || {
        let mona = run("mona", &["-q", export])?;
        let decided = mona.stdout.contains("satisf");
        if decided { Ok(1e3 * mona.seconds) } else { Err(mona.stdout.into()) }
    })
}

fn summarise(rows: &[Row]) {
    println!();
    let comparisons: [(&str, Ratio); 3] = [
        ("the authors' formulas", |row| Some(row.peers_ms?[0] / row.ms)),
        ("our export", |row| Some(row.peers_ms?[1] / row.ms)),
        ("the authors' formulas, process for process", |row| {
            Some(row.peers_ms?[0] / row.process_ms)
        }),
    ];
    for (peer, ratio) in comparisons {
        let ratios: Vec<f64> = rows.iter().filter_map(ratio).collect();
        if let Some(least) = ratios.iter().copied().reduce(f64::min) {
            let (count, mean) = (ratios.len(), geometric_mean(&ratios));
            println!(
                "- Against MONA on {peer}: {mean:.0} times as fast in the geometric mean of {count} checks, and at least {least:.0} times."
            );
        }
    }
    if let Some(slowest) = rows.iter().max_by(|a, b| a.checked_ms.total_cmp(&b.checked_ms)) {
        println!("- The slowest check is {}, at {:.0} ms.", slowest.name, slowest.checked_ms);
    }
    let suite = rows.iter().filter(|row| row.peers_ms.is_some());
    if let Some(most) = suite.map(|row| row.checked_ms - row.ms).reduce(f64::max) {
        println!("- The cross-check adds at most {most:.1} ms to a suite check.");
    }
    for later in rows {
        let smaller = later.name.replace("scale/later_bug", "classic/late_bug");
        if let Some(late) = rows.iter().find(|row| row.name == smaller && row.name != later.name) {
            let (time, memory) = (later.ms / late.ms, later.mib / late.mib);
            println!(
                "- At ten times the size, {} takes {time:.1} times the time and {memory:.1} times the memory.",
                later.name
            );
        }
    }
}
