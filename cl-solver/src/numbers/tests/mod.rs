//! The prover alone, with no search beside it that could hide a false proof.

use std::time::Duration;

use cl_core::syntax::Reader;
use cl_core::system::symbolic::Check;
use cl_core::system::{Expected, System};
use cl_testkit::corpus;

use super::claim::Claim;
use super::{Outcome, Search};
use crate::budget::{Budget, Exhausted, Phase};
use crate::cross_check::numbers::{Layout, Refusal, check_proof, check_ranges};

/// The facts that the prover finds. The checker must pass whatever it calls a proof.
fn prove(
    system: &System,
    check: &Check,
    budget: &Budget,
) -> Result<Option<Vec<String>>, Exhausted> {
    let (spec, meter) = (system.symbolic(), || budget.meter(Phase::Numbers, "questions"));
    let Some(claims) = Claim::of_property(spec, &check.property) else { return Ok(None) };
    if check_ranges(spec, check, &mut meter())?.is_some() {
        return Ok(None);
    }
    let Some(mut search) = Search::new(spec, check, meter())? else { return Ok(None) };
    if !search.aim_at(&claims)? {
        return Ok(None);
    }
    let facts = loop {
        match search.advance()? {
            Outcome::Paused => {}
            Outcome::Open(_) => return Ok(None),
            Outcome::Excluded(facts) => break facts,
        }
    };
    let text: String = facts.iter().map(|fact| format!("{};", fact.pattern)).collect();
    let lemmas = system.read_symbolic_patterns(&text, Reader::default());
    let lemmas = lemmas.unwrap_or_else(|errors| panic!("{}: {text}\n{errors}", check.name));
    let layouts = Layout::all(search.abstraction(), &claims);
    match check_proof(spec, check, &layouts, &lemmas, &claims, &mut meter()) {
        Ok(_) => {}
        Err(Refusal::Budget(exhausted)) => return Err(exhausted),
        Err(refusal) => panic!("{}: {text}\n{refusal:?}", check.name),
    }
    Ok(Some(facts.into_iter().map(|fact| fact.sentence).collect()))
}

fn parse(text: &str) -> System {
    System::parse(text).unwrap_or_else(|errors| panic!("{errors}"))
}

fn facts_within(work: u64, system: &System, name: &str) -> Option<Vec<String>> {
    let check = system.symbolic().check(name).expect("the spec has the check");
    prove(system, check, &Budget::new(Duration::MAX, 512).within_work(work)).ok().flatten()
}

/// A fifth of a second in a release build.
const ENOUGH: u64 = 20_000_000;

const DESIGNS: [&str; 13] = [
    include_str!("designs/channel.cl"),
    include_str!("designs/commit.cl"),
    include_str!("designs/epochs.cl"),
    include_str!("designs/latch.cl"),
    include_str!("designs/leaky.cl"),
    include_str!("designs/lease.cl"),
    include_str!("designs/limiter.cl"),
    include_str!("designs/refcount.cl"),
    include_str!("designs/ring_buffer.cl"),
    include_str!("designs/seqlock.cl"),
    include_str!("designs/shards.cl"),
    include_str!("designs/star.cl"),
    include_str!("designs/terms.cl"),
];

#[test]
fn proves_each_pattern_and_deadlock_of_the_corpus_that_needs_numbers() {
    // The protocol with two phases of thresholds is for the prover by firings.
    let rows = corpus::expected().into_iter().filter(|row| row.file != "any/two_phases.cl");
    for row in rows.filter(|row| row.needs == "numbers") {
        assert!(facts_within(ENOUGH, &parse(&row.spec()), &row.check).is_some(), "{}", row.name());
    }
}

#[test]
fn proves_no_false_check_of_the_corpus() {
    for row in corpus::expected().iter().filter(|row| row.verdict == "violated") {
        let work = if row.file.starts_with("any/") { ENOUGH / 4 } else { ENOUGH / 40 };
        assert_eq!(facts_within(work, &parse(&row.spec()), &row.check), None, "{}", row.name());
    }
}

#[test]
fn proves_exactly_the_true_checks_of_other_designs() {
    for system in DESIGNS.map(parse) {
        for check in &system.symbolic().checks {
            let facts = facts_within(ENOUGH, &system, &check.name);
            assert_eq!(facts.is_some(), check.expected == Expected::Proved, "{}", check.name);
        }
    }
}

#[test]
fn a_proof_has_only_the_facts_that_it_needs() {
    let facts =
        |file: &str, check: &str| facts_within(ENOUGH, &parse(&corpus::read(file)), check).unwrap();
    assert_eq!(
        facts("any/pool.cl", "in_a_thousand"),
        ["free + count(Client@{outer, back}) == SIZE"]
    );
    assert_eq!(facts("any/tokens.cl", "conserved"), ["count(Station@holding) == TOKENS"]);
    assert_eq!(
        facts("any/election.cl", "counted"),
        ["count(Voter@voted) == sum(Candidate, votes)"]
    );
    assert_eq!(facts("any/fencing.cl", "in_order"), [""; 0]);
}

/// As a tree, the last value of `i` has 2^40 leaves.
#[test]
fn a_long_chain_of_updates_takes_little_time() {
    let updates = ["i = if i < N { i + 1 } else { i }"; 40].join("; ");
    let system = parse(&format!(
        "const N = 3;
        component R {{ var i: 0..=N = 0; var n: 0..=N = 0; on p if n < N {{ n += 1; {updates} }} }}
        component C {{ states a, b; a -p-> b; }}
        interaction I(any C.p, any R.p);
        prove c with N = 2..: R(_) * repeat 1.. {{ C@a(_) }} never if count(C@b) > N;"
    ));
    assert_eq!(facts_within(ENOUGH, &system, "c").unwrap(), ["n == count(C@b)"]);
}

/// `prove` panics if the checker refuses a proof, so this shows that the two agree.
#[test]
fn the_checker_passes_the_proofs_of_random_checks() {
    let mut proved = 0;
    for seed in 0..25 {
        for design in [cl_testkit::numbers_design(seed), cl_testkit::random_design(seed)] {
            let Ok(system) = System::parse(&design.to_string()) else { continue };
            let checks = system.symbolic().checks.iter();
            proved += checks
                .filter(|check| facts_within(ENOUGH / 20, &system, &check.name).is_some())
                .count();
        }
    }
    assert!(proved >= 50, "only {proved} were proved");
}
