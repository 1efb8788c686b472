//! A spent budget gives unknown, says where it ran out, and never gives a proof.

use std::time::Duration;

use cl::{Engine, Exhausted, Invariants, Phase, Reason, Report, Resource, Verdict};

use crate::{corpus_file, query};

fn exhausted(report: &Report) -> &Exhausted {
    let Verdict::Unknown(unknown) = report.verdict() else { panic!("{report}") };
    match unknown.reason() {
        Reason::Budget(exhausted) | Reason::InvariantsTooWeak(exhausted) => exhausted,
        other => panic!("{other:?}"),
    }
}

fn table_of_32() -> cl::Query {
    let spec = corpus_file("scale/table_of_18.cl").replace("Row<16>", "Row<30>");
    query(&spec, "no_deadlock").invariants(Invariants::None)
}

#[test]
fn a_search_that_runs_out_of_time_proves_nothing() {
    let report = table_of_32().timeout(Duration::from_millis(100)).verify();
    assert_eq!(exhausted(&report).resource, Resource::Time);
}

#[test]
fn a_search_that_runs_out_of_memory_names_what_grew() {
    let report = table_of_32().memory(4).verify();
    let Exhausted { resource, at, .. } = exhausted(&report);
    assert_eq!((*resource, at.phase, at.what), (Resource::Memory, Phase::Search, "markings"));
}

#[test]
fn nothing_is_decided_without_time_or_memory() {
    for engine in [Engine::Lazy, Engine::Wsks] {
        let query = query(&corpus_file("suite/token_ring.cl"), "exclusion").engine(engine);
        let report = query.clone().timeout(Duration::ZERO).verify();
        assert_eq!(exhausted(&report).resource, Resource::Time);
        assert_eq!(exhausted(&query.memory(0).verify()).resource, Resource::Memory);
    }
}

#[test]
fn a_phase_that_has_counted_nothing_is_named_without_a_count() {
    let report = table_of_32().timeout(Duration::ZERO).verify();
    let end = exhausted(&report);
    assert_eq!(end.to_string(), format!("the time budget ran out in {}", end.at.phase));
}

#[test]
fn the_largest_budgets_are_no_limit() {
    let query = query(&corpus_file("suite/token_ring.cl"), "exclusion");
    for engine in [Engine::Lazy, Engine::Wsks] {
        let query = query.clone().engine(engine).timeout(Duration::MAX).memory(usize::MAX);
        query.verify().assert_proved();
    }
}

#[test]
fn weak_invariants_leave_a_suspect_and_the_sizes_that_are_right() {
    let query = query(&corpus_file("classic/two_tokens.cl"), "at_most_two");
    let report = query.invariants(Invariants::Paper).memory(1).verify();
    let Verdict::Unknown(unknown) = report.verdict() else { panic!("{report}") };
    assert!(matches!(unknown.reason(), Reason::InvariantsTooWeak(_)), "{report}");
    assert_eq!(unknown.suspect().unwrap().instance().size(), 4);
    assert!(unknown.complete_up_to() >= Some(4));
}

#[test]
fn an_instance_too_large_to_unfold_is_unknown() {
    let spec = "component Lamp { states on, off; on -> off; }
        rule Many<0>() <- exists x. Lamp@on(x);
        rule Many<k + 1>() <- Many<k>() * Many<k>();
        prove lit: Many<80>() never Lamp@off(a);";
    let report = query(spec, "lit").memory(16).verify();
    assert_eq!(exhausted(&report).resource, Resource::Memory);
}

#[test]
fn a_formula_too_large_to_write_is_unknown_and_is_not_exported() {
    let each = |n: usize, item: fn(usize) -> String| (0..n).map(item).collect::<Vec<_>>();
    let spec = format!(
        "component C {{ states a, b; a -> b; b -> a; }}
        prove crowd: exists {}. {} never {} if y0 < y1;",
        each(1000, |i| format!("x{i}")).join(", "),
        each(1000, |i| format!("C@a(x{i})")).join(" * "),
        each(64, |i| format!("C@b(y{i})")).join(" * "),
    );
    let query = query(&spec, "crowd").engine(Engine::Wsks).cross_check(0);
    for mib in [0, 1, 4] {
        let report = query.clone().memory(mib).verify();
        assert_eq!(exhausted(&report).at.what, "parts of its formula");
    }
    let report = query.clone().timeout(Duration::ZERO).verify();
    assert_eq!(exhausted(&report).resource, Resource::Time);
    assert!(cl::wsks::mona_export(&query.grammar().unwrap(), report.property()).is_err());
}

