//! Seeded mutants of the corpus and of random specs: no input may panic, hang or overflow the stack.
//!
//! ```text
//! CL_FUZZ_SECONDS=600 CL_SEED=1 cargo test -p cl-core --test front fuzz -- --nocapture
//! ```

use std::collections::BTreeMap;
use std::time::{Duration, Instant};
use std::{env, fs, panic};

use cl_core::source::Source;
use cl_core::system::System;
use cl_testkit::{Rng, corpus, random_design, random_spec};

use crate::assumptions::assert_well_formed;
use crate::mutate::mutant;

const SHORT_RUN: u64 = 6_000;
const POOL: usize = 4_000;

#[test]
fn mutants_are_accepted_or_refused_cleanly() {
    let setting = |name| env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let seconds = setting("CL_FUZZ_SECONDS").map(Duration::from_secs);
    let mut random = Rng::new(setting("CL_SEED").unwrap_or(0));
    let mut pool: Vec<String> = corpus::files().into_iter().map(|(_, text)| text).collect();
    pool.extend((0..50).map(random_spec));
    pool.extend((0..40).map(|seed| random_design(seed).to_string()));
    let seeds = pool.len();
    let (started, mut inputs, mut slowest) = (Instant::now(), 0, Duration::ZERO);
    let mut outcomes = BTreeMap::<String, u64>::new();
    while seconds.map_or(inputs < SHORT_RUN, |seconds| started.elapsed() < seconds) {
        let input = mutant(&pool, seeds, &mut random);
        let began = Instant::now();
        let outcome = panic::catch_unwind(|| examine(&input))
            .unwrap_or_else(|_| panic!("input {inputs} is in {}", save("failing", &input)));
        if seconds.is_some() && began.elapsed() > slowest {
            slowest = began.elapsed();
            println!("the slowest so far took {slowest:?}: {}", save("slowest", &input));
        }
        // Mutants of accepted mutants get further from the corpus than any one step could.
        if outcome == "accepted" && input.len() < 8_000 {
            pool.extend(String::from_utf8(input).ok().filter(|text| text.contains("never")));
        }
        if pool.len() > POOL {
            pool.swap_remove(seeds + random.below(POOL - seeds));
        }
        *outcomes.entry(outcome).or_default() += 1;
        inputs += 1;
    }
    println!("{inputs} inputs: {outcomes:#?}");
    assert!(outcomes.len() >= 14, "the mutants no longer reach every phase: {outcomes:?}");
}

fn save(name: &str, input: &[u8]) -> String {
    let path = format!("{}/fuzz-{name}.cl", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, input).unwrap();
    path
}

/// Runs the front end, checks what it gives, and names the outcome.
fn examine(input: &[u8]) -> String {
    let source = match Source::decode(input) {
        Ok(source) => source,
        Err(error) => return error.kind().to_string(),
    };
    match System::parse(source.text()) {
        Ok(system) => {
            let copy = System::from_embedded(&system.to_embedded());
            assert_eq!((&copy, copy.warnings()), (&system, system.warnings()));
            assert_well_formed(&system);
            "accepted".to_owned()
        }
        Err(errors) => {
            for error in &errors {
                let line = source.text().split('\n').nth(error.line() - 1).unwrap();
                assert!(error.column() <= line.chars().count().max(1), "{error}");
            }
            errors[0].kind().to_string()
        }
    }
}
