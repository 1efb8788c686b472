//! Transitions, guards, goals and reductions, held against the meaning of the spec as it is written.

use std::collections::{BTreeSet, HashSet};
use std::ops::ControlFlow;

use cl::instance::Instance;
use cl::{Grammar, System};
use cl_core::instance::{Bundle, LocalNet, Semantics, Step};
use cl_core::lower::{self, Disabled, Goal, Guard, Ranges, Reduction, Steps, Test, Who};
use cl_core::system::{Check, ComponentTypeId, Filter, LocalId, LocalSet, Property};
use cl_testkit::{Rng, liveness_design, random_design, seeds};

use crate::{corpus_file, query};

/// The grammar of each check of random designs, with and without fairness.
fn random_checks(count: u64) -> impl Iterator<Item = (Rng, Check, Grammar)> {
    let specs = seeds(count).flat_map(|s| [(s, random_design(s)), (s, liveness_design(s))]);
    specs.flat_map(|(seed, spec)| {
        let Ok(system) = System::parse(&spec.to_string()) else { return Vec::new() };
        let with_grammar = |check: &Check| {
            Some((Rng::new(seed), check.clone(), Grammar::of_check(&system, check).ok()?))
        };
        system.checks().iter().filter_map(with_grammar).collect()
    })
}

fn small_instances(grammar: &Grammar) -> impl Iterator<Item = Instance> {
    grammar.instances().map(Result::unwrap).take(4).filter(|instance| instance.size() <= 5)
}

/// Any marking, reachable or not, in which each component keeps to what its own moves reach.
fn random_marking(instance: &Instance, rng: &mut Rng) -> Vec<LocalId> {
    let reached = |c| instance.type_of(c).behaviour.reachable_from(instance.local_starts(c));
    (0..instance.size()).map(|c| rng.pick(&Vec::from_iter(reached(c).iter()))).collect()
}

fn steps(instance: &Instance, marking: &[LocalId]) -> HashSet<Step> {
    let mut all = HashSet::new();
    _ = Semantics::new(instance).for_each_step(marking, |step| {
        all.insert(step.clone());
        ControlFlow::<()>::Continue(())
    });
    all
}

#[test]
fn the_transitions_have_exactly_the_written_steps() {
    let mut count = 0;
    for (mut rng, _, grammar) in random_checks(20).step_by(3) {
        for instance in small_instances(&grammar) {
            let bundles = || LocalNet::new(&instance).into_bundles();
            if bundles().map(|bundle| bundle.arcs().min(1 << 20)).sum::<usize>() > 20_000 {
                continue;
            }
            let firings = Vec::from_iter(bundles().flat_map(Bundle::firings));
            for marking in [(); 5].map(|()| random_marking(&instance, &mut rng)) {
                let enabled =
                    firings.iter().filter(|f| f.pre().all(|p| marking[p.component] == p.local));
                let lowered = HashSet::from_iter(enabled.map(|firing| firing.step.clone()));
                assert_eq!(lowered, steps(&instance, &marking));
                count += lowered.len();
            }
        }
    }
    assert!(count > 100);
}

/// Each choice of singles with which the guard holds.
fn matches(instance: &Instance, marking: &[LocalId], guard: &Guard) -> Vec<Vec<usize>> {
    let ranges = Ranges::new(instance);
    let atoms = instance.interactions().iter().filter(|atom| Some(atom.ty) == guard.atom);
    let atoms =
        atoms.map(|atom| &atom.components[..]).chain(guard.atom.is_none().then_some(&[][..]));
    let mut all: Vec<Vec<usize>> = Vec::new();
    for atom in atoms {
        let others = |test: &Test, singles: &[usize]| -> Vec<usize> {
            let range =
                ranges.range(test.ty, test.among, atom, singles.first().copied().unwrap_or(0));
            range.iter().copied().filter(|c| !singles.contains(c)).collect()
        };
        let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
        for test in &guard.singles {
            let longer = choices.iter().flat_map(|singles| {
                let passing =
                    others(test, singles).into_iter().filter(|&c| test.locals.contains(marking[c]));
                passing.map(|c| [&singles[..], &[c]].concat())
            });
            choices = longer.collect();
        }
        all.extend(choices.into_iter().filter(|singles| {
            let passes = |test: &Test| {
                others(test, singles).iter().all(|&c| test.locals.contains(marking[c]))
            };
            guard.crowds.iter().all(passes)
        }));
    }
    all
}

