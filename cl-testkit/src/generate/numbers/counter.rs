//! The variables by which the hub counts the units that its clients hold.

use super::{CAPACITY, CLIENT, SLOTS};
use crate::rng::Rng;
use crate::spec::{ComponentType, Expr, Filter, Move, Op, Type, Update, Variable};

/// How the hub counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A variable says how many units are left.
    Pool,
    /// A variable says how many are held.
    Tally,
    /// Two variables wrap, and the first is so many ahead of the second.
    Ring,
}

pub struct Counter {
    pub kind: Kind,
    /// Its variable in the hub, or the first of its two.
    pub variable: usize,
    /// The most units that can be held.
    pub capacity: Expr,
    /// The units that a client holds in each state. It starts with none.
    pub weights: Vec<i64>,
    /// Whether a client also holds as many as its variable `v0` says.
    pub clients_borrow: bool,
}

pub fn number_variable(most: Expr, start: Expr) -> Variable {
    Variable { ty: Type::Range(Expr::Number(0), most), start: Some(start) }
}

/// Adds a test to the guard of a move.
pub fn require(line: &mut Move, test: Expr) {
    line.guard = line.guard.take().into_iter().chain([test]).reduce(|a, b| a.op(Op::And, b));
}

impl Counter {
    /// Declares its variables in the hub, for clients with so many states.
    pub fn new(rng: &mut Rng, kind: Kind, hub: &mut ComponentType, states: usize) -> Self {
        let weights: &[i64] = if kind == Kind::Ring { &[0, 1, 1] } else { &[0, 0, 1, 1, 1, 1, 2] };
        let mut weights: Vec<i64> = (0..states).map(|_| rng.pick(weights)).collect();
        weights[0] = 0;
        weights[rng.within(1..=states - 1)] = 1;
        let capacity = if kind != Kind::Ring && rng.chance(15) { SLOTS } else { CAPACITY };
        let start = if kind == Kind::Pool { capacity.clone() } else { Expr::Number(0) };
        let variable = hub.variables.len();
        let variables = if kind == Kind::Ring { 2 } else { 1 };
        hub.variables.extend(vec![number_variable(capacity.clone(), start); variables]);
        Self { kind, variable, capacity, weights, clients_borrow: false }
    }

    /// The units that the clients hold according to the hub. `name` gives the expression for each of
    /// the hub's variables.
    pub fn counted(&self, name: impl Fn(usize) -> Expr) -> Expr {
        let value = name(self.variable);
        match self.kind {
            Kind::Pool => self.capacity.clone().op(Op::Sub, value),
            Kind::Tally => value,
            Kind::Ring => {
                value.op(Op::Add, SLOTS).op(Op::Sub, name(self.variable + 1)).op(Op::Rem, SLOTS)
            }
        }
    }

    /// The units that the clients really hold, as a sum over their local states.
    pub fn held(&self) -> Expr {
        let mut terms = Vec::new();
        for weight in [1, 2] {
            let states = (0..self.weights.len()).filter(|&state| self.weights[state] == weight);
            let states: Vec<usize> = states.collect();
            if !states.is_empty() {
                let count = Expr::Count(Box::new(Filter::plain(CLIENT, states)));
                terms.push(if weight == 1 {
                    count
                } else {
                    Expr::Number(weight).op(Op::Mul, count)
                });
            }
        }
        if self.clients_borrow {
            let everyone = Box::new(Filter::plain(CLIENT, Vec::new()));
            terms.push(Expr::Sum(everyone, Box::new(Expr::Variable(0))));
        }
        terms.into_iter().reduce(|a, b| a.op(Op::Add, b)).expect("some state holds a unit")
    }

    /// Makes a move of the hub lend so many units, or take them back.
    pub fn record(&self, rng: &mut Rng, line: &mut Move, lends: bool, units: Expr) {
        let (variable, value) = (self.variable, Expr::Variable(self.variable));
        if self.kind == Kind::Ring {
            let next = |at| Expr::Variable(at).op(Op::Add, Expr::Number(1)).op(Op::Rem, SLOTS);
            let head = if lends { next(variable) } else { value };
            require(line, head.op(Op::Ne, Expr::Variable(variable + 1)));
            let variable = variable + usize::from(!lends);
            return line.updates.push(Update { variable, op: None, value: next(variable) });
        }
        let (op, test, clamp, bound) = match lends == (self.kind == Kind::Tally) {
            true => (Op::Add, Op::Le, Op::Min, self.capacity.clone()),
            false => (Op::Sub, Op::Ge, Op::Max, Expr::Number(0)),
        };
        let after = value.op(op, units.clone());
        // Units that come back always fit, so clamping keeps the count right. Clamping a loan is a
        // mistake.
        if rng.chance(if lends { 3 } else { 25 }) {
            line.updates.push(Update { variable, op: None, value: after.op(clamp, bound) });
        } else {
            require(line, after.op(test, bound));
            line.updates.push(Update { variable, op: Some(op), value: units });
        }
    }
}
