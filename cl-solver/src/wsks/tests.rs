//! The two engines decide one verification condition, so they must agree exactly.

use std::time::Duration;

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::system::System;
use cl_testkit::{random_spec, seeds};

use crate::budget::Budget;
use crate::lazy;

fn agree(cases: u64, families: impl Fn(u64) -> Vec<Family>) {
    // Memory, unlike time, ends the same hard cases on every machine.
    let budget = || Budget::new(Duration::from_secs(60), 16);
    let (mut proved, mut open, mut too_hard) = (0, 0, 0);
    for seed in seeds(cases) {
        let (text, families) = (random_spec(seed), families(seed));
        let system = System::parse(&text).unwrap();
        for check in system.checks() {
            let context = format!("seed {seed}, {} with {families:?} in\n{text}", check.name);
            let grammar = Grammar::new(&system, &check.sentence).unwrap();
            let answers =
                super::decide(&grammar, &check.property, &families, &budget()).and_then(|ours| {
                    Ok((ours, lazy::decide(&grammar, &check.property, &families, &budget())?))
                });
            match answers {
                Err(_) => too_hard += 1,
                Ok((None, None)) => proved += 1,
                Ok((Some(model), Some(_))) => {
                    let refuting = lazy::refuting_family(&model, &families, &Budget::default());
                    assert_eq!(refuting, Ok(None), "{model:?} of {context}");
                    open += 1;
                }
                Ok((ours, lazy)) => panic!("WSκS: {ours:?}\nlazy: {lazy:?}\n{context}"),
            }
        }
    }
    eprintln!("{proved} proved, {open} open, {too_hard} too hard");
    assert!(proved > 0 && open > 0 && too_hard * 10 <= proved + open);
}

#[test]
fn the_engines_agree_on_traps_and_mutexes() {
    agree(100, |_| Family::PAPER.to_vec());
}

#[test]
fn the_engines_agree_on_each_family() {
    agree(60, |seed| vec![Family::Trap, Family::ALL[1 + seed as usize % (Family::ALL.len() - 1)]]);
}
