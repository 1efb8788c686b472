//! Hard properties: true on small instances of a usual architecture, and not for a plain reason.
//!
//! Nothing in the behaviour is meant to make them true, so the reason is whatever it happens to be.

use super::sample::Sample;
use super::shapes::{Shape, skeleton};
use crate::naive::Model;
use crate::rng::Rng;
use crate::spec::{Atom, Filter, Formula, Move, Property, Spec};

/// A ring, line, star, wheel or tree with random behaviour, and one check. No small instance
/// reaches its pattern, though one reaches each of its parts. A larger instance may have a bug.
pub fn hard_spec(seed: u64) -> Spec {
    use Shape::*;
    let shape = [Ring, Line, Star, Wheel, Tree][(seed % 5) as usize];
    let mut rng = Rng::new(seed);
    loop {
        let mut spec = skeleton(&mut rng, shape);
        add_behaviour(&mut rng, &mut spec);
        if let Some(property) = property(&mut rng, &spec, if shape == Tree { 7 } else { 6 }) {
            spec.checks.push(property.into());
            return spec;
        }
    }
}

/// Gives each participant a port of its own, with one to three moves.
fn add_behaviour(rng: &mut Rng, spec: &mut Spec) {
    for (number, ty) in spec.components.iter_mut().enumerate() {
        ty.states = rng.within(if number == 0 { 3..=5 } else { 2..=4 });
        let parts = spec.interactions.iter_mut().flatten().filter(|part| part.ty == number);
        let mut ports = vec![None; rng.pick(&[0, 0, 1, 1, 2])];
        for (port, part) in parts.enumerate() {
            part.port = port;
            ports.extend(vec![Some(port); rng.pick(&[1, 1, 2, 2, 3])]);
        }
        let moves =
            ports.into_iter().map(|port| (port, rng.below(ty.states), rng.below(ty.states)));
        let mut moves: Vec<_> = moves.collect();
        moves.sort_unstable();
        moves.dedup();
        ty.moves = moves.into_iter().map(|(port, from, to)| Move::plain(from, port, to)).collect();
    }
}

fn property(rng: &mut Rng, spec: &Spec, largest: usize) -> Option<Property> {
    let model = Model::new(spec, &[])?;
    let sample = Sample::new(&model, largest, false, 1_500);
    if sample.largest() < 5 || sample.depth() < 4 {
        return None;
    }
    let is_component = |atom: &&Atom| matches!(atom, Atom::Component(..));
    (0..20).filter_map(|_| sample.unreached_part(pattern(rng, spec), None)).find(|property| {
        matches!(property, Property::Pattern(p, _) if p.atoms.iter().filter(is_component).count() > 1)
    })
}

/// Two to four components, each in one state, of which some may be joined.
fn pattern(rng: &mut Rng, spec: &Spec) -> Formula {
    let mut pattern = Formula::default();
    for number in 0..rng.within(2..=4) {
        let ty = if number == 0 { rng.below(spec.components.len()) } else { 0 };
        let filter = Filter::plain(ty, vec![rng.below(spec.components[ty].states)]);
        let var = pattern.variable(ty);
        let mut args = vec![var.saturating_sub(1), var];
        rng.shuffle(&mut args);
        let types: Vec<usize> = args.iter().map(|&var| pattern.variables[var]).collect();
        let link = rng.any((0..spec.interactions.len()).filter(|&link| spec.named(link) == types));
        let link = link.filter(|_| var > 0 && rng.chance(40));
        pattern.atoms.extend(link.map(|link| Atom::Interaction(link, args)));
        pattern.atoms.push(Atom::Component(var, filter));
    }
    pattern
}
