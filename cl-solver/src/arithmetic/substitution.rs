//! Puts terms in the place of variables.

use rustc_hash::FxHashMap;

use super::formulas::{Definition, Formula, Formulas, Node};
use super::linear::{Linear, Var};

/// Terms for some free variables, all put in at once. It remembers what it has rewritten.
#[derive(Clone, Debug, Default)]
pub(crate) struct Substitution {
    given: FxHashMap<Var, Linear>,
    defined: FxHashMap<Var, Linear>,
    rewritten: FxHashMap<Formula, Formula>,
}

impl Substitution {
    pub fn set(&mut self, var: Var, term: impl Into<Linear>) {
        self.given.insert(var, term.into());
        self.defined.clear();
        self.rewritten.clear();
    }
}

impl Formulas {
    pub fn substitute(&mut self, formula: Formula, substitution: &mut Substitution) -> Formula {
        let node = formula.positive();
        let result = substitution.rewritten.get(&node).copied().unwrap_or_else(|| {
            let result = match self.node(node).clone() {
                Node::Boolean => node,
                Node::AtMostZero(term) => {
                    let term = self.substitute_in(&term, substitution);
                    self.le(term, 0)
                }
                Node::And(mut parts) => {
                    parts.iter_mut().for_each(|part| *part = self.substitute(*part, substitution));
                    self.and(parts)
                }
            };
            substitution.rewritten.insert(node, result);
            result
        });
        result.negated_if(formula.is_negated())
    }

    pub fn substitute_in(&mut self, term: &Linear, substitution: &mut Substitution) -> Linear {
        if term.has_overflowed() {
            return term.clone();
        }
        let mut result = Linear::from(term.constant());
        for &(var, factor) in term.terms() {
            match substitution.given.get(&var).or_else(|| substitution.defined.get(&var)) {
                Some(known) => result.add_multiple(factor, known),
                None => result.add_multiple(factor, &self.redefine(var, substitution)),
            }
        }
        result
    }

    fn redefine(&mut self, var: Var, substitution: &mut Substitution) -> Linear {
        let result = match self.definition(var).clone() {
            Definition::Free => return var.into(),
            Definition::Choice { condition, then, otherwise } => {
                let condition = self.substitute(condition, substitution);
                let then = self.substitute_in(&then, substitution);
                let otherwise = self.substitute_in(&otherwise, substitution);
                self.choose(condition, then, otherwise)
            }
            Definition::Min(left, right) => {
                let left = self.substitute_in(&left, substitution);
                let right = self.substitute_in(&right, substitution);
                self.min(left, right)
            }
            Definition::Quotient(dividend, divisor) => {
                let dividend = self.substitute_in(&dividend, substitution);
                self.quotient(dividend, divisor)
            }
        };
        substitution.defined.insert(var, result.clone());
        result
    }
}
