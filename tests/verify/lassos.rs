//! Counterexamples to liveness: their sizes, their loops, and what their reports say.

use cl::{Invariants, Query, Report, System};
use cl_testkit::corpus;

/// Enough for every bug here many times over.
const WORK: u64 = 20_000_000;

fn search(text: &str, check: &str, symmetry: bool) -> Report {
    let system = System::parse(text).unwrap_or_else(|errors| panic!("{errors:?}"));
    let query = Query::of_check(&system, check).unwrap().invariants(Invariants::None);
    query.symmetry(symmetry).cross_check(0).work(WORK).verify()
}

/// The report of a bug, on one line.
#[track_caller]
fn report(text: &str, check: &str) -> String {
    let report = search(text, check, true);
    report.assert_violated();
    report.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn live(file: &str) -> String {
    corpus::read(&format!("live/{file}.cl"))
}

#[track_caller]
fn assert_says(report: &str, parts: &[&str]) {
    for part in parts {
        assert!(report.contains(part), "no `{part}` in: {report}");
    }
}

#[test]
fn the_search_alone_finds_each_bug_of_the_corpus_in_its_least_size() {
    let mut found = 0;
    for row in corpus::expected().into_iter().filter(|row| row.file.starts_with("live/")) {
        let Some(size) = row.size else { continue };
        for symmetry in [true, false] {
            let report = search(&row.spec(), &row.check, symmetry);
            let bug = report.assert_violated();
            assert_eq!((bug.instance().size(), bug.is_smallest()), (size, true), "{report}");
            if let Some(from) = bug.loop_from() {
                assert_eq!(bug.markings().nth(from), Some(bug.end()), "{report}");
                assert!(bug.steps().len() <= 40, "{report}");
                found += 1;
            }
        }
    }
    assert!(found >= 60, "{found}");
}

const LOCK: &str = "
    component Lock { states free, held; free -take-> held; held -give-> free; }
    component Thread {
        states idle, waiting, inside;
        may idle -> waiting;
        waiting -take-> inside;
        inside -give-> idle;
    }
    interaction Take(any Thread.take, any Lock.take);
    interaction Give(any Thread.give, any Lock.give);
    refute it: Lock@free(_) * repeat 1.. { Thread@idle(_) } never forever Thread@waiting(_);";

#[test]
fn a_thread_that_is_overtaken_is_told_where_fair_would_go() {
    let parts = [
        "loop of 3 steps, repeated for ever:",
        "these stay in the pattern for ever: Thread#",
        "can take Take again and again",
        "nothing makes it the one that gets it",
        "`fair` would have to be on the move `waiting -take-> inside` of Thread",
    ];
    assert_says(&report(LOCK, "it"), &parts);
}

#[test]
fn a_lock_that_owns_the_step_or_has_the_fair_move_is_named() {
    let advice = "`fair` would have to be on the move `waiting -take-> inside` of Thread";
    let lock_first =
        LOCK.replace("any Thread.take, any Lock.take", "any Lock.take, any Thread.take");
    assert_says(&report(&lock_first, "it"), &["belongs to its first participant, Lock#0", advice]);
    let fair_lock = LOCK.replace("free -take->", "fair free -take->");
    assert_says(
        &report(&fair_lock, "it"),
        &["any partner satisfies `fair` on the move `free -take-> held` of Lock#0", advice],
    );
}

#[test]
fn a_rest_has_no_loop_and_lists_what_nobody_promises() {
    let found = search(&live("token_ring"), "sat_on", true);
    let bug = found.assert_violated();
    assert_eq!(bug.loop_from(), Some(bug.steps().len()));
    let text = report(&live("token_ring"), "sat_on");
    assert_says(&text, &["may rest here for ever", "nobody promises: `holding -send-> idle` by"]);
    assert!(!text.contains("loop of"), "{text}");
}

#[test]
fn each_corner_of_fairness_gets_its_reason() {
    for (check, reason) in [
        ("partner_may", "the move `shut -offer-> shut` of Gate#0 is marked `may`"),
        ("a_busy_loop_is", "is scheduled, and spends that on step 1"),
        ("a_busy_loop_is", "Walker#0 stays as it is"),
        ("only_the_owner", "belongs to its first participant, Puller#0"),
        ("by_turns", "the pattern matches for ever"),
    ] {
        assert_says(&report(&live("fairness"), check), &[reason]);
    }
    assert_says(
        &report(&live("polite"), "livelock"),
        &["makes it take `second -take_second-> both`"],
    );
    assert_says(
        &report(&live("lost_wake"), "overtaken"),
        &["`asleep -> idle`, but that is marked `may`", "waits for Cancel"],
    );
}

#[test]
fn a_starvation_is_told_of_the_spec_as_written() {
    let found = search(&live("compare_and_swap"), "starves", true);
    let written = System::parse(&live("compare_and_swap")).unwrap();
    assert_eq!(
        found.assert_violated().instance().system().component_types(),
        written.component_types()
    );
    let text = report(&live("compare_and_swap"), "starves");
    assert_says(&text, &["is Thread@fresh after step", "from then on is never Thread@done"]);
    assert!(!text.contains("starving"), "{text}");
}

#[test]
fn a_loop_among_many_symmetric_clients_closes() {
    let text = live("pool").replace("SIZE = 4", "SIZE = 30");
    let found = search(&text, "barged", true);
    assert_eq!(found.assert_violated().instance().size(), 32);
}

#[test]
fn a_counterexample_shows_its_ranged_constants() {
    let text = live("pool").replace("with QUEUED = false", "with QUEUED = false, SIZE = 2..");
    assert_says(
        &report(&text, "barged"),
        &["instance of 4 components, with SIZE = 2 (the smallest"],
    );
}
