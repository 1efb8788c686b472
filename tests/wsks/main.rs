//! The WSκS formulas and their decision procedure, held against MONA and against the Petri nets.

mod corpus;
mod designs;
mod flow;
mod limits;
mod logic;
mod mona;
mod printing;
mod random;

use cl::system::Property;
use cl::wsks::{Formula, Store, solve};
use cl::{Budget, Grammar, System};

const RING: &str = include_str!("../../corpus/suite/token_ring.cl");

fn model(formula: Formula<'_>) -> Option<Store> {
    solve(formula, &Budget::default()).unwrap()
}

/// The normal form and the property of each check of a spec.
fn checks(text: &str) -> Vec<(Grammar, Property)> {
    let system = System::parse(text).unwrap();
    system
        .checks()
        .iter()
        .map(|check| (Grammar::of_check(&system, check).unwrap(), check.property.clone()))
        .collect()
}
