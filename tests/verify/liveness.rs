//! Proofs of liveness: designs beyond the corpus, the words of an argument, and what is left without one.

use cl::{Query, Report, System, Verdict};

use crate::{corpus_file, query};

/// About a second of an optimised build.
const WORK: u64 = 100_000_000;

fn verified(spec: &str, check: &str) -> Report {
    query(spec, check).work(WORK).verify()
}

fn argument(spec: &str, check: &str) -> String {
    let report = verified(spec, check);
    let proof = report.assert_proved();
    assert_eq!(proof.prover(), "limit", "{report}");
    proof.argument().join("\n")
}

fn passes(spec: &str) {
    let system = System::parse(spec).unwrap_or_else(|errors| panic!("{errors}"));
    assert!(system.checks().len() >= 5);
    for check in system.checks() {
        Query::of_check(&system, &check.name).unwrap().work(WORK).verify().assert_passed();
    }
}

#[test]
fn locks_get_their_verdicts() {
    passes(include_str!("liveness/locks.cl"));
}

#[test]
fn queues_and_shutdowns_get_their_verdicts() {
    passes(include_str!("liveness/queues.cl"));
}

#[test]
fn retries_and_votes_get_their_verdicts() {
    passes(include_str!("liveness/protocols.cl"));
}

#[test]
fn rings_and_trees_get_their_verdicts() {
    passes(include_str!("liveness/shapes.cl"));
}

#[test]
fn an_argument_names_the_fair_move_that_it_rests_on() {
    let text = argument(&corpus_file("live/pool.cl"), "served");
    assert!(text.contains("`waiting -get-> working`. That move is fair"), "{text}");
    assert!(text.lines().count() < 10, "{text}");
}

#[test]
fn a_ranking_stops_steps_whose_moves_are_all_on_cycles() {
    let spec = "
        component Coin { states heads, tails; heads -up-> tails; tails -down-> heads; }
        interaction Two(any Coin.up, any Coin.up, any Coin.down);
        prove ends: repeat 1.. { Coin(_) } never forever if count(Coin@heads) >= 2 && count(Coin@tails) >= 1;";
    let text = argument(spec, "ends");
    assert!(text.contains("weighted sum over the states of Coin"), "{text}");
}

#[test]
fn no_proof_shows_the_flag_of_a_starvation() {
    // An idle thread may be backing off, or may never have asked, so only a flag can tell.
    let spec = "
        component Lock { states free, held; free -take-> held; held -give-> free; }
        component Thread {
            states idle, trying, inside;
            idle -> trying;
            trying -> idle;
            fair trying -take-> inside;
            fair idle -take-> inside;
            inside -give-> idle;
        }
        interaction Take(any Thread.take, any Lock.take);
        interaction Give(any Thread.give, any Lock.give);
        prove served: Lock@free(_) * repeat 1.. { Thread@idle(_) }
            never starvation of Thread@trying until @inside;";
    let report = verified(spec, "served");
    let shown = format!("{report} {:?}", report.assert_proved().lemmas());
    assert!(
        shown.contains("never becomes `Thread@inside`") && !shown.contains("starving"),
        "{shown}"
    );
}

#[test]
fn a_claim_that_holds_only_on_small_instances_gives_no_proof() {
    // Only the thirteenth client finds the pool empty, and no small instance has one.
    let spec = corpus_file("live/pool.cl").replace("SIZE = 4", "SIZE = 12");
    assert_eq!(verified(&spec, "barged").assert_violated().instance().size(), 14);
    verified(&spec, "served").assert_proved();
}

#[test]
fn an_unknown_verdict_says_who_could_stay_where() {
    // Each step changes the count, but the rules look at one marking at a time.
    let spec = "
        component Lamp { states down, up; down -> up; up -> down; }
        prove changes: repeat 1.. { Lamp@down(_) } never forever if count(Lamp@up) % 2 == 0;";
    let report = query(spec, "changes").work(3_000_000).verify();
    assert!(matches!(report.verdict(), Verdict::Unknown(_)), "{report}");
    let text = report.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        text.contains("Lamp's `down -> up` and Lamp's `up -> down` may be taken again"),
        "{text}"
    );
}

#[test]
fn designs_of_every_capacity_get_their_verdicts() {
    passes(include_str!("liveness/numbers.cl"));
}

#[test]
fn a_proof_that_rests_on_the_end_of_a_range_says_so_first() {
    let text = argument(include_str!("liveness/numbers.cl"), "duel_ends");
    let first = text.lines().next().unwrap();
    assert!(first.contains("`Acceptor.promised`, which cannot grow for ever"), "{text}");
}

#[test]
fn an_argument_that_needs_no_claim_still_needs_every_move_in_range() {
    let spec = "
        const N = 1;
        component C { states a, b; var n: 0..=40 = 0; a -> b { n = N } }
        prove p with N = 0..: repeat 1.. { C@a(_) } never forever C@a[false](_);";
    let report = query(spec, "p").work(2_000_000).verify();
    assert!(matches!(report.verdict(), Verdict::Unknown(_)), "{report}");
}

#[test]
fn the_page_on_liveness_shows_what_its_spec_gives() {
    let page = include_str!("../../docs/liveness.md");
    let spec = page.split_once("mod spin_lock;").unwrap().1.split_once("\n}\n").unwrap().0;
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let blocks = page.split("```text\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    for (shown, check) in blocks.zip(["starves", "served"]) {
        let report = words(&verified(spec, check).to_string());
        assert!(cl_testkit::fits(&format!("{}…", words(shown)), &report), "{report}");
    }
    verified(spec, "progress").assert_proved();
}
