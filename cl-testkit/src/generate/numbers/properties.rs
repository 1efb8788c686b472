//! Properties that count, picked by what the least choices and smallest instances do.

use super::counter::Counter;
use super::{CAPACITY, CLIENT, HUB, THRESHOLD};
use crate::generate::design::data::{self, COMPARISONS};
use crate::generate::sample::Sample;
use crate::naive::{Choices, Limits, Outcome, Survey};
use crate::rng::Rng;
use crate::spec::{Atom, Expr, Filter, Formula, Op, Property, Spec};

/// The sample is small on purpose: what holds of it and fails just beyond invites a false proof.
pub const LIMITS: Limits = Limits { size: 7, markings: 80, all_markings: 600 };
/// How many properties are tried for each check.
const TRIES: usize = 12;

/// The properties of the four checks, unless the design hardly moves.
pub fn pick<'a>(
    rng: &mut Rng,
    spec: &Spec,
    counters: &[Counter],
    choices: &'a Choices<'a>,
) -> Option<[Property; 4]> {
    let sample = Sample(Survey::new(&choices.models, false, LIMITS));
    if sample.0.explored.len() < 3 || sample.depth() < 3 {
        return None;
    }
    let mut maker = Maker { rng, spec, counters };
    let conservation = maker.conservation();
    let patterns: Vec<Property> = (0..3 * TRIES).map(|_| maker.pattern()).collect();
    let (false_ones, true_ones): (Vec<_>, Vec<_>) =
        patterns.into_iter().partition(|property| sample.bug(property).is_some());
    let unreached = true_ones.into_iter().find(|p| sample.could_violate(maker.rng, p))?;
    let late = false_ones.into_iter().max_by_key(|property| sample.violation(property))?;
    let (is_live, wants_true) = (maker.rng.chance(55), maker.rng.chance(70));
    let mut last = Property::Deadlock;
    for _ in 0..TRIES {
        last = if is_live { maker.liveness() } else { maker.deadlock() };
        let holds = matches!(sample.0.outcome(&last), Outcome::Holds | Outcome::HoldsByFairness);
        if holds || !wants_true {
            break;
        }
    }
    Some([conservation, unreached, late, last])
}

struct Maker<'a> {
    rng: &'a mut Rng,
    spec: &'a Spec,
    counters: &'a [Counter],
}

/// Adds a component atom, and returns its variable.
fn place(pattern: &mut Formula, filter: Filter) -> usize {
    let var = pattern.variable(filter.ty);
    pattern.atoms.push(Atom::Component(var, filter));
    var
}

impl<'a> Maker<'a> {
    fn counter(&mut self) -> &'a Counter {
        &self.counters[self.rng.below(self.counters.len())]
    }

    /// That a counter is wrong, or that more is held than there is.
    fn conservation(&mut self) -> Property {
        let (counter, mut pattern) = (self.counter(), Formula::default());
        if self.rng.chance(35) {
            return Property::Pattern(
                pattern,
                Some(counter.held().op(Op::Gt, counter.capacity.clone())),
            );
        }
        let hub = place(&mut pattern, Filter::plain(HUB, Vec::new()));
        let op = self.rng.pick(&[Op::Ne, Op::Ne, Op::Lt, Op::Gt]);
        Property::Pattern(
            pattern,
            Some(counter.counted(|v| Expr::Field(hub, v)).op(op, counter.held())),
        )
    }

    fn bound(&mut self) -> Expr {
        let [zero, one, two, three] = [0, 1, 2, 3].map(Expr::Number);
        let nearly_all = CAPACITY.op(Op::Sub, one.clone());
        let capped = CAPACITY.op(self.rng.pick(&[Op::Min, Op::Max]), two.clone());
        self.rng.pick(&[
            zero, one, two, three, CAPACITY, CAPACITY, CAPACITY, THRESHOLD, nearly_all, capped,
        ])
    }

    fn clients(&mut self) -> Filter {
        let mut filter = Filter::plain(CLIENT, data::states(self.rng, self.spec, CLIENT));
        if self.counters[0].clients_borrow && self.rng.chance(50) {
            filter.condition =
                Some(Expr::Variable(0).op(self.rng.pick(&COMPARISONS), self.bound()));
        }
        filter
    }

    fn hub(&mut self) -> Filter {
        let states =
            if self.rng.chance(50) { data::states(self.rng, self.spec, HUB) } else { Vec::new() };
        let test =
            self.counter().counted(Expr::Variable).op(self.rng.pick(&COMPARISONS), self.bound());
        Filter { ty: HUB, states, condition: Some(test) }
    }

    /// A count, a sum, or a variable of a component that this adds to the pattern.
    fn quantity(&mut self, pattern: &mut Formula) -> Expr {
        let borrowed = Expr::Variable(0);
        match self.rng.below(if self.counters[0].clients_borrow { 8 } else { 5 }) {
            0 | 1 if !pattern.variables.contains(&HUB) => {
                Expr::Field(place(pattern, Filter::plain(HUB, Vec::new())), self.counter().variable)
            }
            5 | 6 => Expr::Sum(Box::new(self.clients()), Box::new(borrowed)),
            7 => {
                let other = Expr::Field(place(pattern, self.clients()), 0);
                let condition = Some(borrowed.op(self.rng.pick(&COMPARISONS), other));
                Expr::Count(Box::new(Filter { condition, ..self.clients() }))
            }
            _ => Expr::Count(Box::new(self.clients())),
        }
    }

    fn comparison(&mut self, pattern: &mut Formula) -> Expr {
        let (mut left, mut right) = (self.quantity(pattern), self.bound());
        match self.rng.below(6) {
            0 | 1 => left = left.op(Op::Add, self.quantity(pattern)),
            2 => right = self.quantity(pattern),
            3 => left = Expr::Number(2).op(Op::Mul, left),
            _ => {}
        }
        left.op(self.rng.pick(&[Op::Gt, Op::Gt, Op::Gt, Op::Ge, Op::Lt, Op::Ne, Op::Eq]), right)
    }

    fn pattern(&mut self) -> Property {
        let mut pattern = Formula::default();
        for _ in 0..self.rng.pick(&[0, 0, 1, 1, 2]) {
            place(&mut pattern, self.clients());
        }
        if self.rng.chance(55) {
            let condition = self.comparison(&mut pattern);
            return Property::Pattern(pattern, Some(condition));
        }
        place(&mut pattern, self.hub());
        if pattern.atoms.len() == 1 || self.rng.chance(25) {
            pattern.atoms.push(Atom::All(self.clients()));
        }
        Property::Pattern(pattern, None)
    }

    fn deadlock(&mut self) -> Property {
        if self.rng.chance(50) { Property::Deadlock } else { Property::DeadlockOf(self.clients()) }
    }

    fn liveness(&mut self) -> Property {
        let mut pattern = Formula::default();
        match self.rng.below(5) {
            0 => {
                let condition = self.comparison(&mut pattern);
                Property::Forever(pattern, Some(condition))
            }
            1 => {
                place(&mut pattern, self.hub());
                Property::Forever(pattern, None)
            }
            2 => {
                place(&mut pattern, self.clients());
                pattern.atoms.extend(self.rng.chance(40).then(|| Atom::All(self.clients())));
                Property::Forever(pattern, None)
            }
            _ => Property::Starvation { of: self.clients(), until: self.clients() },
        }
    }
}
