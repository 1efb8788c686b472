//! The two sides refuse the same specs, and give the others the same instances.

use std::collections::{BTreeMap, BTreeSet};

use cl_core::system::System;
use cl_testkit::naive::{self, Model};
use cl_testkit::{Rng, random_spec, seeds};

use crate::case::{Case, Translation, query};

/// The kinds of error that both sides give, unless that is too much work for the interpreter.
fn agreed_refusals(case: &Case) -> Option<BTreeSet<&'static str>> {
    let expected = naive::refusals(&case.spec)?;
    let errors = System::parse(&case.spec.to_string()).err();
    let kinds = errors.iter().flat_map(|errors| errors.iter().map(|e| e.kind().to_string()));
    let kinds: BTreeSet<String> = kinds.collect();
    assert!(kinds.iter().eq(&expected), "expected {expected:?}, got {errors:?}\n{case}");
    Some(expected)
}

#[test]
fn the_same_specs_are_refused_for_the_same_reasons() {
    let mut seen: BTreeMap<&str, usize> = BTreeMap::new();
    for kind in seeds(1_000).filter_map(|seed| agreed_refusals(&Case::plain(seed))).flatten() {
        *seen.entry(kind).or_default() += 1;
    }
    println!("{seen:?}");
    assert!(seen.len() == 2 || seeds(1_000).count() < 1_000, "a refusal never came up: {seen:?}");
}

fn assert_same_instances(case: &Case, system: &System, check: usize) {
    let expected = case.family(check).by_size;
    let grammar = query(system, check).grammar().expect("the spec was accepted");
    let instances =
        grammar.instances().map(|instance| instance.unwrap_or_else(|e| panic!("{e}\n{case}")));
    let instances: Vec<_> = instances.take_while(|i| i.size() < expected.len()).collect();
    assert!(instances.is_sorted_by_key(|instance| instance.size()), "{case}");
    let translation =
        Translation { model: &Model::of_check(&case.spec, check), system: grammar.system() };
    for (size, expected) in expected.iter().enumerate() {
        let of_size = || instances.iter().filter(|instance| instance.size() == size);
        let found = of_size().map(|i| translation.instance(i).form(case.is_ordered(check)));
        assert_eq!(&found.collect::<BTreeSet<_>>(), expected, "check{check}, size {size}\n{case}");
        assert_eq!(grammar.instance_of_size(size), Ok(of_size().next().cloned()), "{case}");
    }
    if let Some(smallest) = instances.first() {
        assert_eq!(grammar.least_size(), smallest.size(), "{case}");
    }
}

#[test]
fn each_size_has_the_same_instances() {
    for (case, system) in seeds(500).map(Case::plain).filter_map(Case::accepted) {
        assert_same_instances(&case, &system, 0);
    }
}

#[test]
fn each_size_of_a_design_has_the_same_instances() {
    for (case, system) in seeds(100).map(Case::design).filter_map(Case::accepted) {
        (0..case.spec.checks.len()).for_each(|check| assert_same_instances(&case, &system, check));
    }
}

/// A design keeps its values in range by its guards, so without one it may not.
#[test]
fn the_same_designs_are_out_of_range() {
    let mut seen = BTreeSet::new();
    for (seed, mut case) in seeds(100).map(|seed| (seed, Case::design(seed))) {
        let moves = case.spec.components.iter_mut().flat_map(|ty| &mut ty.moves);
        let guarded = moves.filter(|line| line.guard.is_some() && !line.updates.is_empty());
        let mut guarded: Vec<_> = guarded.collect();
        Rng::new(seed).shuffle(&mut guarded);
        guarded.into_iter().take(1).for_each(|line| line.guard = None);
        seen.extend(agreed_refusals(&case));
    }
    assert!(seen.len() == 2 || seeds(100).count() < 100);
}

#[test]
fn the_specs_made_for_other_tests_are_well_formed() {
    for spec in seeds(200).map(random_spec) {
        assert!(System::parse(&spec).is_ok(), "{spec}");
    }
}
