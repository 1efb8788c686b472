//! Holds the conflict-driven search against trying every set.

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::instance::Place;
use cl_core::system::{LocalId, System};
use cl_testkit::{Rng, random_spec, seeds};

use super::{Refutation, Refuter};
use crate::budget::Budget;
use crate::candidate::Candidate;
use crate::lazy::model::Model;

/// The most sets that are tried for one family.
const SETS: usize = 1 << 10;

/// Pairs of lists of places, by their positions. The first is the start with the bad marking, and
/// each of the others is what a transition takes and gives.
fn sums(candidate: &Candidate, places: &[Place]) -> Vec<[Vec<usize>; 2]> {
    let number = |place: Place| places.binary_search(&place).unwrap();
    let tokens = |marking: &Vec<LocalId>| {
        let states = candidate.instance.states(marking).into_iter().enumerate();
        states.map(|(component, state)| number(Place { component, state })).collect()
    };
    let transitions = candidate.instance.net().transitions();
    let transitions =
        transitions.map(|t| [t.pre().map(number).collect(), t.post().map(number).collect()]);
    [[&candidate.start, &candidate.bad].map(tokens)].into_iter().chain(transitions).collect()
}

fn refutes(family: Family, sums: &[[Vec<usize>; 2]], weights: &[usize]) -> bool {
    sums.iter().enumerate().all(|(at, pair)| {
        let [a, b] = pair.each_ref().map(|places| places.iter().map(|&p| weights[p]).sum());
        if at == 0 { family.refutes(a, b) } else { family.allows(a, b) }
    })
}

#[test]
fn a_minimal_set_is_found_exactly_when_there_is_a_set() {
    let mut answers: [usize; 2] = [0; 2];
    for seed in seeds(60) {
        let (system, mut rng) = (System::parse(&random_spec(seed)).unwrap(), Rng::new(seed));
        let (grammar, budget) =
            (Grammar::of_check(&system, &system.checks()[0]).unwrap(), Budget::default());
        let net = Model::new(&grammar, &budget).unwrap().net;
        for instance in grammar.instances().map_while(Result::ok).take(3) {
            let places: Vec<Place> = instance.net().places().collect();
            let [start, bad] = [(); 2].map(|()| {
                let types = (0..instance.size()).map(|c| instance.type_of(c));
                types.map(|ty| LocalId::new(rng.below(ty.states.len()))).collect()
            });
            let candidate = Candidate { instance, start, bad };
            let sums = sums(&candidate, &places);
            for &family in Family::ALL {
                let base = family.max_weight() + 1;
                let Some(count) = base.checked_pow(places.len() as u32).filter(|&n| n <= SETS)
                else {
                    continue;
                };
                let digits =
                    |n: usize| (0..places.len() as u32).map(move |at| n / base.pow(at) % base);
                let sets = (0..count).map(|n| Vec::from_iter(digits(n)));
                let sets = Vec::from_iter(sets.filter(|set| refutes(family, &sums, set)));
                let mut refuter = Refuter::new(&net, &candidate, &[family], &budget).unwrap();
                let found = loop {
                    match refuter.advance(&net, &candidate, 100).unwrap() {
                        Refutation::Paused => {}
                        Refutation::None => break None,
                        Refutation::Found(_, set) => break Some(set),
                    }
                };
                assert_eq!(found.is_none(), sets.is_empty(), "seed {seed}, {family}");
                answers[usize::from(found.is_some())] += 1;
                let Some(found) = found else { continue };
                let weight = |p: &Place| found[p.component].of(LocalId::new(p.state.index()));
                let found = Vec::from_iter(places.iter().map(weight));
                let below = sets.iter().filter(|set| set.iter().zip(&found).all(|(a, b)| a <= b));
                assert!(below.eq([&found]), "seed {seed}, {family}");
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 0), "{answers:?}");
}
