//! The lazy engine alone: its sets, its lemmas, and how its work grows.

use std::time::Duration;

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::instance::{Instance, LocalNet, LocalPlace};
use cl_core::lower;
use cl_core::system::{LocalId, Pattern, Property, System};
use cl_testkit::{corpus, random_design, seeds};

use super::goal::tests::{is_bad, matches};
use super::{Event, Prover, Target};
use crate::budget::{Budget, Phase, Resource};
use crate::candidate::Candidate;
use crate::report::{Invariant, Proof};

const STATION: &str =
    "component S { states idle, holding; idle -recv-> holding; holding -send-> idle; }";
const RING: &str = "interaction Pass(S.send, S.recv);
    rule Chain(x, x) <- S@idle(x);
    rule Chain(x, z) <- exists y. S@idle(x) * Pass(x, y) * Chain(y, z);
    rule Ring() <- exists t, x, y. S@holding(t) * Pass(t, x) * Chain(x, y) * Pass(y, t);";

pub(super) fn target(grammar: &Grammar, property: &Property) -> Target {
    let goals = lower::goals(grammar.system(), property).unwrap();
    Target::new(grammar, &goals, Budget::default().meter(Phase::Summaries, "steps")).unwrap()
}

/// The next candidate that is left to the lemmas, or none for a proof. One that has a lemma's pattern
/// is not offered to the sets, since showing that no set refutes it can take very long.
fn run(prover: &mut Prover<'_>, lemmas: &[Pattern]) -> Option<Candidate> {
    let has_lemma = |c: &Candidate| lemmas.iter().any(|l| matches(l, &c.instance, &c.bad, &[]));
    loop {
        match prover.step().unwrap() {
            Event::Candidate(candidate) if has_lemma(&candidate) => return Some(candidate),
            Event::Paused | Event::Candidate(_) => {}
            Event::Irrefutable(candidate) => return Some(candidate),
            Event::Proved => return None,
        }
    }
}

/// Proves a check, giving it each lemma only once a candidate has that. Gives the work too.
fn prove(spec: &str, check: &str, families: &[Family], lemmas: &str) -> (Proof, u64) {
    let system = System::parse(spec).unwrap();
    let check = system.check(check).unwrap();
    let grammar = Grammar::of_check(&system, check).unwrap();
    let lemmas = grammar.system().parse_patterns(lemmas).unwrap();
    let (target, budget) =
        (target(&grammar, &check.property), Budget::default().within_work(20_000_000));
    let mut prover = Prover::new(&grammar, target, families, &budget).unwrap();
    let mut given: Vec<usize> = Vec::new();
    while let Some(Candidate { instance, bad, .. }) = run(&mut prover, &lemmas) {
        assert!(is_bad(&check.property, &instance, &bad));
        let has = |&at: &usize| matches(&lemmas[at], &instance, &bad, &[]);
        assert!(!given.iter().any(has), "{bad:?} was excluded");
        let next = (0..lemmas.len()).find(has).unwrap_or_else(|| panic!("no lemma for {bad:?}"));
        prover.exclude(lemmas[next].clone());
        given.push(next);
    }
    let work = budget.work();
    (prover.take_proof(), work)
}

#[test]
fn lemmas_alone_prove_a_local_deadlock_free() {
    let lemmas = "Pool[free < SIZE](_) * all Client@idle; Client@inner(_);
        Pool[free == SIZE](_) * Client@{outer, back}(_);";
    let (proof, _) = prove(&corpus::read("designs/pool.cl"), "reused", &[], lemmas);
    assert!(proof.families().is_empty() && proof.invariants().is_empty());
}

#[test]
fn a_lemma_that_later_ones_make_needless_is_dropped() {
    let spec = corpus::read("designs/pool.cl");
    let needed = "Pool[free < SIZE](_) * all Client@idle; Client@inner(_);
        Pool[free == SIZE](_) * Client@{outer, back}(_);";
    let of_size =
        |n| format!("Pool[free == 0](_) * repeat {n} {{ Client@idle(_) }} * all Client[false];");
    let narrow = String::from_iter((1..=2).map(of_size));
    let [plain, padded] =
        [needed, &(narrow + needed)].map(|lemmas| prove(&spec, "reused", &[], lemmas));
    assert!(padded.1 > plain.1, "the narrow lemmas were given first");
    assert_eq!(padded.0.excluded.len(), plain.0.excluded.len());
    assert!(padded.0.excluded.iter().all(|lemma| plain.0.excluded.contains(lemma)));
}

#[test]
fn lemmas_count_the_seats_and_sets_count_the_forks() {
    let lemmas = "repeat 5 { Philosopher@{seated, one, eating, fed}(_) };
        Butler[seated > 0](_) * all Philosopher@away;
        Butler[seated == 0](_) * Philosopher@{seated, one, eating, fed}(_);";
    let (proof, _) =
        prove(&corpus::read("protocols/butler.cl"), "large_table", Family::ALL, lemmas);
    assert!(!proof.invariants().is_empty());
}

#[test]
fn a_lemma_may_have_many_like_atoms_or_a_long_order() {
    let spec = "component C { states on; } rule Row() <- repeat 40.. { C(_) };
        prove p: Row() never deadlock; prove ordered: Row() never C(a) * C(b) if a < b;";
    prove(spec, "p", &[], "repeat 64 { C(_) }; repeat 40 { C(_) };");
    let atoms = Vec::from_iter((0..8).map(|at| format!("C(x{at})"))).join(" * ");
    let order = Vec::from_iter((1..8).map(|at| format!("x{} < x{at}", at - 1))).join(" && ");
    prove(spec, "p", &[], &format!("{atoms} if {order};"));
}

