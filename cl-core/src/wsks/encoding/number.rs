//! A small number at each node, written in binary across a few set variables.

use crate::wsks::{Formula, Logic, SetVariable, Store, Term, Variable};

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
