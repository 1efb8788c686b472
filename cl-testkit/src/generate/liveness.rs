//! Designs with `may` and `fair`, and checks of liveness.
//!
//! Wholly random behaviour soon comes to rest, so that few checks hold of it. Half of the designs
//! are therefore *cyclic*, as protocols are: each component goes round its ports in some order.

use super::design::{self, SHAPES, data};
use super::sample::Sample;
use super::shapes::{Shape, skeleton};
use crate::naive::{self, Model, Outcome};
use crate::rng::Rng;
use crate::spec::{Atom, Expr, Fairness, Filter, Formula, Move, Part, Property, Scope, Spec, Who};

/// How many properties are tried for a design's checks.
const TRIES: usize = 30;

/// A small well-formed spec with four `prove` checks of liveness. The first two hold of the
/// smallest instances, and not vacuously. The third has a late bug there, and the last is any.
pub fn liveness_design(seed: u64) -> Spec {
    let rng = &mut Rng::new(seed);
    let (shape, is_cyclic) = (rng.pick(&SHAPES), rng.chance(50));
    loop {
        let on_random_rules = rng.chance(10);
        let mut spec = match is_cyclic {
            true => cyclic(rng, shape),
            false => design::without_checks(rng, (!on_random_rules).then_some(shape)).0,
        };
        add_fairness(rng, &mut spec);
        let Some(properties) = properties(rng, &spec) else { continue };
        spec.checks = properties.map(Into::into).into();
        if naive::is_well_formed(&spec) {
            return spec;
        }
    }
}

/// Makes some moves `may` or `fair`, and now and then writes a move twice with different words.
pub(super) fn add_fairness(rng: &mut Rng, spec: &mut Spec) {
    let (may, fair) = (rng.pick(&[5, 15, 30]), rng.pick(&[10, 30, 60]));
    for ty in &mut spec.components {
        let twice = rng.any(ty.moves.clone()).filter(|_| rng.chance(8));
        ty.moves.extend(twice);
        for line in &mut ty.moves {
            if rng.chance(may) {
                line.fairness = Fairness::May;
            } else if rng.chance(fair) {
                line.fairness = Fairness::Fair;
            }
        }
    }
}

fn cyclic(rng: &mut Rng, shape: Shape) -> Spec {
    let mut spec = skeleton(rng, shape);
    if shape == Shape::Crowd {
        let last = spec.components.len() - 1;
        let any = |ty| Part { who: Who::Any, ..Part::named(ty, 0) };
        for _ in 0..rng.within(2..=3) {
            let mut parts = vec![any(0), any(last)];
            if rng.chance(20) {
                parts.reverse();
            }
            if rng.chance(30) {
                let who = rng.pick(&[Who::All, Who::AnyReady, Who::AllReady]);
                let scope =
                    rng.pick(&[Scope::Anywhere, Scope::Anywhere, Scope::Before, Scope::After]);
                parts.truncate(1 + last);
                parts.push(Part { who, scope, ..any(0) });
            }
            spec.interactions.push(parts);
        }
    }
    for (number, ty) in spec.components.iter_mut().enumerate() {
        let mut round = vec![None; rng.below(3)];
        let mut aside = Vec::new();
        let parts = spec.interactions.iter_mut().flatten().filter(|part| part.ty == number);
        for (port, part) in parts.enumerate() {
            part.port = port;
            let is_aside = part.who == Who::All || rng.chance(25);
            if is_aside { &mut aside } else { &mut round }.push(Some(port));
        }
        round.resize(round.len().max(2), None);
        rng.shuffle(&mut round);
        let states = round.len().min(5);
        aside.extend(round.split_off(states));
        ty.states = states;
        ty.moves = (0..states).map(|s| Move::plain(s, round[s], (s + 1) % states)).collect();
        for port in aside {
            // The port is offered in many states, so that it holds nobody up for long.
            for from in (0..states).filter(|&from| from == 0 || rng.chance(70)).collect::<Vec<_>>()
            {
                let to = if rng.chance(75) { from } else { rng.below(states) };
                ty.moves.push(Move::plain(from, port, to));
            }
        }
        for _ in 0..rng.below(3) {
            ty.moves.push(Move::plain(rng.below(states), rng.pick(&round), rng.below(states)));
        }
    }
    spec
}

fn properties(rng: &mut Rng, spec: &Spec) -> Option<[Property; 4]> {
    let model = Model::new(spec, &[])?;
    let sample = Sample::new(&model, rng.within(3..=5), true, 250);
    if sample.largest() < 3 || sample.depth() < 3 {
        return None;
    }
    let (mut true_ones, mut false_ones) = (Vec::new(), Vec::new());
    for _ in 0..TRIES {
        let property = any_liveness(rng, spec);
        match sample.0.outcome(&property) {
            Outcome::Vacuous => {}
            Outcome::Violated => false_ones.push(property),
            outcome => true_ones.push((outcome, property)),
        }
    }
    let second = true_ones.pop()?.1;
    let first = true_ones.into_iter().max_by_key(|(outcome, _)| *outcome)?.1;
    let late = false_ones.into_iter().max_by_key(|property| sample.bug(property));
    Some([first, second, late.unwrap_or_else(|| any_liveness(rng, spec)), any_liveness(rng, spec)])
}

/// A random property of liveness, in any of its forms.
fn any_liveness(rng: &mut Rng, spec: &Spec) -> Property {
    let ty = if rng.chance(50) { 0 } else { rng.below(spec.components.len()) };
    let filter = data::filter(rng, spec, ty);
    let mut pattern = Formula::default();
    match rng.below(10) {
        0..4 => Property::Starvation { of: filter, until: data::filter(rng, spec, ty) },
        4..7 => {
            pattern.atoms = vec![Atom::Component(pattern.variable(ty), filter.clone())];
            if rng.chance(35) {
                // Nobody makes progress: the others are where this one is, or in some more states.
                let mut states = [filter.states, data::states(rng, spec, ty)].concat();
                states.sort_unstable();
                states.dedup();
                pattern.atoms.push(Atom::All(Filter::plain(ty, states)));
            }
            Property::Forever(pattern, None)
        }
        7 => {
            let (op, bound) = (rng.pick(&data::COMPARISONS), Expr::Number(rng.pick(&[1, 1, 2])));
            Property::Forever(pattern, Some(Expr::Count(Box::new(filter)).op(op, bound)))
        }
        _ => {
            let (pattern, condition) = design::properties::pattern(rng, spec);
            Property::Forever(pattern, condition)
        }
    }
}
