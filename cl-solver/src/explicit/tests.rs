//! What small random specs do not reach: wide markings, huge branching, slices and budgets.

mod against_plain;
mod growth;
mod lassos;

use std::time::Duration;

use cl_core::grammar::Grammar;
use cl_core::system::{Property, System};

use super::{Search, Searched, Sweep, Swept, shorten};
use crate::budget::{Budget, Phase, Resource};
use crate::report::Counterexample;

/// The grammar and the property of a spec's first check.
pub(crate) fn first_check(text: &str) -> (Grammar, Property) {
    let system = System::parse(text).unwrap_or_else(|errors| panic!("{errors:?}"));
    let check = &system.checks()[0];
    (Grammar::new(&system.for_check(check), &check.sentence).unwrap(), check.property.clone())
}

pub(crate) fn first_bug(grammar: &Grammar, property: &Property) -> Counterexample {
    match Sweep::new(grammar, property, false, &Budget::default()).advance(u64::MAX) {
        Ok(Swept::Violation(found)) => found,
        other => panic!("{other:?}"),
    }
}

/// The steps to a bug on the smallest instance, and the markings stored, in slices of `fuel`.
fn search(text: &str, fuel: u64) -> (Option<usize>, u64) {
    let (grammar, property) = first_check(text);
    let instance = grammar.smallest_instance().unwrap();
    let mut search = Search::new(instance, None, &property, false, &Budget::default()).unwrap();
    loop {
        match search.advance(fuel).unwrap() {
            Searched::Paused => {}
            Searched::Safe => return (None, search.markings()),
            Searched::Violation(found) => return (Some(found.steps.len()), search.markings()),
        }
    }
}

fn table(philosophers: usize) -> String {
    let text = include_str!("../../../corpus/scale/table_of_18.cl");
    text.replace("Row<16>", &format!("Row<{}>", philosophers - 2))
}

/// A ring of stations with three bits each, so that fields do not fill a word.
fn ring(stations: usize, bad: &str) -> String {
    format!(
        "component S {{ states idle, holding, passed, u, v; idle -recv-> holding; holding -send-> passed; }}
         interaction Pass(S.send, S.recv);
         rule Rest<0>(x, &t) <- S@idle(x) * Pass(x, t);
         rule Rest<k + 1>(x, &t) <- exists y. S@idle(x) * Pass(x, y) * Rest<k>(y, t);
         prove it: exists t, x. S@holding(t) * Pass(t, x) * Rest<{}>(x, t) never {bad};",
        stations - 2
    )
}

/// So many components, and one interaction of them all.
fn crowd(component: &str, size: usize, start: &str, bad: &str) -> String {
    let each = |item: &dyn Fn(usize) -> String, between| {
        (0..size).map(item).collect::<Vec<_>>().join(between)
    };
    let (ports, vars) = (each(&|_| "C.p".into(), ", "), each(&|i| format!("x{i}"), ", "));
    let atoms = each(&|i| format!("C{start}(x{i})"), " * ");
    format!(
        "component C {{ {component} }} interaction All({ports});
         prove it: exists {vars}. {atoms} * All({vars}) never {bad};"
    )
}

#[test]
fn philosophers_have_as_many_markings_as_the_pell_numbers_say() {
    let (mut pell, mut next) = (5, 12);
    for philosophers in 2..=13 {
        assert_eq!(search(&table(philosophers), u64::MAX), (None, pell), "{philosophers}");
        (pell, next) = (next, 2 * next + pell);
    }
}

#[test]
fn slices_change_nothing() {
    for text in
        [table(7), ring(100, "deadlock"), ring(70, "S@passed(a) * Pass(b, a) * S@holding(b)")]
    {
        assert_eq!(search(&text, 0), search(&text, u64::MAX));
    }
}

#[test]
fn two_cores_find_the_same_trace_as_one() {
    // The layers grow long enough for a second thread, and many traces are equally short.
    let text = "component C { states a, b, c; a -> b; b -p-> c; } interaction I(C.p);
        rule R<0>() <- exists x. C@a(x) * I(x); rule R<k + 1>() <- exists x. C@a(x) * R<k>();
        prove it: R<7>() * R<7>() never ";
    for bad in ["deadlock;", "C@c(x) * C@c(y) * C@b(t) * C@b(u) * C@b(v) * C@b(w) * C@b(z);"] {
        let (grammar, property) = first_check(&format!("{text}{bad}"));
        let mut sliced = Sweep::new(&grammar, &property, false, &Budget::default());
        let found =
            std::iter::repeat_with(|| sliced.advance(1_000)).find_map(|swept| match swept {
                Ok(Swept::Paused) => None,
                Ok(Swept::Violation(found)) => Some(found),
                other => panic!("{other:?}"),
            });
        assert_eq!(found.unwrap().steps, first_bug(&grammar, &property).steps);
    }
}

#[test]
fn markings_of_many_words_step_and_match_across_them() {
    for stations in [21, 22, 43, 64, 65, 66, 401, 3_000] {
        let all_round = (Some(stations - 1), stations as u64);
        assert_eq!(search(&ring(stations, "deadlock"), u64::MAX), all_round);
        let closed = "S@holding(a) * Pass(a, b) * S@passed(b)";
        assert_eq!(search(&ring(stations, closed), u64::MAX), all_round);
        let two = "S@holding(a) * S@holding(b)";
        assert_eq!(search(&ring(stations, two), u64::MAX), (None, stations as u64));
    }
}

