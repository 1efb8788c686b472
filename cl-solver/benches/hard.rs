//! How many hard properties without a bug are unknown after a second.
//!
//! ```sh
//! cargo bench -p cl-solver --bench hard                # 1,000 of them
//! cargo bench -p cl-solver --bench hard -- 200         # so many
//! cargo bench -p cl-solver --bench hard -- 200 lemmas  # with lemmas alone
//! cargo bench -p cl-solver --bench hard -- spec 17     # the spec of a seed
//! ```

use std::error::Error;
use std::time::{Duration, Instant};

use cl_core::system::System;
use cl_solver::{Invariants, Query, Verdict};
use cl_testkit::hard_spec;
use cl_testkit::measure::arguments;

fn main() -> Result<(), Box<dyn Error>> {
    match arguments().iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => measure(1_000, Invariants::All),
        [count] => measure(count.parse()?, Invariants::All),
        [count, "lemmas"] => measure(count.parse()?, Invariants::Lemmas),
        ["spec", seed] => {
            print!("{}", hard_spec(seed.parse()?));
            Ok(())
        }
        _ => Err("expected `[COUNT [lemmas]]` or `spec SEED`".into()),
    }
}

fn measure(count: usize, invariants: Invariants) -> Result<(), Box<dyn Error>> {
    let (mut proofs, mut unknown, mut bugs) = (Vec::new(), Vec::new(), 0);
    for seed in 0.. {
        if proofs.len() + unknown.len() == count {
            break;
        }
        let system = System::parse(&hard_spec(seed).to_string())?;
        let query = Query::of_check(&system, "check0").ok_or("the spec has no check")?;
        let query = query.invariants(invariants).timeout(Duration::from_secs(1));
        let started = Instant::now();
        match query.try_verify().map_err(|error| format!("seed {seed}: {error}"))?.verdict() {
            Verdict::Proved(_) => proofs.push((started.elapsed(), seed)),
            Verdict::Violated(_) => bugs += 1,
            Verdict::Unknown(_) => unknown.push(seed),
        }
    }
    let percent = 100.0 * unknown.len() as f64 / count.max(1) as f64;
    println!("{} of {count} checks without a bug are unknown at 1 s: {percent:.1}%", unknown.len());
    println!("Their seeds: {unknown:?}");
    println!("{bugs} more checks had a bug.");
    proofs.sort_unstable();
    if let Some((median, _)) = proofs.get(proofs.len() / 2) {
        let slowest =
            proofs.iter().rev().take(5).map(|(time, seed)| format!("{seed} ({time:.0?})"));
        let slowest = slowest.collect::<Vec<_>>().join(", ");
        println!("The median proof took {median:.1?}. The seeds of the slowest: {slowest}");
    }
    Ok(())
}
