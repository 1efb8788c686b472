//! The conditions that guards are made of, and which way the moves can turn each.
//!
//! A condition *rises* if no move makes it false, as `echoes >= T + 1` does, and *falls* if none makes
//! it true. The analysis goes by signs, so it may miss that a condition rises, and never claims it
//! wrongly.

use std::ops::BitOr;

use rustc_hash::FxHashMap;

use super::system::CounterSystem;
use crate::arithmetic::{Definition, Formula, Formulas, Linear, Node, Var};

/// A conjunct of some guards.
pub(super) struct Condition {
    pub formula: Formula,
    /// The moves that need it, and change something.
    pub users: Vec<usize>,
    pub trend: Trend,
}

/// Which ways some moves may change a number, or a truth value with true above false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Trend {
    pub may_rise: bool,
    pub may_fall: bool,
}

impl Trend {
    pub const STEADY: Self = Self { may_rise: false, may_fall: false };
    pub const RISING: Self = Self { may_rise: true, may_fall: false };
    pub const FALLING: Self = Self { may_rise: false, may_fall: true };
    pub const ANY: Self = Self { may_rise: true, may_fall: true };

    fn reversed_if(self, condition: bool) -> Self {
        if condition { Self { may_rise: self.may_fall, may_fall: self.may_rise } } else { self }
    }
}

impl BitOr for Trend {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { may_rise: self.may_rise | other.may_rise, may_fall: self.may_fall | other.may_fall }
    }
}

/// The conjuncts of the guards of all moves that change something, each once.
pub(super) fn conditions(system: &CounterSystem, work: &mut usize) -> Vec<Condition> {
    let changing = || (0..system.moves.len()).filter(|&at| !system.moves[at].effect.is_empty());
    let mut trends = Trends::new(system, changing());
    let mut conditions: Vec<Condition> = Vec::new();
    let mut positions: FxHashMap<Formula, usize> = FxHashMap::default();
    for at in changing() {
        for formula in conjuncts(&system.formulas, system.moves[at].guard) {
            let position = *positions.entry(formula).or_insert_with(|| {
                let trend = trends.of_formula(formula);
                conditions.push(Condition { formula, users: Vec::new(), trend });
                conditions.len() - 1
            });
            conditions[position].users.push(at);
            *work += 5;
        }
    }
    *work += trends.work;
    conditions
}

fn conjuncts(formulas: &Formulas, formula: Formula) -> Vec<Formula> {
    let (mut found, mut pending) = (Vec::new(), vec![formula]);
    while let Some(next) = pending.pop() {
        match formulas.node(next) {
            Node::And(parts) if !next.is_negated() => pending.extend(parts.iter().rev()),
            _ if found.contains(&next) => {}
            _ => found.push(next),
        }
    }
    found
}

/// The trends of terms and formulas under some of the moves.
pub(super) struct Trends<'a> {
    formulas: &'a Formulas,
    /// For each counter, the moves that change it, and by how much.
    changes: FxHashMap<Var, Vec<(usize, i64)>>,
    of_nodes: FxHashMap<Formula, Trend>,
    of_defined: FxHashMap<Var, Trend>,
    pub work: usize,
}

impl<'a> Trends<'a> {
    pub fn new(system: &'a CounterSystem, moves: impl Iterator<Item = usize>) -> Self {
        let mut changes: FxHashMap<Var, Vec<(usize, i64)>> = FxHashMap::default();
        for at in moves {
            for &(counter, amount) in &system.moves[at].effect {
                changes.entry(system.counters[counter]).or_default().push((at, amount));
            }
        }
        let (of_nodes, of_defined) = Default::default();
        Self { formulas: &system.formulas, changes, of_nodes, of_defined, work: 0 }
    }

    pub fn of_formula(&mut self, formula: Formula) -> Trend {
        let node = formula.positive();
        let trend = self.of_nodes.get(&node).copied().unwrap_or_else(|| {
            let trend = match self.formulas.node(node) {
                Node::Boolean => Trend::STEADY,
                Node::AtMostZero(term) => self.of_term(term).reversed_if(true),
                Node::And(parts) => {
                    parts.iter().fold(Trend::STEADY, |t, &p| t | self.of_formula(p))
                }
            };
            self.of_nodes.insert(node, trend);
            trend
        });
        trend.reversed_if(formula.is_negated())
    }

    fn of_term(&mut self, term: &Linear) -> Trend {
        let mut trend = Trend::STEADY;
        let mut by_move: FxHashMap<usize, Linear> = FxHashMap::default();
        for &(var, factor) in term.terms() {
            trend = trend | self.of_definition(var).reversed_if(factor < 0);
            for &(at, amount) in self.changes.get(&var).into_iter().flatten() {
                *by_move.entry(at).or_default() += Linear::from(amount) * factor;
                self.work += 5;
            }
        }
        by_move.values().fold(trend, |trend, change| match change.as_constant() {
            Some(change) => trend | Trend { may_rise: change > 0, may_fall: change < 0 },
            None => Trend::ANY,
        })
    }

    /// A free variable has no definition that could change.
    fn of_definition(&mut self, var: Var) -> Trend {
        if let Some(&known) = self.of_defined.get(&var) {
            return known;
        }
        let trend = match self.formulas.definition(var) {
            Definition::Free => return Trend::STEADY,
            Definition::Min(left, right) => self.of_term(left) | self.of_term(right),
            Definition::Quotient(dividend, _) => self.of_term(dividend),
            Definition::Choice { condition, then, otherwise } => {
                match self.of_formula(*condition) {
                    Trend::STEADY => self.of_term(then) | self.of_term(otherwise),
                    _ => Trend::ANY,
                }
            }
        };
        self.of_defined.insert(var, trend);
        trend
    }
}
