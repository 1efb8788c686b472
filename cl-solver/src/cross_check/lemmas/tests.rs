//! The checker passes true proofs, and refuses each kind of planted fault.

use cl_core::grammar::Grammar;
use cl_core::lower::{Disabled, Goal, Steps, Who};
use cl_core::syntax::Reader;
use cl_core::system::{ComponentTypeId, Filter, InteractionAtom, Property, System};
use cl_testkit::{Rng, corpus, hard_spec, liveness_design, random_design, seeds};

use super::{check_cases, check_lemmas};
use crate::budget::Budget;
use crate::lemmas::{Aim, Case, Induction, Outcome, Strategy};
use crate::{Invariants, Query, Verdict};

/// What the checker says of these lemmas as a proof of the check.
fn fault(spec: &str, check: &str, lemmas: &[String]) -> Option<String> {
    let system = System::parse(spec).unwrap();
    let check = system.check(check).unwrap();
    let Property::Pattern(claim) = &check.property else { panic!("the check has a pattern") };
    let grammar = Grammar::ordered(&system.for_check(check), &check.sentence).unwrap();
    check_lemmas(
        &grammar,
        || Some(&grammar),
        lemmas,
        std::slice::from_ref(claim),
        Reader::Caller,
        &Budget::default(),
    )
    .unwrap()
}

fn proof(spec: &str, check: &str) -> Vec<String> {
    let query = Query::of_check(&System::parse(spec).unwrap(), check).unwrap();
    query.invariants(Invariants::Lemmas).cross_check(0).verify().assert_proved().lemmas().to_vec()
}

const PROOFS: [(&str, &str); 8] = [
    ("protocols/berkeley.cl", "one_owner"),
    ("protocols/szymanski.cl", "exclusion"),
    ("protocols/clusters.cl", "coherent"),
    ("protocols/dijkstra_ring.cl", "one_privilege"),
    ("designs/pool.cl", "no_leak"),
    ("designs/pool.cl", "bounded"),
    ("designs/pipeline.cl", "no_overtaking"),
    ("corners/participants.cl", "one_before"),
];

#[test]
fn no_lemma_of_a_proof_can_be_missing() {
    for (file, check) in PROOFS {
        let spec = corpus::read(file);
        let lemmas = proof(&spec, check);
        assert_eq!(fault(&spec, check, &lemmas), None);
        for missing in 0..lemmas.len() {
            let others = [&lemmas[..missing], &lemmas[missing + 1..]].concat();
            assert!(fault(&spec, check, &others).is_some(), "{file} without {}", lemmas[missing]);
        }
    }
}

/// In a whole run the first strategy settles nearly every random check, so each runs alone here.
#[test]
fn what_each_strategy_proves_passes_and_is_not_reached() {
    let mut proofs = [0; 3];
    for spec in seeds(25).flat_map(|seed| [hard_spec(seed), random_design(seed)]) {
        let spec = spec.to_string();
        let Ok(system) = System::parse(&spec) else { continue };
        for check in system.checks() {
            let Property::Pattern(claim) = &check.property else { continue };
            let grammar = Grammar::ordered(&system.for_check(check), &check.sentence).unwrap();
            let before = proofs;
            for (at, strategy) in
                [Strategy::Plain, Strategy::Ordered, Strategy::Absent].into_iter().enumerate()
            {
                let budget = Budget::default();
                let mut induction = Induction::new(&grammar, strategy, true, &budget).unwrap();
                induction.aim_at(Aim::Goals(vec![claim.clone().into()]));
                let mut outcome = Outcome::Paused;
                while matches!(outcome, Outcome::Paused) && budget.work() < 2_000_000 {
                    outcome = induction.advance().unwrap();
                }
                if matches!(outcome, Outcome::Closed(_)) {
                    let found = fault(&spec, &check.name, &induction.take_lemmas());
                    assert_eq!(found, None, "{strategy:?} on {} of\n{spec}", check.name);
                    proofs[at] += 1;
                }
            }
            if proofs != before {
                let query = Query::of_check(&system, &check.name).unwrap().cross_check(0);
                let report = query.invariants(Invariants::None).work(300_000).verify();
                assert!(!matches!(report.verdict(), Verdict::Violated(_)), "{report}\n{spec}");
            }
        }
    }
    println!("Proofs by each strategy: {proofs:?}");
    assert!(proofs.iter().all(|&count| count > 0) || seeds(25).count() < 25);
}

