//! `at_rest` against the plain semantics, on every marking that a tracker may be in.

use cl_core::grammar::Grammar;
use cl_core::instance::{LocalMarking, Semantics};
use cl_core::system::System;
use cl_testkit::{Rng, liveness_design, random_design, seeds};

use super::alternatives::alternatives;
use super::{Tracker, at_rest};

/// The markings past which a tracker is not compared.
const MARKINGS: usize = 300;

fn markings(tracker: &Tracker) -> Option<Vec<LocalMarking>> {
    tracker.all_locals().iter().try_fold(vec![LocalMarking::new()], |prefixes, locals| {
        let longer = prefixes.iter().flat_map(|prefix| {
            locals.iter().map(move |local| prefix.iter().copied().chain([local]).collect())
        });
        Some(Vec::from_iter(longer)).filter(|all| all.len() <= MARKINGS)
    })
}

#[test]
fn a_design_rests_exactly_if_one_of_its_markings_has_no_duty() {
    let (mut rested, mut restless, mut open) = (0, 0, 0);
    for seed in seeds(40) {
        let spec = if seed % 2 == 0 { liveness_design(seed) } else { random_design(seed) };
        let (system, mut rng) = (System::parse(&spec.to_string()).unwrap(), Rng::new(seed));
        let grammar = Grammar::of_check(&system, &system.checks()[0]).unwrap();
        for instance in (2..=5).filter_map(|size| grammar.instance_of_size(size).unwrap()) {
            let (semantics, mut tracker) =
                (Semantics::new(&instance), Tracker::new(instance.clone()));
            for _ in 0..12 {
                let Some(markings) = markings(&tracker) else { break };
                let resting = markings.iter().filter(|m| semantics.duties(m).is_empty()).count();
                let answer = at_rest(&tracker);
                assert_eq!(answer.is_ok(), resting > 0, "seed {seed}: {answer:?}\n{spec}");
                *if resting > 0 { &mut rested } else { &mut restless } += 1;
                open += usize::from(0 < resting && resting < markings.len());
                for owed in answer.err().map_or(Vec::new(), |restless| restless.owed) {
                    assert!(tracker.attempt(&owed).is_ok(), "seed {seed}: {owed:?}\n{spec}");
                }
                let Some(action) = rng.any(alternatives(&mut tracker, 64).0) else { break };
                tracker.take(&action).unwrap();
            }
        }
    }
    println!("{rested} at rest, of which {open} only in some markings; {restless} not");
    assert!(seeds(40).count() < 40 || rested.min(restless) > 50 && open > 20);
}