#[test]
fn a_guard_holds_exactly_where_its_subject_has_such_a_step() {
    let mut answers = BTreeSet::new();
    for (mut rng, _, grammar) in random_checks(30).step_by(2) {
        let system = grammar.system();
        for instance in small_instances(&grammar).filter(|instance| instance.size() > 0) {
            let marking = random_marking(&instance, &mut rng);
            let ty = rng.pick(instance.components()).ty;
            let filter = Filter { ty, locals: LocalSet::of(marking[rng.below(marking.len())]) };
            let fair = (0..system[ty].behaviour.fair_moves().len()).map(Steps::DueTaking);
            for steps in [Steps::Owned, Steps::OwnedAndDue].into_iter().chain(fair) {
                let mut guards = lower::origins(system, |_| true)
                    .flat_map(|o| Guard::of_steps(system, o, ty, steps));
                let is_enabled = guards.any(|guard| {
                    let all = matches(&instance, &marking, &guard);
                    all.iter()
                        .any(|singles| filter.locals.contains(marking[singles[guard.subject]]))
                });
                let disabled =
                    vec![Disabled { who: Who::Unmatched, filter: filter.clone(), steps }];
                let witness = Goal { disabled, ..Goal::default() }.witness(&instance, &marking);
                assert_eq!(witness.is_none(), is_enabled, "{steps:?} in {marking:?}");
                answers.insert((matches!(steps, Steps::DueTaking(_)), is_enabled));
            }
        }
    }
    assert_eq!(answers.len(), 4);
}

fn random_condition(rng: &mut Rng, depth: usize) -> String {
    if depth > 0 && rng.chance(50) {
        let [left, right] = [(); 2].map(|()| random_condition(rng, depth - 1));
        return format!("{}({left} {} {right})", rng.pick(&["", "!"]), rng.pick(&["&&", "||"]));
    }
    let terms =
        ["count(A@p)", "count(A[n > 0])", "count(A)", "count(B@s)", "sum(A@q, n)", "2 * count(B)"];
    let mut total = rng.pick(&terms).to_owned();
    if rng.chance(30) {
        total = format!("{total} {} {}", rng.pick(&["+", "-"]), rng.pick(&terms));
    }
    let (operator, number) = (rng.pick(&["==", "!=", "<", "<=", ">", ">="]), rng.below(4));
    if rng.chance(50) {
        format!("{total} {operator} {number}")
    } else {
        format!("{number} {operator} {total}")
    }
}

#[test]
fn counts_lower_to_goals_whose_union_is_the_pattern() {
    let (mut lowered, mut kept) = (0, 0);
    for seed in seeds(200) {
        let mut rng = Rng::new(seed);
        let atoms =
            rng.pick(&["", "A(_)", "A@p(_) * A[n < 2](_)", "B(_) * all A[n != 1]", "L(x, y)"]);
        let spec = format!(
            "component A {{ states p, q; var n: 0..=2; p -go-> q; }} component B {{ states s, t; s -go-> t; }}
             interaction L(A.go, B.go);
             prove c: exists a, b. A(a) * B(b) * L(a, b) * repeat 0.. {{ A(_) }} * repeat 0..=1 {{ B(_) }}
                 never {atoms} if {};",
            random_condition(&mut rng, 2)
        );
        let system = System::parse(&spec).unwrap_or_else(|errors| panic!("{errors}\n{spec}"));
        let check = &system.checks()[0];
        let Property::Pattern(pattern) = &check.property else { panic!("{spec}") };
        let (written, goals) =
            (Goal::from(pattern.clone()), lower::goals(&system, &check.property).unwrap());
        let has_counting = goals.iter().any(|goal| goal.pattern.counting.is_some());
        *(if has_counting { &mut kept } else { &mut lowered }) += 1;
        for instance in Grammar::of_check(&system, check).unwrap().instances().take(7) {
            let instance = instance.unwrap();
            for marking in [(); 4].map(|()| random_marking(&instance, &mut rng)) {
                let is_in = |goal: &Goal| goal.witness(&instance, &marking).is_some();
                assert_eq!(goals.iter().any(is_in), is_in(&written), "{marking:?} of\n{spec}");
            }
        }
    }
    assert!(kept > 0 && lowered > 2 * kept, "{lowered} lowered, {kept} kept");
}