#[test]
fn a_trace_counts_against_the_memory() {
    let states: Vec<String> = (0..200).map(|i| format!("s{i}")).collect();
    let moves: String = (0..199).map(|i| format!("s{i} -step-> s{};", i + 1)).collect();
    let spec = format!(
        "component Digit {{ states {}; {moves} s199 -wrap-> s0; }}
        interaction Count(Digit.step);
        interaction Carry(Digit.wrap, Digit.step);
        refute ends: exists x, y. Digit@s0(x) * Digit@s0(y) * Count(x) * Carry(x, y) never deadlock;",
        states.join(", ")
    );
    let query = query(&spec, "ends").invariants(Invariants::None).cross_check(0);
    assert_eq!(query.verify().assert_violated().steps().len(), 39_999);
    assert!(exhausted(&query.memory(3).verify()).at.what.starts_with("steps"));
}

#[test]
fn the_advice_leaves_out_what_was_already_done() {
    let (families, bound) = ("every kind of invariant", "bound the size");
    let finite = table_of_32().memory(1).verify().to_string();
    assert!(finite.contains(families) && !finite.contains(bound), "{finite}");
    let ring = query(&corpus_file("suite/token_ring.cl"), "exclusion");
    let infinite = ring.memory(0).verify().to_string();
    assert!(!infinite.contains(families) && infinite.contains(bound), "{infinite}");
}

#[test]
fn the_advice_on_a_ranged_starvation_fits_the_check_and_the_report() {
    for (range, advice, other) in [("1..", "bound", "narrow"), ("1..=8", "narrow", "bound")] {
        let spec = corpus_file("any/pool.cl")
            + &format!(
                "prove it with SIZE = {range}: Service() never starvation of Client@idle until @idle;"
            );
        let report = query(&spec, "it").work(1).verify().to_string();
        assert!(report.contains(&format!("{advice} the ranges")), "{report}");
        assert!(!report.contains(&format!("{other} the ranges")), "{report}");
        assert!(report.contains("split the wait") && !report.contains("as described"), "{report}");
    }
}

#[test]
fn a_budget_of_work_gives_the_same_unknown_verdict_each_time() {
    let [first, second] = [(); 2].map(|()| table_of_32().work(2_000_000).verify());
    assert_eq!(exhausted(&first).resource, Resource::Work);
    assert_eq!((first.to_string(), first.work()), (second.to_string(), second.work()));
}

#[test]
fn invariants_are_not_blamed_while_a_prover_is_still_at_work() {
    let query = query(&corpus_file("faults/blame_time.cl"), "bounded").cross_check(0);
    let needed = query.verify().work();
    for work in [needed / 8, needed / 2, needed - 1] {
        let report = query.clone().work(work).verify();
        let Verdict::Unknown(unknown) = report.verdict() else { panic!("{report}") };
        assert!(matches!(unknown.reason(), Reason::Budget(_)), "{report}");
    }
}

#[test]
fn the_phase_that_used_the_budget_is_blamed_whichever_notices_its_end() {
    let query = query(&corpus_file("protocols/german.cl"), "coherent").cross_check(0);
    let needed = query.verify().work();
    for work in (5..10).map(|tenths| needed * tenths / 10) {
        assert_eq!(exhausted(&query.clone().work(work).verify()).at.phase, Phase::Lemmas);
    }
}

#[test]
fn the_wsks_engine_gives_its_own_proof_or_none() {
    let wsks = |file, check| query(&corpus_file(file), check).engine(Engine::Wsks).work(20_000_000);
    assert_eq!(wsks("suite/token_ring.cl", "exclusion").verify().assert_proved().prover(), "wsks");
    let lacking = [
        ("protocols/mesi.cl", "single_writer", ""),
        ("live/spin_lock.cl", "progress", "`never forever`"),
        ("live/token_ring.cl", "gets_to_use", "`never starvation of`"),
        ("any/pool.cl", "bounded", "ranged constants"),
    ];
    for (file, check, form) in lacking {
        let report = wsks(file, check).verify();
        match report.verdict() {
            Verdict::Proved(proof) => {
                assert!(form.is_empty() && proof.prover() == "wsks", "{report}")
            }
            Verdict::Unknown(unknown) => {
                assert!(unknown.reason().to_string().contains(form), "{report}")
            }
            Verdict::Violated(_) => panic!("{report}"),
        }
    }
}
