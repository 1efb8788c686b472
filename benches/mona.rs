//! The WSκS engine beside MONA, each deciding the same verification conditions in a process of its
//! own: `cargo bench --bench mona [-- FILTER…]`.
//!
//! A filter is part of `folder/file.cl::check`; the default is `suite/`. Our time also covers
//! reading the spec and writing the formula, where MONA is handed the formula. It needs `mona` and
//! GNU `time`.

use std::error::Error;
use std::{env, fs};

use cl::system::Property;
use cl::wsks::{Encoding, mona_export, solve};
use cl::{Budget, Family, Grammar, System};
use cl_testkit::corpus;
use cl_testkit::measure::{arguments, geometric_mean, median, run, run_with_peak};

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
    match &arguments()[..] {
        [flag, check] if flag == "--decide" => decide(check),
        [] => compare(&["suite/".to_owned()]),
        filters => compare(filters),
    }
}

fn load(check: &str) -> Result<(Grammar, Property)> {
    let (file, name) = check.split_once("::").ok_or("expected FILE::CHECK")?;
    let system = System::parse(&corpus::read(file))?;
    let check = system.check(name).ok_or("no such check")?;
    let grammar = Grammar::new(&system, &check.sentence).map_err(|error| format!("{error:?}"))?;
    Ok((grammar, check.property.clone()))
}

fn decide(check: &str) -> Result<()> {
    let (grammar, property) = load(check)?;
    let encoding = Encoding::new(&grammar);
    let condition = encoding.verification_condition(encoding.errors(&property), Family::PAPER);
    let model = solve(condition, &Budget::default())?;
    println!("{}", if model.is_none() { UNSATISFIABLE } else { "Formula is satisfiable" });
    Ok(())
}

fn compare(filters: &[String]) -> Result<()> {
    let this = env::current_exe()?.display().to_string();
    let export = format!("{}/export.mona", env!("CARGO_TARGET_TMPDIR"));
    println!("| check | proof | ms | MONA ms | MONA / ours | MiB | MONA MiB |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    let mut ratios: Vec<[f64; 2]> = Vec::new();
    for check in corpus::expected().iter().map(corpus::Expected::name) {
        if !filters.iter().any(|filter| check.contains(filter)) {
            continue;
        }
        let (grammar, property) = load(&check)?;
        fs::write(&export, mona_export(&grammar, &property)?)?;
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
    let mean = |i: usize| geometric_mean(&ratios.iter().map(|r| r[i]).collect::<Vec<_>>());
    println!(
        "\nIn the geometric mean of {} checks, MONA takes {:.1} times the time and {:.1} times the \
         memory. Times are medians of {RUNS} runs.",
        ratios.len(),
        mean(0),
        mean(1)
    );
    Ok(())
}

fn measure(program: &str, args: &[&str]) -> Result<Measure> {
    let (first, mib) = run_with_peak(program, args)?;
    if !first.stdout.contains("satisf") {
        return Err(format!("{program} {args:?} did not decide: {}", first.stdout).into());
    }
    let ms = median(RUNS, || run(program, args).map(|run| 1e3 * run.seconds))?;
    Ok(Measure { proved: first.stdout.contains(UNSATISFIABLE), ms, mib })
}