#[test]
fn a_condition_that_would_take_long_to_lower_keeps_its_later_counts() {
    for (top, first, operator, each) in [
        (65_535, "count(A[n == 1]) == 0", "&&", "count(A[n == 2]) == 0"),
        (65_535, "0 < count(A[n == 1])", "+", "count(A[n == 2])"),
        (2, "count(A[n == 1]) <= 40", "&&", "count(A[n == 2]) >= 0"),
        (2, "count(A[n == 1]) <= 40", "&&", "count(A[n == 2]) <= 0"),
    ] {
        for (copies, is_kept) in [(3, false), (1000, true)] {
            let spec = format!(
                "component A {{ var n: 0..={top}; }} prove c: A(_) never if {first}{};",
                format!(" {operator} {each}").repeat(copies)
            );
            let system = System::parse(&spec).unwrap_or_else(|errors| panic!("{errors}"));
            let goals = lower::goals(&system, &system.checks()[0].property).unwrap();
            assert_eq!(goals[0].pattern.counting.is_some(), is_kept, "{copies} of {each}");
        }
    }
}

#[test]
fn the_provers_without_arithmetic_decide_a_count_that_is_compared_with_a_number() {
    let spec = corpus_file("suite/token_ring.cl");
    let system = System::parse(&spec).unwrap();
    let head = spec
        .split("prove ")
        .nth(1)
        .unwrap()
        .split_once(':')
        .unwrap()
        .1
        .split_once("never")
        .unwrap()
        .0;
    let ty = &system.component_types()[0];
    let spec = format!(
        "{spec}\nrefute some: {head} never if count({}) >= 3;\nprove none: {head} never if count({0}) == 0;",
        ty.name
    );
    for engine in [cl::Engine::Lazy, cl::Engine::Wsks] {
        let verify =
            |check| query(&spec, check).engine(engine).invariants(cl::Invariants::Paper).verify();
        verify("some").assert_passed();
        verify("none").assert_passed();
    }
}

#[test]
fn the_wsks_formula_refuses_liveness_and_other_counting_by_name() {
    for (bad, named) in [
        ("forever A@p(_)", "never forever"),
        ("starvation of A@p until @q", "never starvation"),
        ("if count(A@p) == count(A@q)", "`count`"),
        ("if count(A@q) > 1000", "`count`"),
    ] {
        let spec = format!(
            "component A {{ states p, q; p -> q; }} prove c: repeat 1.. {{ A@p(_) }} never {bad};"
        );
        let system = System::parse(&spec).unwrap();
        let (check, grammar) = (&system.checks()[0], query(&spec, "c").grammar().unwrap());
        let refusal = cl::wsks::mona_export(&grammar, &check.property).unwrap_err();
        assert!(refusal.to_string().contains(named), "{refusal}");
    }
}

fn reduction(grammar: &Grammar, check: &Check) -> Option<Reduction> {
    Reduction::new(grammar, &check.sentence, &check.property, &mut |_| true)
}

#[test]
fn a_reduced_system_has_the_same_steps_and_the_same_bad_markings() {
    let mut count = 0;
    for (mut rng, check, grammar) in random_checks(60) {
        let Some(reduction) = reduction(&grammar, &check) else { continue };
        let goals = match &check.property {
            Property::Forever(pattern) => vec![Goal::from(pattern.clone())],
            safety => lower::goals(grammar.system(), safety).unwrap(),
        };
        let reduced = Grammar::new(&reduction.system, &reduction.sentence).unwrap();
        for instance in small_instances(&reduced) {
            let Some(written) = reduction.written_instance(&instance) else { continue };
            let clear = |c: usize, local| reduction.clear(instance.components()[c].ty, local);
            for marking in [(); 5].map(|()| random_marking(&written, &mut rng)) {
                let cleared = Vec::from_iter(marking.iter().enumerate().map(|(c, &l)| clear(c, l)));
                let expected = steps(&written, &marking).into_iter().map(|mut step| {
                    for shift in &mut step.shifts {
                        (shift.from, shift.to) =
                            (cleared[shift.component], clear(shift.component, shift.to));
                    }
                    step
                });
                assert_eq!(steps(&instance, &cleared), expected.collect());
                for goal in &goals {
                    assert_eq!(goal.witness(&instance, &cleared), goal.witness(&written, &marking));
                }
                count += 1;
            }
        }
    }
    assert!(count > 100, "{count}");
}

/// How many of the first type's local states are left for the check, if it is reduced.
fn locals_left(moves: &str, bad: &str) -> Option<usize> {
    let spec = format!(
        "component C {{ states a, b; var x: 0..=3; var y: 0..=3; {moves} }}
         prove c: repeat 1.. {{ C(_) }} never {bad};"
    );
    let system = System::parse(&spec).unwrap_or_else(|errors| panic!("{errors}"));
    let (check, ty) = (&system.checks()[0], ComponentTypeId::new(0));
    let reduction = reduction(&Grammar::of_check(&system, check).unwrap(), check)?;
    Some(
        LocalSet::from_iter(system[ty].behaviour.all().iter().map(|l| reduction.clear(ty, l)))
            .len(),
    )
}

