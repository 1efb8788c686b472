//! How many checks of generated threshold protocols are decided within 3 s, and how fast.
//!
//! ```sh
//! cargo bench -p cl-solver --bench thresholds               # 10 protocols each of 1 to 5 phases
//! cargo bench -p cl-solver --bench thresholds -- 30 4       # 30 protocols of 4 phases
//! cargo bench -p cl-solver --bench thresholds -- spec 17 4  # the protocol of a seed
//! ```
//!
//! A protocol of 2 phases has about 10 states, 5 counters and 25 moves, and one of 5 has about 20
//! states, 13 counters and 55 moves. Each has 6 checks for every `N`, `T` and `F`.

use std::error::Error;
use std::time::{Duration, Instant};

use cl_core::system::System;
use cl_solver::{Query, Verdict};
use cl_testkit::measure::arguments;
use cl_testkit::threshold::{CHECKS, threshold_spec};

fn main() -> Result<(), Box<dyn Error>> {
    match arguments().iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => (1..=5).try_for_each(|phases| measure(10, phases)),
        [count, phases] => measure(count.parse()?, phases.parse()?),
        ["spec", seed, phases] => {
            print!("{}", threshold_spec(seed.parse()?, phases.parse()?));
            Ok(())
        }
        _ => Err("expected `[COUNT PHASES]` or `spec SEED PHASES`".into()),
    }
}

fn measure(count: u64, phases: usize) -> Result<(), Box<dyn Error>> {
    let (mut proofs, mut bugs, mut files, mut unknown) = (vec![], vec![], vec![], vec![]);
    for seed in 0..count {
        let (text, opened) = (threshold_spec(seed, phases), Instant::now());
        let system = System::parse(&text)?;
        for check in CHECKS {
            let query = Query::of_check(&system, check).ok_or("the spec lacks a check")?;
            let (name, started) = (format!("{seed}:{check}"), Instant::now());
            let report = query.timeout(Duration::from_secs(3)).try_verify();
            match report.map_err(|error| format!("{name}: {error}"))?.verdict() {
                Verdict::Proved(_) => proofs.push((started.elapsed(), name)),
                Verdict::Violated(_) => bugs.push((started.elapsed(), name)),
                Verdict::Unknown(_) => unknown.push(name),
            }
        }
        files.push((opened.elapsed(), seed.to_string()));
    }
    let checks = proofs.len() + bugs.len() + unknown.len();
    println!("{phases} phases: {} of {checks} checks are unknown {unknown:?}", unknown.len());
    for (what, mut times) in [("proofs", proofs), ("bugs", bugs), ("whole files", files)] {
        times.sort_unstable();
        if let (Some((median, _)), Some((most, name))) = (times.get(times.len() / 2), times.last())
        {
            println!("  {} {what}: median {median:.1?}, most {most:.1?} ({name})", times.len());
        }
    }
    Ok(())
}
