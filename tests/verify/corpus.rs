//! Every check of the corpus against its true verdict.

use cl::instance::Place;
use cl::{Invariant, Invariants, Query, Verdict};
use cl_testkit::corpus::expected;

use crate::{corpus_file, query};

/// An unknown verdict comes only when its budget is spent.
const BRIEFLY: u64 = 10_000_000;

struct Row {
    name: String,
    query: Query,
    size: Option<usize>,
    least: Option<(usize, usize)>,
}

fn needing(needs: &[&str]) -> Vec<Row> {
    let rows = expected().into_iter().filter(|row| needs.contains(&&*row.needs));
    let rows: Vec<Row> = rows
        .map(|row| Row {
            name: row.name(),
            query: query(&row.spec(), &row.check),
            size: row.size,
            least: row.least,
        })
        .collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn each_bug_is_shown_with_the_least_size_and_the_fewest_steps() {
    for row in needing(&["-"]) {
        for invariants in [Invariants::Paper, Invariants::All] {
            let report = row.query.clone().invariants(invariants).verify();
            let bug = report.assert_violated();
            let constants: i64 = bug.constants().iter().map(|(_, value)| value).sum();
            assert_eq!(Some(bug.instance().size() + constants as usize), row.size, "{}", row.name);
            if let Some((_, steps)) = row.least {
                assert_eq!(bug.steps().len(), steps, "{}", row.name);
            }
            assert_eq!(bug.loop_from().is_some(), row.least.is_none(), "{}", row.name);
            assert!(bug.is_smallest(), "{}", row.name);
        }
    }
}

#[test]
fn the_search_alone_finds_each_bug_of_the_designs() {
    let folders = ["corners/", "designs/", "protocols/"];
    for row in needing(&["-"]).iter().filter(|row| folders.iter().any(|f| row.name.starts_with(f)))
    {
        let is_small = row.least < Some((10, 0));
        for symmetry in [true, false].into_iter().filter(|&on| on || is_small) {
            let report = row.query.clone().invariants(Invariants::None).symmetry(symmetry).verify();
            let bug = report.assert_violated();
            assert_eq!(Some((bug.instance().size(), bug.steps().len())), row.least, "{}", row.name);
            assert!(report.markings() < 100_000, "{}: {}", row.name, report.markings());
        }
    }
}

#[test]
fn each_true_check_is_proved() {
    for row in needing(&["paper", "more", "finite"]) {
        let report = row.query.verify();
        report.assert_proved().invariants().iter().for_each(assert_inductive);
    }
}

#[test]
fn liveness_and_numbers_are_proved_within_a_second_of_work() {
    for row in needing(&["fairness", "numbers", "fairness+numbers"]) {
        let report = row.query.work(100_000_000).verify();
        assert!(report.passed(), "{}: {report}", row.name);
    }
}

#[test]
fn the_work_of_a_proof_is_the_least_budget_that_gives_it() {
    let files = ["suite/", "protocols/german", "live/spin_lock", "live/token_ring", "any/pool"];
    let rows = needing(&["paper", "lemmas", "both", "fairness", "numbers"]);
    for row in rows.into_iter().filter(|row| files.iter().any(|file| row.name.starts_with(file))) {
        let query = row.query.cross_check(0);
        let free = query.verify();
        let just = query.clone().work(free.work()).verify();
        assert_eq!(
            (just.to_string(), just.work()),
            (free.to_string(), free.work()),
            "{}",
            row.name
        );
        let short = query.work(free.work() - 1).verify();
        assert!(matches!(short.verdict(), Verdict::Unknown(_)), "{}: {short}", row.name);
    }
}

#[test]
fn traps_and_mutexes_prove_what_the_paper_does() {
    for row in needing(&["paper"]) {
        let report = row.query.invariants(Invariants::Paper).verify();
        let families = report.assert_proved().families();
        assert!(families.iter().all(|f| ["trap", "mutex"].contains(&&*f.to_string())), "{report}");
    }
}

#[test]
fn traps_and_mutexes_prove_no_more() {
    for row in needing(&["more"]) {
        let report = row.query.invariants(Invariants::Paper).work(BRIEFLY).verify();
        assert!(matches!(report.verdict(), Verdict::Unknown(_)), "{}: {report}", row.name);
    }
}

#[test]
fn a_finite_family_is_proved_by_exhaustion() {
    for row in needing(&["finite"]) {
        assert_eq!(row.query.verify().assert_proved().exhausted(), Some(1), "{}", row.name);
    }
}

#[test]
fn an_open_check_is_not_called_violated() {
    for row in needing(&["open"]) {
        let report = row.query.work(BRIEFLY).verify();
        assert!(!matches!(report.verdict(), Verdict::Violated(_)), "{report}");
    }
}

#[test]
fn two_runs_give_one_report() {
    for row in needing(&["-", "paper", "more", "finite"]) {
        let query = row.query.cross_check(0);
        let [first, second] = [query.verify(), query.verify()];
        assert_eq!(first.to_string(), second.to_string());
        assert_eq!((first.markings(), first.rounds()), (second.markings(), second.rounds()));
    }
}

#[test]
fn the_suite_is_cross_checked_from_parallel_threads() {
    let suite = expected().into_iter().filter(|row| row.file.starts_with("suite/"));
    let threads: Vec<_> = suite
        .map(|row| std::thread::spawn(move || query(&row.spec(), &row.check).verify()))
        .collect();
    assert_eq!(threads.len(), 23);
    for report in threads.into_iter().map(|thread| thread.join().unwrap()) {
        assert!(report.cross_check().instances() > 0, "{report}");
        assert_eq!(report.cross_check().z3_instances() > 0, cfg!(feature = "z3"), "{report}");
    }
}

/// Holds a reported set against the net, one transition at a time.
pub fn assert_inductive(invariant: &Invariant) {
    let weight = |place: Place| {
        invariant.places().iter().find(|(p, _)| *p == place).map_or(0, |&(_, weight)| weight)
    };
    let start = invariant.start().iter().enumerate();
    let tokens = start.map(|(component, &state)| weight(Place { component, state })).sum();
    assert!(invariant.family().holds(tokens));
    for transition in invariant.instance().net().transitions() {
        let (a, b) = (transition.pre().map(weight).sum(), transition.post().map(weight).sum());
        assert!(invariant.family().allows(a, b), "{invariant:?}");
    }
}

#[test]
fn a_proof_leaves_out_what_holds_only_of_the_smallest_instances() {
    let report = query(&corpus_file("classic/two_tokens.cl"), "at_most_two").verify();
    assert_eq!(report.assert_proved().families(), [cl::Family::Exactly(2)], "{report}");
}

#[test]
fn only_a_proof_of_endless_sizes_speaks_of_every_size() {
    for row in needing(&["paper", "more", "finite"]) {
        let grammar = row.query.grammar().unwrap();
        let report = row.query.cross_check(0).verify();
        assert_eq!(report.to_string().contains("every size"), !grammar.is_finite(), "{report}");
        if let Some(size) = report.greatest_size() {
            assert_eq!(grammar.instances().last().unwrap().unwrap().size(), size, "{report}");
        }
    }
}
