//! Values for the free variables, and what terms and formulas come to under them.

use super::formulas::{Definition, Formula, Formulas, Node};
use super::linear::{Linear, Var};

/// A free variable that was given no value is 0, or false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Model {
    /// By variable: what was given, or has been computed from a definition.
    numbers: Vec<Option<i128>>,
    /// By node, likewise.
    truths: Vec<Option<bool>>,
}

impl Model {
    /// The model with these values of free variables.
    pub fn new(numbers: impl IntoIterator<Item = (Var, i128)>) -> Self {
        let mut model = Self::default();
        numbers.into_iter().for_each(|(var, n)| *slot(&mut model.numbers, var.index()) = Some(n));
        model
    }

    pub(super) fn set_boolean(&mut self, boolean: Formula, value: bool) {
        *slot(&mut self.truths, boolean.index()) = Some(value);
    }

    /// The value of a term, unless it overflows.
    pub fn value(&mut self, formulas: &Formulas, term: impl Into<Linear>) -> Option<i64> {
        self.sum(formulas, &term.into())?.try_into().ok()
    }

    /// Whether a formula holds, unless a term in it overflows.
    pub fn holds(&mut self, formulas: &Formulas, formula: Formula) -> Option<bool> {
        if let Some(&Some(known)) = self.truths.get(formula.index()) {
            return Some(known != formula.is_negated());
        }
        let truth = match formulas.node(formula) {
            Node::Boolean => false,
            Node::AtMostZero(term) => self.sum(formulas, term)? <= 0,
            Node::And(parts) => {
                let mut truths = parts.iter().map(|&part| self.holds(formulas, part));
                truths.find(|&truth| truth != Some(true)).unwrap_or(Some(true))?
            }
        };
        *slot(&mut self.truths, formula.index()) = Some(truth);
        Some(truth != formula.is_negated())
    }

    fn sum(&mut self, formulas: &Formulas, term: &Linear) -> Option<i128> {
        if term.has_overflowed() {
            return None;
        }
        term.terms().iter().try_fold(i128::from(term.constant()), |sum, &(var, factor)| {
            sum.checked_add(self.number(formulas, var)?.checked_mul(factor.into())?)
        })
    }

    fn number(&mut self, formulas: &Formulas, var: Var) -> Option<i128> {
        if let Some(&Some(known)) = self.numbers.get(var.index()) {
            return Some(known);
        }
        let number = match formulas.definition(var) {
            Definition::Free => 0,
            Definition::Choice { condition, then, otherwise } => {
                let chosen = if self.holds(formulas, *condition)? { then } else { otherwise };
                self.sum(formulas, chosen)?
            }
            Definition::Min(a, b) => self.sum(formulas, a)?.min(self.sum(formulas, b)?),
            Definition::Quotient(dividend, divisor) => {
                self.sum(formulas, dividend)?.div_euclid(i128::from(*divisor))
            }
        };
        *slot(&mut self.numbers, var.index()) = Some(number);
        Some(number)
    }
}

/// An entry of a table that grows as needed.
pub(super) fn slot<T: Clone>(table: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    if table.len() <= index {
        table.resize(index + 1, None);
    }
    &mut table[index]
}
