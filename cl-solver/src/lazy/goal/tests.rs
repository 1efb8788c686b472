//! Holds the keys against the meaning of an instance, marking by marking.

use std::collections::BTreeSet;

use cl_core::grammar::Grammar;
use cl_core::instance::{Instance, Semantics};
use cl_core::lower::{self, Disabled, Goal, Steps, Who};
use cl_core::system::{ComponentTypeId, Filter, LocalId, Pattern, Property, System, Var};
use cl_testkit::{Rng, random_design, seeds};

use crate::budget::Budget;
use crate::candidate::Candidate;
use crate::lazy::testing::Acceptor;
use crate::lazy::tests::target;
use crate::lazy::{Event, Prover};

/// Tries every component for every variable that `chosen` does not have yet.
pub(in crate::lazy) fn matches(
    pattern: &Pattern,
    instance: &Instance,
    marking: &[LocalId],
    chosen: &[usize],
) -> bool {
    let atoms = pattern.components.iter().filter(|atom| atom.var.index() < chosen.len());
    let matched: BTreeSet<usize> = atoms.clone().map(|atom| chosen[atom.var.index()]).collect();
    if pattern.components.len() > instance.size()
        || matched.len() < atoms.clone().count()
        || atoms.clone().any(|atom| !atom.locals.contains(marking[chosen[atom.var.index()]]))
    {
        return false;
    }
    let links =
        pattern.interactions.iter().filter(|a| a.args.iter().all(|v| v.index() < chosen.len()));
    let found = links.clone().filter_map(|atom| {
        let components = Vec::from_iter(atom.args.iter().map(|var| chosen[var.index()]));
        instance.interactions().iter().position(|i| (i.ty, &i.components) == (atom.ty, &components))
    });
    if found.collect::<BTreeSet<usize>>().len() < links.count() {
        return false;
    }
    let of_type = |ty| (0..instance.size()).filter(move |&c| instance.components()[c].ty == ty);
    if chosen.len() < pattern.variables.len() {
        return of_type(pattern.type_of(Var::new(chosen.len())))
            .any(|next| matches(pattern, instance, marking, &[chosen, &[next]].concat()));
    }
    pattern.condition.holds(&|var| (chosen[var.index()], marking[chosen[var.index()]]))
        && pattern.rest.iter().all(|rest| {
            of_type(rest.ty).all(|c| matched.contains(&c) || rest.locals.contains(marking[c]))
        })
}

pub(in crate::lazy) fn is_bad(
    property: &Property,
    instance: &Instance,
    marking: &[LocalId],
) -> bool {
    let semantics = Semantics::new(instance);
    match property {
        Property::Pattern(pattern) => matches(pattern, instance, marking, &[]),
        Property::Deadlock => semantics.is_deadlock(marking),
        Property::DeadlockOf(filter) => {
            semantics.frozen(marking).into_iter().enumerate().any(|(c, frozen)| {
                frozen
                    && instance.components()[c].ty == filter.ty
                    && filter.locals.contains(marking[c])
                    && !semantics.is_final(marking, c)
            })
        }
        _ => (lower::goals(instance.system(), property).unwrap().iter())
            .any(|goal| goal.witness(instance, marking).is_some()),
    }
}

/// Compares on random markings of the first instances. Counts the good markings and the bad.
fn compare(
    grammar: &Grammar,
    property: &Property,
    lemmas: &[&Pattern],
    trees: usize,
    context: &str,
) -> [usize; 2] {
    let (budget, mut rng, mut counts) = (Budget::default(), Rng::new(0), [0; 2]);
    let mut acceptor = Acceptor::new(grammar, &target(grammar, property), &budget).unwrap();
    lemmas.iter().for_each(|lemma| acceptor.forbid(lemma));
    let is_wanted = |instance: &Instance, marking: &[LocalId]| {
        is_bad(property, instance, marking)
            && !lemmas.iter().any(|lemma| matches(lemma, instance, marking, &[]))
    };
    let mut least = usize::MAX;
    for tree in grammar.trees().map_while(Result::ok).take(trees) {
        let unfolding = tree.unfold(grammar);
        let instance = &unfolding.instance;
        let own = |c| instance.type_of(c).behaviour.reachable_from(instance.local_starts(c));
        let locals = Vec::from_iter((0..instance.size()).map(|c| Vec::from_iter(own(c).iter())));
        for _ in (0..12).filter(|_| instance.size() <= 8) {
            let marking = &Vec::from_iter(locals.iter().map(|own| rng.pick(own)))[..];
            let bad = is_wanted(instance, marking);
            least = if bad { least.min(instance.size()) } else { least };
            let accepted = acceptor.accepts(&tree, &unfolding, marking).unwrap();
            assert_eq!(accepted, bad, "{context}\n{marking:?} of {:?}", instance.interactions());
            counts[usize::from(bad)] += 1;
        }
    }
    // A round keeps only the keys that no other covers, and must still miss none of those.
    let mut prover = Prover::new(grammar, target(grammar, property), &[], &budget).unwrap();
    lemmas.iter().for_each(|&lemma| prover.exclude(lemma.clone()));
    if least == usize::MAX {
        return counts;
    }
    loop {
        match prover.step().unwrap() {
            Event::Paused => assert!(prover.right_below() <= least, "{context}"),
            Event::Irrefutable(Candidate { instance, bad, .. }) => {
                assert!(instance.size() <= least && is_wanted(&instance, &bad), "{context}");
                return counts;
            }
            _ => panic!("a bad marking was missed: {context}"),
        }
    }
}