#[test]
fn ten_times_the_rules_take_about_ten_times_the_work() {
    let [few, many] = [50, 500].map(|count| {
        let rules = (0..count).map(|at| {
            let next = (at + 1) % count;
            format!(
                "rule C{at}(x, x) <- S@idle(x);
                rule C{at}(x, z) <- exists y. S@idle(x) * Pass(x, y) * C{next}(y, z);"
            )
        });
        let ring = RING.replace("Chain(x, y)", "C0(x, y)");
        let spec = format!(
            "{STATION} {ring} {} prove p: Ring() never deadlock;",
            String::from_iter(rules)
        );
        prove(&spec, "p", Family::ALL, "").1
    });
    assert!(many < 15 * few, "{few} and {many}");
}

#[test]
fn ten_times_the_states_take_about_ten_times_the_work() {
    let [few, many] = [12, 120].map(|count| {
        let spec = format!(
            "component S {{ states idle, holding; var phase: 0..={count} = 0; idle -recv-> holding;
                holding -send-> idle {{ phase = (phase + 1) % {count} }} }} {RING}
            prove p: Ring() never S@holding[phase == 0](_) * S@holding[phase == 1](_);
            prove d: Ring() never deadlock;"
        );
        prove(&spec, "p", Family::ALL, "").1 + prove(&spec, "d", Family::ALL, "").1
    });
    assert!(many < 15 * few, "{few} and {many}");
}

#[test]
fn like_groups_of_atoms_are_not_matched_in_every_order() {
    let [few, many] = [6, 24].map(|count| {
        let pattern = format!("S@holding(_) * S@holding(_) * repeat {count} {{ Pass(_, _) }}");
        prove(&format!("{STATION} {RING} prove p: Ring() never {pattern};"), "p", Family::ALL, "").1
    });
    assert!(many < 32 * few, "{few} and {many}");
}

#[test]
fn the_most_local_states_are_handled_within_the_budget() {
    let spec = |start: &str| {
        format!(
            "component S {{ states idle, holding; var n: 0..=32767 {start}; idle -recv-> holding;
                holding -send-> idle; on _ if n < 32767 {{ n += 1 }} }} {RING}
            prove p: Ring() never deadlock of S[n < 9];"
        )
    };
    prove(&spec(""), "p", &[], "");
    let system = System::parse(&spec("= 0").replace("of S[n < 9]", "")).unwrap();
    let (check, budget) = (&system.checks()[0], Budget::new(Duration::from_secs(600), 16));
    let grammar = Grammar::of_check(&system, check).unwrap();
    let exhausted = super::decide(&grammar, &check.property, Family::ALL, &budget).unwrap_err();
    assert_eq!(exhausted.resource, Resource::Memory);
}

/// Holds weights against each firing of an instance.
fn assert_inductive(family: Family, instance: &Instance, weight: impl Fn(LocalPlace) -> usize) {
    for firing in LocalNet::new(instance).into_bundles().flat_map(|b| b.firings()).take(2_000) {
        let [a, b] = [firing.pre().map(&weight).sum(), firing.post().map(&weight).sum()];
        assert!(family.allows(a, b), "{family} and {firing:?} of {instance:?}");
    }
}

fn assert_true_as_printed(invariant: &Invariant, grammar: &Grammar) {
    let (family, own) = (invariant.family(), invariant.instance());
    let weight = |place| invariant.local_places().iter().find(|p| p.0 == place).map_or(0, |p| p.1);
    assert_inductive(family, own, weight);
    let start = invariant.local_start().iter().enumerate();
    assert!(
        family
            .holds(start.map(|(component, &local)| weight(LocalPlace { component, local })).sum())
    );
    assert_eq!(invariant.to_string().contains('#'), !invariant.holds_everywhere());
    for instance in grammar.instances().take(6 * usize::from(invariant.holds_everywhere())) {
        let instance = instance.unwrap();
        let weight = |component: usize, local: LocalId| {
            let like =
                own.components().iter().position(|c| c.ty == instance.components()[component].ty);
            like.map_or(0, |component| weight(LocalPlace { component, local }))
        };
        assert_inductive(family, &instance, |place| weight(place.component, place.local));
        let counts = (0..instance.size()).fold(vec![0], |counts: Vec<usize>, c| {
            let starts = instance.local_starts(c).iter();
            let sums = starts.flat_map(|local| counts.iter().map(move |n| n + weight(c, local)));
            Vec::from_iter(sums.collect::<std::collections::BTreeSet<usize>>())
        });
        assert!(counts.into_iter().all(|count| family.holds(count)), "{invariant}");
    }
}

#[test]
fn invariants_are_true_as_printed() {
    let files = ["suite/token_ring.cl", "classic/two_tokens.cl", "paper/linked_leaves.cl"];
    let designs = seeds(60).map(|seed| random_design(seed).to_string());
    let mut kinds: [usize; 2] = [0; 2];
    for spec in files.into_iter().map(corpus::read).chain(designs) {
        let system = System::parse(&spec).unwrap();
        for check in system.checks() {
            let (grammar, budget) = (Grammar::of_check(&system, check).unwrap(), Budget::default());
            let mut prover =
                Prover::new(&grammar, target(&grammar, &check.property), Family::ALL, &budget)
                    .unwrap();
            let end =
                std::iter::from_fn(|| (budget.work() < 300_000).then(|| prover.step().unwrap()))
                    .find(|event| matches!(event, Event::Proved | Event::Irrefutable(_)));
            if let Some(Event::Proved) = end {
                for invariant in prover.take_proof().invariants() {
                    assert_true_as_printed(invariant, &grammar);
                    kinds[usize::from(invariant.holds_everywhere())] += 1;
                }
            }
        }
    }
    assert!(kinds.iter().all(|&count| count > 0), "{kinds:?}");
}
