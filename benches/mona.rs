//! The WSκS engine beside MONA, each deciding the same verification conditions in a process of its
//! own: `cargo bench --bench mona [-- FILTER…]`.
//!
//! A filter is part of `folder/file.cl::check`; the default is `suite/`. Our time also covers
//! reading the spec and writing the formula, where MONA is handed the formula. It needs `mona` and
//! GNU `time`.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use cl::system::Property;
use cl::wsks::{Encoding, mona_export, solve};
use cl::{Budget, Family, Grammar, System};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 5;
/// What both programs print of a verification condition that is a proof.
const UNSATISFIABLE: &str = "Formula is unsatisfiable";

struct Measure {
    proved: bool,
    ms: f64,
    mib: f64,
}

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).filter(|arg| arg != "--bench").collect();
    match &args[..] {
        [flag, check] if flag == "--decide" => decide(check),
        [] => compare(&["suite/".to_owned()]),
        filters => compare(filters),
    }
}

fn corpus(file: &str) -> Result<String> {
    Ok(fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(file))?)
}

fn load(check: &str) -> Result<(Grammar, Property)> {
    let (file, name) = check.split_once("::").ok_or("expected FILE::CHECK")?;
    let system = System::parse(&corpus(file)?)?;
    let check = system.check(name).ok_or("no such check")?;
    let grammar = Grammar::new(&system, &check.sentence).map_err(|error| format!("{error:?}"))?;
    Ok((grammar, check.property.clone()))
}

fn decide(check: &str) -> Result<()> {
    let (grammar, property) = load(check)?;
    let encoding = Encoding::new(&grammar);
    let condition = encoding.verification_condition(encoding.errors(&property), Family::PAPER);
    if solve(condition, &Budget::default())?.is_none() {
        println!("{UNSATISFIABLE}");
    }
    Ok(())
}

fn compare(filters: &[String]) -> Result<()> {
    let this = env::current_exe()?.display().to_string();
    let export = format!("{}/export.mona", env!("CARGO_TARGET_TMPDIR"));
    println!("| check | proof | ms | MONA ms | MONA / ours | MiB | MONA MiB |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for row in corpus("expected.tsv")?.lines().skip(1) {
        let check = row.split('\t').take(2).collect::<Vec<_>>().join("::");
        if !filters.iter().any(|filter| check.contains(filter)) {
            continue;
        }
        let (grammar, property) = load(&check)?;
        fs::write(&export, mona_export(&grammar, &property))?;
        let ours = measure(&this, &["--decide", &check])?;
        let mona = measure("mona", &["-q", &export])?;
        if ours.proved != mona.proved {
            return Err(format!("MONA disagrees on {check}").into());
        }
        let (proof, ratio) = (if ours.proved { "yes" } else { "no" }, mona.ms / ours.ms);
        println!(
            "| {check} | {proof} | {:.1} | {:.1} | {ratio:.1} | {:.1} | {:.1} |",
            ours.ms, mona.ms, ours.mib, mona.mib
        );
        ratios.push([ratio, mona.mib / ours.mib]);
    }
    let mean =
        |i: usize| (ratios.iter().map(|r| r[i].ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!(
        "\nIn the geometric mean of {} checks, MONA takes {:.1} times the time and {:.1} times the \
         memory. Times are medians of {RUNS} runs.",
        ratios.len(),
        mean(0),
        mean(1)
    );
    Ok(())
}

/// One run under `time` for the peak memory, and then the timed runs without it.
fn measure(program: &str, args: &[&str]) -> Result<Measure> {
    let output = Command::new("time").args(["-f", "%M", program]).args(args).output();
    let output = output.map_err(|error| format!("cannot run GNU time: {error}"))?;
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    if !output.status.success() {
        return Err(format!("{program} {args:?} failed: {stdout}{stderr}").into());
    }
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let started = Instant::now();
        Command::new(program).args(args).output()?;
        times.push(started.elapsed().as_secs_f64() * 1e3);
    }
    times.sort_by(f64::total_cmp);
    let mib = stderr.trim().parse::<f64>()? / 1024.0;
    Ok(Measure { proved: stdout.contains(UNSATISFIABLE), ms: times[RUNS / 2], mib })
}
