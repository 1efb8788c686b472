//! A small number at each node, written across a few set variables.

use crate::family::Family;
use crate::wsks::{Formula, Logic, NodeVariable, SetVariable, Store, Term, Variable};

/// The bits, most significant first. The sets are finite, so almost every node has the number 0.
#[derive(Clone, Debug)]
pub(super) struct Number(Vec<SetVariable>);

impl Number {
    /// Enough bits for the numbers below `values`.
    pub fn new(logic: &Logic, name: &str, values: usize) -> Self {
        let bits = (0..values.next_power_of_two().ilog2()).rev();
        Self(bits.map(|bit| logic.set_variable(format!("{name}{bit}"))).collect())
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.iter().map(|&bit| bit.into())
    }

    pub fn is<'a>(&self, logic: &'a Logic, node: impl Into<Term>, value: usize) -> Formula<'a> {
        let node = node.into();
        logic.all(self.0.iter().zip((0..self.0.len()).rev()).map(|(&set, bit)| {
            let member = logic.member(node.clone(), set);
            if value >> bit & 1 == 1 { member } else { !member }
        }))
    }

    pub fn read(&self, store: &Store, node: usize) -> usize {
        self.variables().fold(0, |value, bit| value * 2 + usize::from(store.holds(node, bit)))
    }
}

/// A weight in unary, so that a family reads only as many variables as it needs.
#[derive(Debug)]
pub(super) struct Weight(Vec<SetVariable>);

impl Weight {
    pub fn new(logic: &Logic, name: &str, of: &str, heaviest: usize) -> Self {
        Self(
            (1..=heaviest)
                .map(|level| logic.set_variable(format!("{name}{level}[{of}]")))
                .collect(),
        )
    }

    pub fn variables(&self, family: Family) -> impl Iterator<Item = SetVariable> {
        self.0[..family.max_weight()].iter().copied()
    }

    /// Whatever the variables hold, this is true of exactly one weight of the family.
    pub fn is<'a>(
        &self,
        logic: &'a Logic,
        family: Family,
        node: NodeVariable,
        weight: usize,
    ) -> Formula<'a> {
        logic.all(self.variables(family).take(weight + 1).enumerate().map(|(level, set)| {
            let member = logic.member(node, set);
            if level < weight { member } else { !member }
        }))
    }
}
