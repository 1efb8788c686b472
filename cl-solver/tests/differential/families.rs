//! The two sides refuse the same specs, and give the others the same instances.

use std::collections::{BTreeMap, BTreeSet};

use cl_core::system::System;
use cl_testkit::{naive, random_spec, seeds};

use crate::case::{Case, plain, query};

#[test]
fn the_same_specs_are_refused_for_the_same_reasons() {
    let mut seen: BTreeMap<String, usize> = BTreeMap::new();
    for case in seeds(1_000).map(Case::new) {
        let Some(expected) = naive::refusals(&case.spec) else { continue };
        let errors = System::parse(&case.spec.to_string()).err();
        let kinds = errors.iter().flat_map(|errors| errors.iter().map(|e| e.kind().to_string()));
        let kinds: BTreeSet<String> = kinds.collect();
        assert!(kinds.iter().eq(&expected), "expected {expected:?}, got {errors:?}\n{case}");
        kinds.into_iter().for_each(|kind| *seen.entry(kind).or_default() += 1);
    }
    println!("{seen:?}");
    assert!(seen.len() == 2 || seeds(1_000).count() < 1_000, "a refusal never came up: {seen:?}");
}

#[test]
fn each_size_has_the_same_instances() {
    for (case, system) in Case::accepted(seeds(500)) {
        let expected = case.family().by_size;
        let grammar = query(&system, 0).grammar().expect("the spec was accepted");
        let instances =
            grammar.instances().map(|instance| instance.unwrap_or_else(|e| panic!("{e}\n{case}")));
        let instances: Vec<_> = instances.take_while(|i| i.size() < expected.len()).collect();
        assert!(instances.is_sorted_by_key(|instance| instance.size()), "{case}");
        for (size, expected) in expected.iter().enumerate() {
            let of_size = || instances.iter().filter(|instance| instance.size() == size);
            let found: BTreeSet<_> =
                of_size().map(|instance| plain(instance).canonical()).collect();
            assert_eq!(&found, expected, "size {size}\n{case}");
            assert_eq!(grammar.instance_of_size(size), Ok(of_size().next().cloned()), "{case}");
        }
        if let Some(smallest) = instances.first() {
            assert_eq!(grammar.least_size(), smallest.size(), "{case}");
        }
    }
}

#[test]
fn the_specs_made_for_other_tests_are_well_formed() {
    for spec in seeds(200).map(random_spec) {
        assert!(System::parse(&spec).is_ok(), "{spec}");
    }
}