#[test]
fn every_combination_of_moves_is_a_step() {
    let choice = "states a, b, c, d; final b, c, d; a -p-> b; a -p-> c; a -p-> d;";
    for size in 1..=8 {
        let markings = 1 + 3u64.pow(size as u32);
        assert_eq!(search(&crowd(choice, size, "@a", "deadlock"), 0), (None, markings));
    }
    let (steps, markings) = search(&crowd(choice, 60, "@a", "C@d(x) * C@c(y)"), 0);
    assert_eq!(steps, Some(1));
    assert!(markings < 10_000);
}

#[test]
fn countless_starts_do_not_keep_the_search_at_depth_zero() {
    let text = crowd("states a, b, c; a -p-> c; b -p-> c;", 60, "@{a, b}", "C@c(x)");
    assert_eq!(search(&text, 0).0, Some(1));
}

#[test]
fn every_start_is_searched() {
    let last = (0..14).map(|i| format!("C@b(y{i})")).collect::<Vec<_>>().join(" * ");
    let text = crowd("states a, b, c; c -p-> c;", 14, "@{a, b}", &last);
    assert_eq!(search(&text, 0), (Some(0), 1 << 14));
}

#[test]
fn overlapping_atoms_are_matched_without_trying_every_order() {
    let atoms = |count, states| (0..count).map(move |i| format!("C@{states}(y{count}_{i})"));
    let spec = |with_a| {
        let pattern: Vec<_> = atoms(20, "{a, b}").chain(atoms(with_a, "a")).collect();
        format!(
            "component C {{ states a, b; }}
             rule R<0>() <- emp; rule R<k + 1>() <- exists x, y. C@a(x) * C@b(y) * R<k>();
             prove it: R<16>() never {};",
            pattern.join(" * ")
        )
    };
    assert_eq!(search(&spec(12), 0).0, Some(0));
    assert_eq!(search(&spec(13), 0).0, None);
}

#[test]
fn a_finite_family_is_finished_and_skipped_sizes_count_as_right() {
    let (grammar, property) = first_check(
        "component C { states a; final a; }
         rule R<k>() <- exists x. C(x); rule R<k + 1>() <- exists x. C(x) * R<k>();
         prove it: R<9>() never deadlock;",
    );
    let mut sweep = Sweep::new(&grammar, &property, true, &Budget::default());
    assert_eq!(sweep.complete_up_to(), None);
    sweep.skip_below(4);
    assert_eq!(sweep.complete_up_to(), Some(3));
    assert!(matches!(sweep.advance(u64::MAX), Ok(Swept::Finished { instances: 7 })));
}

#[test]
fn an_instance_that_does_not_fit_is_never_passed_over() {
    let doubling = "component C { states a; final a; }
        rule T<0>() <- exists x. C(x); rule T<k + 1>() <- T<k>() * T<k>();
        rule S() <- T<1>(); rule S() <- T<30>(); prove it: S() never deadlock;";
    let cases = [
        (doubling.to_owned(), Phase::Enumeration, Some((1 << 30) - 1)),
        (table(32), Phase::Search, None),
    ];
    for (text, phase, complete) in cases {
        let (grammar, property) = first_check(&text);
        let budget = Budget::new(Duration::from_secs(600), 2);
        let mut sweep = Sweep::new(&grammar, &property, true, &budget);
        for _ in 0..2 {
            let exhausted = sweep.advance(u64::MAX).unwrap_err();
            assert_eq!((exhausted.resource, exhausted.at.phase), (Resource::Memory, phase));
        }
        assert_eq!(sweep.complete_up_to(), complete);
        assert_eq!(budget.memory_left(), 2 << 20);
    }
}

#[test]
fn a_hopeless_match_ends_with_the_time_budget() {
    // An odd cycle, in a complete bipartite graph.
    let pairs =
        (0..20).flat_map(|i| (20..40).map(move |j| format!("E(x{i}, x{j}) * E(x{j}, x{i})")));
    let atoms: Vec<String> = (0..40).map(|i| format!("C(x{i})")).chain(pairs).collect();
    let vars: Vec<String> = (0..40).map(|i| format!("x{i}")).collect();
    let cycle: Vec<String> = (0..31).map(|i| format!("E(y{i}, y{})", (i + 1) % 31)).collect();
    let (grammar, property) = first_check(&format!(
        "component C {{ states a; a -p-> a; }} interaction E(C.p, C.p);
         prove it: exists {}. {} never {};",
        vars.join(", "),
        atoms.join(" * "),
        cycle.join(" * ")
    ));
    let mut sweep = Sweep::new(&grammar, &property, true, &Budget::default());
    assert!(matches!(sweep.advance(200_000), Ok(Swept::Paused)));
    let mut sweep =
        Sweep::new(&grammar, &property, true, &Budget::new(Duration::from_millis(50), 64));
    assert_eq!(sweep.advance(u64::MAX).unwrap_err().resource, Resource::Time);
}

#[test]
fn shortening_looks_at_other_instances_of_the_size_and_no_larger_ones() {
    let (grammar, property) = first_check(
        "component C { states a, b, c, d; a -> b; b -> c; c -> d; }
         rule S() <- exists x. C@a(x); rule S() <- exists x. C@{b, c}(x);
         rule S() <- exists x, y. C@d(x) * C@d(y);
         prove it: S() never deadlock;",
    );
    let long = first_bug(&grammar, &property);
    assert_eq!(long.steps.len(), 3);
    let (kept, _) = shorten(&grammar, &property, true, long.clone(), 0, &Budget::default());
    assert_eq!(kept.steps, long.steps);
    let (short, _) = shorten(&grammar, &property, true, long, 100_000, &Budget::default());
    assert_eq!((short.instance.size(), short.steps.len(), short.smallest), (1, 1, true));
}