#[test]
fn a_value_is_kept_exactly_where_it_can_matter() {
    let swap = "on _ { x = (x + y) % 4; y = (x + y) % 4 }";
    for (moves, bad, left) in [
        (swap, "C@b(_)", Some(2)),
        (swap, "deadlock", Some(2)),
        (swap, "C[x == 1](_)", None),
        // Without its variables, a component that keeps changing them would look frozen.
        (swap, "deadlock of C", None),
        ("a -> b { x = y }", "deadlock of C", Some(2)),
        ("a -> b { x = y } b -> a if x == 1 { y = 0 }", "deadlock", Some(8)),
        ("a -> b; final b if x == 0;", "deadlock", Some(8)),
        ("a -> b; final b if x == 0;", "C@b(_)", Some(2)),
        ("a -> b;", "C(c) if count(C[x == 1]) > c.y", None),
        ("may a -> b if x == 0; a -> b if x > 0;", "forever C@a(_)", Some(5)),
        ("fair a -> b if x == 0; a -> b if x > 0;", "forever C@a(_)", Some(5)),
    ] {
        assert_eq!(locals_left(moves, bad), left, "{moves} never {bad}");
    }
}

#[test]
fn dead_values_cost_a_proof_little() {
    for check in ["exclusion", "no_deadlock"] {
        let query = query(&corpus_file("faults/idle_counter.cl"), check);
        let report = query.work(5_000_000).cross_check(0).verify();
        assert!(!report.assert_proved().lemmas().is_empty(), "{report}");
    }
}

#[test]
fn a_trace_shows_the_values_that_were_cleared_to_find_it() {
    let spec = corpus_file("faults/idle_counter.cl")
        .replace(
            "held -unlock-> free;",
            "held -unlock-> free; held -lock-> held { taken = (taken + 7) % (MAX + 1) }",
        )
        .replace("= 0;", ";")
        .replace("Mutex@free(_)", "Mutex@free[taken >= 100](_)");
    let report = query(&spec, "exclusion").work(5_000_000).cross_check(0).verify();
    let bug = report.assert_violated();
    let mutex = (0..3).find(|&c| bug.instance().type_of(c).name == "Mutex").unwrap();
    assert_eq!(bug.instance().local_starts(mutex).len(), 19_901);
    assert_eq!(bug.instance().type_of(mutex).value_of(bug.local_end()[mutex], 0), 108);
}

#[test]
fn liveness_is_decided_without_dead_values_and_a_loop_brings_them_back() {
    let spec = corpus_file("faults/idle_counter.cl").replace("20000", "999")
        + "prove leaves: Program() never forever Thread@critical(_);
           refute overtaken: Program() never forever Thread@idle(_);";
    let verify = |check| query(&spec, check).work(5_000_000).cross_check(0).verify();
    let report = verify("leaves");
    assert!(report.assert_proved().argument().concat().contains("`Mutex.taken`"), "{report}");
    let report = verify("overtaken");
    let bug = report.assert_violated();
    assert_eq!(bug.steps().len() - bug.loop_from().unwrap(), 2 * 1000);
}

#[test]
fn the_flag_of_a_starvation_fits_beside_the_most_variables() {
    let unused =
        String::from_iter((1..cl_core::limits::FIELDS).map(|at| format!("var v{at}: 0..=0;")));
    let spec = format!(
        "component C {{
             states a, b, c; var n: 0..=3 = 0; {unused}
             a -> b {{ n = (n + 1) % 4 }} b -> c; fair c -> b; fair c -> a if LEAVES;
         }}
         const LEAVES = true;
         prove served: repeat 1.. {{ C@a(_) }} never starvation of C@c until @a;
         refute starves with LEAVES = false: repeat 1.. {{ C@a(_) }} never starvation of C@c until @a;"
    );
    for check in ["served", "starves"] {
        query(&spec, check).work(20_000_000).verify().assert_passed();
    }
}

#[test]
fn a_ticket_that_is_never_read_again_need_not_be_cleared_by_hand() {
    let query = query(&corpus_file("faults/ticket_lock_8.cl"), "exclusion");
    query.work(100_000_000).cross_check(0).verify().assert_proved();
}
