//! The suite of the method's authors beside MONA: `cargo bench --bench mona [-- FILTER…]`.
//!
//! Every run is a fresh process. The first table has the default provers, from the parsed spec to the
//! verdict, beside two peers: MONA on the formula of the authors' tool, as recorded in
//! `corpus/suite/peer.tsv`, and MONA on our own export, in this run. The second has the WSκS engine,
//! which decides that same export, as a whole process. A filter is part of `file.cl::check`.
//! It needs `mona` and GNU `time`.

use std::error::Error;
use std::{env, fs};

use cl::wsks::{Encoding, mona_export, solve};
use cl::{Budget, Family, Query, System};
use cl_testkit::corpus;
use cl_testkit::measure::{arguments, geometric_mean, median, run, run_with_peak};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 7;
/// What both programs print of a verification condition that is a proof.
const UNSATISFIABLE: &str = "Formula is unsatisfiable";

struct Row {
    check: String,
    /// The default provers' time.
    ms: f64,
    authors_ms: f64,
    wsks: Process,
    mona: Process,
}

struct Process {
    proved: bool,
    ms: f64,
    mib: f64,
}

fn main() -> Result<()> {
    match &arguments()[..] {
        [flag, file, check] if flag == "--verify" => verify(file, check),
        [flag, file, check] if flag == "--decide" => decide(file, check),
        filters => compare(filters),
    }
}

fn load(file: &str, check: &str) -> Result<(System, Query)> {
    let system = System::parse(&corpus::read(file))?;
    let query = Query::of_check(&system, check).ok_or("no such check")?;
    Ok((system, query))
}

fn verify(file: &str, check: &str) -> Result<()> {
    let report = load(file, check)?.1.cross_check(0).verify();
    report.assert_passed();
    println!("{}", 1e3 * report.elapsed().as_secs_f64());
    Ok(())
}

fn decide(file: &str, check: &str) -> Result<()> {
    let (system, query) = load(file, check)?;
    let grammar = query.grammar()?;
    let encoding = Encoding::new(&grammar);
    let errors = encoding.errors(&system.check(check).ok_or("no such check")?.property);
    let model = solve(encoding.verification_condition(errors, Family::PAPER), &Budget::default())?;
    println!("{}", if model.is_none() { UNSATISFIABLE } else { "Formula is satisfiable" });
    Ok(())
}

fn compare(filters: &[String]) -> Result<()> {
    let mut rows: Vec<Row> = Vec::new();
    for [file, check, _, authors_ms] in corpus::table("suite/peer.tsv") {
        let name = format!("{file}::{check}");
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            rows.push(measure(&format!("suite/{file}"), &check, authors_ms.parse()?)?);
        }
    }
    println!("| check | ms | authors' / ours | export / ours |\n|---|--:|--:|--:|");
    for Row { check, ms, authors_ms, mona, .. } in &rows {
        println!("| {check} | {ms:.2} | {:.0} | {:.0} |", authors_ms / ms, mona.ms / ms);
    }
    println!();
    summarise("MONA's time on the authors' formulas", &rows, |row| row.authors_ms / row.ms);
    summarise("MONA's time on our export", &rows, |row| row.mona.ms / row.ms);

    println!("\n| check | WSκS ms | MONA ms | WSκS MiB | MONA MiB |\n|---|--:|--:|--:|--:|");
    for Row { check, wsks, mona, .. } in &rows {
        println!(
            "| {check} | {:.1} | {:.1} | {:.1} | {:.1} |",
            wsks.ms, mona.ms, wsks.mib, mona.mib
        );
    }
    println!();
    summarise("Beside the WSκS engine, MONA's time", &rows, |row| row.mona.ms / row.wsks.ms);
    summarise("Beside the WSκS engine, MONA's memory", &rows, |row| row.mona.mib / row.wsks.mib);
    Ok(())
}

fn summarise(what: &str, rows: &[Row], ratio: fn(&Row) -> f64) {
    let ratios: Vec<f64> = rows.iter().map(ratio).collect();
    let (mean, least) = (geometric_mean(&ratios), ratios.iter().copied().fold(f64::MAX, f64::min));
    println!(
        "- {what} is {mean:.1} times ours in the geometric mean, and at least {least:.1} times."
    );
}

fn measure(file: &str, check: &str, authors_ms: f64) -> Result<Row> {
    let this = env::current_exe()?.display().to_string();
    let export = format!("{}/export.mona", env!("CARGO_TARGET_TMPDIR"));
    let (system, query) = load(file, check)?;
    let property = &system.check(check).ok_or("no such check")?.property;
    fs::write(&export, mona_export(&query.grammar()?, property)?)?;
    let ms = median(RUNS, || -> Result<f64> {
        Ok(run(&this, &["--verify", file, check])?.stdout.trim().parse()?)
    })?;
    let (wsks, mona) =
        (process(&this, &["--decide", file, check])?, process("mona", &["-q", &export])?);
    let check = format!("{file}::{check}");
    if wsks.proved != mona.proved {
        return Err(format!("MONA disagrees on {check}").into());
    }
    Ok(Row { check, ms, authors_ms, wsks, mona })
}

fn process(program: &str, args: &[&str]) -> Result<Process> {
    let (first, mib) = run_with_peak(program, args)?;
    if !first.stdout.contains("satisf") {
        return Err(format!("{program} {args:?} did not decide: {}", first.stdout).into());
    }
    let ms = median(RUNS, || run(program, args).map(|run| 1e3 * run.seconds))?;
    Ok(Process { proved: first.stdout.contains(UNSATISFIABLE), ms, mib })
}
