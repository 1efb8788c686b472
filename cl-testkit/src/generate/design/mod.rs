//! Makes random specs that use every form of the language.
//!
//! The architecture is a usual one or that of a plain random spec, and the behaviour is wholly
//! random. The interpreter then picks properties that are neither wrong at once nor plainly true.

mod architecture;
mod components;
pub(super) mod data;
mod interactions;
pub(super) mod properties;

use super::shapes::{Shape, skeleton};
use crate::naive;
use crate::rng::Rng;
use crate::spec::{Expr, Spec};

/// The shapes to choose from. Crowds are the commonest in real designs.
pub(super) const SHAPES: [Shape; 9] = {
    use Shape::*;
    [Ring, Line, Star, Wheel, Tree, Crowd, Crowd, Crowd, Clusters]
};

/// A small well-formed spec with four `prove` checks, which may or may not hold.
pub fn random_design(seed: u64) -> Spec {
    let rng = &mut Rng::new(seed);
    let shape = rng.chance(70).then(|| rng.pick(&SHAPES));
    loop {
        let (mut spec, with) = without_checks(rng, shape);
        let Some(checks) = properties::checks(rng, &spec, &with) else { continue };
        spec.checks = checks;
        if naive::is_well_formed(&spec) {
            return spec;
        }
    }
}

/// A design of this shape or on random rules, and other values that its constants may be given.
pub(super) fn without_checks(rng: &mut Rng, shape: Option<Shape>) -> (Spec, Vec<(usize, Expr)>) {
    let mut spec = match shape {
        Some(shape) => skeleton(rng, shape),
        None => Spec { checks: Vec::new(), ..Spec::random(rng) },
    };
    let with = data::declare(rng, &mut spec);
    components::declare(rng, &mut spec);
    let ports = interactions::add_parts(rng, &mut spec);
    components::add_moves(rng, &mut spec, &ports, &with);
    architecture::vary(rng, &mut spec);
    (spec, with)
}
