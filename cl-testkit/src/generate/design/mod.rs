//! Makes random specs that use every form of the language.
//!
//! The architecture is a usual one or that of a plain random spec, and the behaviour is wholly
//! random. The interpreter then picks properties that are neither wrong at once nor plainly true.

mod architecture;
mod components;
mod data;
mod interactions;
mod properties;

use super::shapes::{Shape, skeleton};
use crate::naive;
use crate::rng::Rng;
use crate::spec::Spec;

/// A small well-formed spec with four `prove` checks, which may or may not hold.
pub fn random_design(seed: u64) -> Spec {
    use Shape::*;
    let rng = &mut Rng::new(seed);
    let shapes = [Ring, Line, Star, Wheel, Tree, Crowd, Crowd, Crowd, Clusters];
    let shape = rng.chance(70).then(|| rng.pick(&shapes));
    loop {
        let mut spec = match shape {
            Some(shape) => skeleton(rng, shape),
            None => Spec { checks: Vec::new(), ..Spec::random(rng) },
        };
        let with = data::declare(rng, &mut spec);
        components::declare(rng, &mut spec);
        let ports = interactions::widen(rng, &mut spec);
        components::add_moves(rng, &mut spec, &ports, &with);
        architecture::vary(rng, &mut spec);
        let Some(checks) = properties::checks(rng, &spec, &with) else { continue };
        spec.checks = checks;
        if naive::refusals(&spec).is_some_and(|kinds| kinds.is_empty()) {
            return spec;
        }
    }
}
