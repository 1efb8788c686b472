//! Designs with ranged constants, counters, counts and sums.
//!
//! Any number of clients, `C0`, talk to one hub, `C1`. Each state of a client holds some units, and
//! the hub keeps a [`Counter`] of them. So many checks are true for a linear reason. Some designs get
//! a mistake that shows only from a later choice of constants on.

mod behaviour;
mod counter;
mod properties;

use self::counter::Counter;
use super::liveness::add_fairness;
use crate::naive::{self, Choices};
use crate::rng::Rng;
use crate::spec::{Atom, Check, Expr, Filter, Formula, Op, Property, Ranged, Repeat, Spec};

const CLIENT: usize = 0;
const HUB: usize = 1;

/// `K0`, which every check gives a range or another value.
const CAPACITY: Expr = Expr::Constant(0);
/// `K1`, which some checks give a range.
const THRESHOLD: Expr = Expr::Constant(1);
/// `K2`, which is defined as `K0 + 1`.
const SLOTS: Expr = Expr::Constant(2);

/// A small well-formed spec with four `prove` checks: that a counter is right, a pattern that the
/// smallest instances lack, a late bug, and a deadlock or liveness.
pub fn numbers_design(seed: u64) -> Spec {
    let rng = &mut Rng::new(seed);
    loop {
        let constants =
            vec![Expr::Number(2), Expr::Number(1), CAPACITY.op(Op::Add, Expr::Number(1))];
        let mut spec =
            Spec { constants, components: vec![Default::default(); 2], ..Spec::default() };
        let has_threshold = rng.chance(35);
        let counters: Vec<Counter> = behaviour::add(rng, &mut spec, has_threshold);
        add_fairness(rng, &mut spec);
        spec.sentence = sentence(rng, &spec, has_threshold);
        let given = given(rng, has_threshold);
        let choices = Choices::new(&spec, &given, properties::LIMITS.size);
        let least = choices.models.first().map(|model| model.weight());
        if least.is_none() || choices.out_of_range.is_some_and(|sum| Some(sum) <= least) {
            continue;
        }
        let Some(properties) = properties::pick(rng, &spec, &counters, &choices) else { continue };
        spec.checks = properties.map(|property| Check { property, ..given.clone() }).into();
        if naive::is_well_formed(&spec) {
            return spec;
        }
    }
}

/// A check with what follows `with`, whose property is still to be picked.
fn given(rng: &mut Rng, has_threshold: bool) -> Check {
    let mut check = Check::from(Property::Deadlock);
    let least = Expr::Number(rng.pick(&[0, 1, 1, 1, 1, 2]));
    if rng.chance(8) {
        check.with.push((0, Expr::Number(3)));
    } else {
        let most = rng.chance(10).then(|| Expr::Number(rng.pick(&[3, 5, 1_000])));
        check.ranged.push(Ranged { constant: 0, least, most });
    }
    if has_threshold {
        let majority = CAPACITY.op(Op::Div, Expr::Number(2)).op(Op::Add, Expr::Number(1));
        let nearly_all = CAPACITY.op(Op::Sub, Expr::Number(1));
        let least = rng.pick(&[Expr::Number(0), Expr::Number(1), majority, nearly_all]);
        check.ranged.push(Ranged { constant: 1, least, most: rng.chance(70).then_some(CAPACITY) });
    }
    check
}

/// The hub and its clients, whose number may depend on the constants.
fn sentence(rng: &mut Rng, spec: &Spec, has_threshold: bool) -> Formula {
    let one = Expr::Number(1);
    let exactly = |count: Expr| (count.clone(), Some(count));
    let groups = match rng.below(12) {
        0 | 1 => vec![exactly(CAPACITY)],
        2 => vec![(one, Some(SLOTS))],
        3 => vec![(CAPACITY, None)],
        4 => vec![(Expr::Number(0), None)],
        5 | 6 if has_threshold => vec![exactly(CAPACITY.op(Op::Sub, THRESHOLD)), exactly(one)],
        _ => vec![(one, None)],
    };
    let mut sentence = Formula::default();
    let hub = sentence.variable(HUB);
    let start = (0..spec.components[HUB].states.min(1)).collect();
    sentence.atoms.push(Atom::Component(hub, Filter::plain(HUB, start)));
    for (least, most) in groups {
        let client = sentence.variable(CLIENT);
        let mut atoms = vec![Atom::Component(client, Filter::plain(CLIENT, vec![0]))];
        for link in (0..spec.interactions.len()).filter(|&link| !spec.named(link).is_empty()) {
            let args = spec.named(link).into_iter().map(|ty| if ty == HUB { hub } else { client });
            atoms.push(Atom::Interaction(link, args.collect()));
        }
        sentence.atoms.push(Atom::Repeat(Repeat { least, most, own: vec![client], atoms }));
    }
    sentence
}