#[test]
fn a_false_lemma_is_refused() {
    let spec = corpus::read("protocols/clusters.cl");
    let lemmas = proof(&spec, "coherent");
    for (planted, why) in [
        ("Cache@invalid(_)", "an instance starts in"),
        ("repeat 40 { Bus@idle(_) } * Bus@holding(a) * Bus(b) if a < b", "an instance starts in"),
        ("all Cache@invalid", "an instance starts in"),
        ("Cache@shared(_) * Cache@shared(_)", "Read leads into"),
        ("Bus(a) * Bus@holding(b) if a < b", "Pass leads into"),
        ("all Cache@shared", "leads into"),
        ("Cache@nowhere(_)", "does not parse"),
        ("Cache@modified(_); Cache@shared(_)", "not one pattern"),
    ] {
        let found = fault(&spec, "coherent", &[&lemmas[..], &[planted.to_owned()]].concat());
        assert!(found.as_ref().is_some_and(|text| text.contains(why)), "{planted}: {found:?}");
    }
}

/// A prover that took the first kind of participant for the second would find the lemmas of the
/// spec with the second. Those are true of that spec, and the check is false of the real one.
#[test]
fn lemmas_from_a_wrong_preimage_are_refused_for_each_kind_of_participant() {
    let spec = |participant: &str, bad: &str| {
        let atom = if participant.starts_with(['a']) { "Call(c)" } else { "Call(c, near)" };
        format!(
            "component Caller {{ states calling, done; calling -call-> done; }}
             component Sleeper {{ states asleep, awake, deaf; asleep -wake-> awake; asleep -doze-> asleep; }}
             interaction Knows(Caller.call, Caller.call, Sleeper.wake);
             interaction Call(Caller.call, {participant});
             rule Crowd() <- repeat 0.. {{ Sleeper@{{asleep, deaf}}(_) }};
             prove p: exists c, near. Crowd() * Caller@calling(c) * {atom}
                 * Sleeper@asleep(near) * Knows(c, c, near) * Crowd() never {bad};"
        )
    };
    let (one, two) = ("Sleeper@awake(_)", "Sleeper@awake(_) * Sleeper@awake(_)");
    let left = "Sleeper@awake(s) * Caller(c) if s < c";
    let right = "Sleeper@awake(s) * Caller(c) if c < s";
    let stranger = "Knows(c, c, near) * Sleeper(near) * Sleeper@awake(_)";
    let unheard = "Caller@done(_) * Sleeper@deaf(_)";
    let missed = "Caller@done(_) * Sleeper@asleep(_)";
    for (real, mistaken, bad) in [
        ("Sleeper.wake", "Sleeper.doze", one),
        ("any Sleeper.wake", "Sleeper.wake", stranger),
        ("any Sleeper.wake", "all ready Sleeper.wake", missed),
        ("all Sleeper.wake", "any Sleeper.wake", two),
        ("all ready Sleeper.wake", "all Sleeper.wake", unheard),
        ("all ready Sleeper.wake", "any ready Sleeper.wake", two),
        ("any ready Sleeper.wake", "all ready Sleeper.wake", missed),
        ("any ready Sleeper.wake", "any ready Sleeper.doze", one),
        (
            "any ready Sleeper.wake before",
            "any Sleeper.wake before",
            "Caller@done(_) * all Sleeper@{asleep, deaf}",
        ),
        ("any Sleeper.wake before", "any Sleeper.wake after", left),
        ("all Sleeper.wake after", "all Sleeper.wake before", right),
        ("all ready Sleeper.wake before", "all ready Sleeper.wake", missed),
        ("all Sleeper.wake via Knows", "all Sleeper.wake", unheard),
        ("all ready Sleeper.wake via Knows", "all ready Sleeper.wake", missed),
        ("all ready Sleeper.wake via Knows", "all ready Sleeper.wake before", right),
        ("any Sleeper.wake via Knows", "any Sleeper.wake before", right),
        ("any ready Sleeper.wake", "any ready Sleeper.wake via Knows", stranger),
    ] {
        let lemmas = proof(&spec(mistaken, bad), "p");
        let found = fault(&spec(real, bad), "p", &lemmas);
        assert!(
            found.as_ref().is_some_and(|text| text.starts_with("Call leads")),
            "{real} as {mistaken}: {found:?}"
        );
    }
}