/// Each check alone, and with the patterns of the others as lemmas.
fn compare_checks(spec: &str, trees: usize) -> [usize; 2] {
    let (system, mut counts) = (System::parse(spec).unwrap(), [0; 2]);
    for check in system.checks() {
        let grammar = Grammar::of_check(&system, check).unwrap();
        let others = system.checks().iter().filter(|other| other.name != check.name);
        let others = others.filter(|other| system.for_check(other) == *grammar.system());
        let lemmas = others.filter_map(|other| match &other.property {
            Property::Pattern(pattern) => Some(pattern),
            _ => None,
        });
        for lemmas in [Vec::new(), lemmas.collect()] {
            let context = format!("{spec}\n{} with {} lemmas", check.name, lemmas.len());
            let found = compare(&grammar, &check.property, &lemmas, trees, &context);
            counts = [0, 1].map(|bad| counts[bad] + found[bad]);
        }
    }
    counts
}

#[test]
fn the_keys_accept_exactly_the_bad_markings_of_random_designs() {
    let counts = seeds(60).map(|seed| compare_checks(&random_design(seed).to_string(), 5));
    assert!(counts.fold([0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]).iter().all(|&count| count > 0));
}

/// A goal with up to two matched components, in which some of them and of the others have no step.
fn random_goal(system: &System, rng: &mut Rng) -> Goal {
    let filter = |ty: ComponentTypeId, rng: &mut Rng| {
        let locals = system[ty].behaviour.all().iter().filter(|_| rng.below(4) > 0).collect();
        Filter { ty, locals }
    };
    let mut goal = Goal::default();
    for _ in 0..1 + rng.below(3) {
        let ty = ComponentTypeId::new(rng.below(system.component_types().len()));
        let who = match rng.below(2) {
            0 => Who::Unmatched,
            _ => Who::Matched(goal.pattern.add_component(ty, filter(ty, rng).locals)),
        };
        let fair = (0..system[ty].behaviour.fair_moves().len()).map(Steps::DueTaking);
        let steps = rng.pick(&Vec::from_iter(fair.chain([Steps::Owned, Steps::OwnedAndDue])));
        goal.disabled.push(Disabled { who, filter: filter(ty, rng), steps });
    }
    goal
}

#[test]
fn the_keys_accept_exactly_the_markings_of_goals_with_disabled_steps() {
    let mut counts = [0; 2];
    for seed in seeds(60) {
        let (spec, mut rng) = (random_design(seed).to_string(), Rng::new(seed));
        let system = System::parse(&spec).unwrap();
        let grammar = Grammar::of_check(&system, &system.checks()[0]).unwrap();
        for _ in 0..4 {
            let property = Property::Goal(random_goal(grammar.system(), &mut rng).into());
            let found = compare(&grammar, &property, &[], 4, &format!("{spec}\n{property:?}"));
            counts = [0, 1].map(|bad| counts[bad] + found[bad]);
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn each_participant_in_each_scope_blocks_exactly() {
    for role in ["any", "all", "any ready", "all ready"] {
        for scope in ["", "before", "after", "via Knows"] {
            let spec = format!(
                "component S {{ states a, b, c; final c; a -p-> b; a -q-> a; b -q-> c; }}
                interaction Knows(S.p, S.p, S.p);
                interaction Go(any S.p, {role} S.q {scope});
                rule Row(&x, y) <- S(y);
                rule Row(&x, y) <- exists z. Knows(x, z, x) * Row(y, z) * S(y);
                rule Row(&x, y) <- exists z. S(y) * Knows(y, y, x) * Row(x, z);
                prove whole: exists x, y. S(x) * Row(x, y) never deadlock;
                prove part: exists x, y. Row(x, y) * S(x) never deadlock of S;"
            );
            assert!(compare_checks(&spec, 8).iter().all(|&count| count > 0), "{spec}");
        }
    }
}

#[test]
fn like_parts_of_a_pattern_are_matched_exactly() {
    let shapes = [
        "Pass(a, b) * Pass(c, d) * Pass(e, f)",
        "repeat 2 { exists a, b. S@on(a) * Pass(a, b) * S@off(b) }",
        "repeat 2 { exists a, b, c. Pass(a, b) * Pass(b, c) * S@on(b) } * S@off(_) * S@off(_)",
        "S@off(h) * repeat 2 { exists a. Pass(h, a) * S@on(a) }",
        "Pass(h, k) * repeat 2 { exists a. Pass(h, a) * S@on(a) } * all S@off",
        "S(h) * S(k) * S(l) * repeat 2 { Pass(_, h) } if h < k && k < l",
    ];
    let checks =
        shapes.iter().enumerate().map(|(at, shape)| format!("prove p{at}: Net() never {shape};"));
    let spec = "component S { states on, off; on -p-> off; off -q-> on; }
        interaction Pass(S.p, S.q);
        rule Tree(x) <- S(x);
        rule Tree(x) <- exists y, z. Tree(x) * Pass(x, y) * Tree(y) * Pass(z, x) * S(z);
        rule Tree(x) <- exists y. Tree(y) * Pass(x, y) * Tree(x);
        rule Net() <- exists x. Tree(x);";
    let counts = compare_checks(&checks.fold(spec.to_owned(), |spec, check| spec + &check), 60);
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}