/// A goal with up to two matched components, of which some have no step of some kind.
fn random_claim(grammar: &Grammar, rng: &mut Rng) -> Goal {
    let (system, reachable, mut goal) = (grammar.system(), grammar.reachable(), Goal::default());
    let filter = |rng: &mut Rng, ty: ComponentTypeId| {
        let locals = reachable[ty.index()].iter().filter(|_| rng.chance(70)).collect();
        Filter { ty, locals }
    };
    for _ in 0..=rng.below(3) {
        let ty = ComponentTypeId::new(rng.below(reachable.len()));
        let who = match rng.chance(60) {
            true => Who::Matched(goal.pattern.add_component(ty, filter(rng, ty).locals)),
            false => Who::Unmatched,
        };
        let fair = (0..system[ty].behaviour.fair_moves().len()).map(Steps::DueTaking);
        let steps = rng.pick(&Vec::from_iter(fair.chain([Steps::Owned, Steps::OwnedAndDue])));
        goal.disabled.push(Disabled { who, filter: filter(rng, ty), steps });
    }
    // A step with a named participant is only looked at if the pattern has its atom.
    let atoms = Vec::from_iter(grammar.bodies().iter().flat_map(|body| &body.interactions));
    if !atoms.is_empty() && rng.chance(50) {
        let ty = rng.pick(&atoms).ty;
        let mut add = |&(of, _): &(ComponentTypeId, _)| {
            goal.match_another(system, of, &reachable[of.index()])
        };
        let args = system[ty].ports.iter().map(&mut add).collect();
        goal.pattern.interactions.push(InteractionAtom { ty, args });
    }
    goal
}

#[test]
fn the_cases_of_a_claim_pass_and_have_all_of_it_and_planted_ones_do_not_pass() {
    let (mut outside, mut refused, budget) = (0, 0, Budget::default());
    for (seed, spec) in seeds(60).flat_map(|s| [(s, liveness_design(s)), (s, random_design(s))]) {
        let Ok(system) = System::parse(&spec.to_string()) else { continue };
        let (check, mut rng) = (&system.checks()[0], Rng::new(seed));
        let Ok(grammar) = Grammar::ordered(&system.for_check(check), &check.sentence) else {
            continue;
        };
        let (goal, reachable) = (random_claim(&grammar, &mut rng), grammar.reachable());
        let mut induction = Induction::new(&grammar, Strategy::Plain, true, &budget).unwrap();
        induction.aim_at(Aim::Goals(vec![goal.clone()]));
        while induction.cases().is_empty() {
            induction.advance().unwrap();
        }
        let cases = &induction.cases()[0];
        let patterns = check_cases(&grammar, &goal, cases, &budget).unwrap();
        let patterns = patterns.unwrap_or_else(|| panic!("{cases:?} of {goal:?} in\n{spec}"));
        let patterns = Vec::from_iter(patterns.into_iter().map(Goal::from));
        for instance in grammar.instances().take(3).map(Result::unwrap).filter(|i| i.size() <= 5) {
            for _ in 0..10 {
                let locals = instance.components().iter().map(|c| &reachable[c.ty.index()]);
                let marking =
                    Vec::from_iter(locals.map(|all| rng.pick(&Vec::from_iter(all.iter()))));
                let has = |goal: &Goal| goal.witness(&instance, &marking).is_some();
                assert!(!has(&goal) || patterns.iter().any(has), "{goal:?} in\n{spec}");
                outside +=
                    usize::from(has(&goal.pattern.clone().into()) && !patterns.iter().any(has));
            }
        }
        // The first child of a split that makes a step enabled is not the second.
        if let Some(at) = (cases.windows(3))
            .position(|three| matches!(three, [Case::In(..), Case::Enabled { .. }, Case::Open]))
        {
            let mut swapped = cases.clone();
            swapped.swap(at + 1, at + 2);
            for planted in [&swapped[..], &cases[..cases.len() - 1]] {
                assert_eq!(check_cases(&grammar, &goal, planted, &budget).unwrap(), None, "{spec}");
            }
            refused += 1;
        }
    }
    assert!(outside > 100 && refused > 5, "{outside} outside, {refused} refused");
}
