//! Asks z3 a question that the solver for linear arithmetic has answered.
//!
//! A defined variable is given to z3 as the term that it stands for, and not by its axiom. So this
//! checks the axioms too, which a certificate takes as given.

use rustc_hash::FxHashMap;
use z3::ast::{Bool, Int};
use z3::{SatResult, Solver, Tactic};

use super::{CONTEXT_BYTES, TERM_BYTES, set_limits, with_own_context};
use crate::arithmetic::{Definition, Formula, Formulas, Linear, Node, Var};
use crate::budget::Budget;

/// The effort for one question, in z3's own units, which do not depend on the clock.
const EFFORT: usize = 2_000_000;

/// Whether some integers make all these formulas hold, if z3 can tell within its limits.
pub(crate) fn is_satisfiable(
    formulas: &Formulas,
    asserted: &[Formula],
    budget: &Budget,
) -> Option<bool> {
    with_own_context(|| ask(formulas, asserted, EFFORT, budget))
}

fn ask(formulas: &Formulas, asserted: &[Formula], effort: usize, budget: &Budget) -> Option<bool> {
    if formulas.has_overflowed() || budget.time_left().is_zero() {
        return None;
    }
    let mut terms = Terms {
        formulas,
        room: budget.memory_left().checked_sub(CONTEXT_BYTES)? / TERM_BYTES,
        solver: Tactic::new("smt").solver(),
        nodes: FxHashMap::default(),
        variables: FxHashMap::default(),
    };
    for &formula in asserted {
        let formula = terms.formula(formula)?;
        terms.solver.assert(formula);
    }
    set_limits(&terms.solver, effort, budget);
    match terms.solver.check() {
        SatResult::Sat => Some(true),
        SatResult::Unsat => Some(false),
        SatResult::Unknown => None,
    }
}

/// z3's terms for the nodes and variables met so far. There are none once the room is used up.
struct Terms<'a> {
    formulas: &'a Formulas,
    room: usize,
    solver: Solver,
    nodes: FxHashMap<Formula, Bool>,
    variables: FxHashMap<Var, Int>,
}

impl Terms<'_> {
    fn formula(&mut self, formula: Formula) -> Option<Bool> {
        if formula.is_negated() {
            return Some(self.formula(!formula)?.not());
        }
        if let Some(known) = self.nodes.get(&formula) {
            return Some(known.clone());
        }
        self.room = self.room.checked_sub(1)?;
        let term = match self.formulas.node(formula) {
            Node::Boolean => Bool::new_const(format!("b{}", formula.index())),
            Node::AtMostZero(term) => self.sum(term)?.le(Int::from_i64(0)),
            Node::And(parts) => {
                Bool::and(&parts.iter().map(|&p| self.formula(p)).collect::<Option<Vec<_>>>()?)
            }
        };
        self.nodes.insert(formula, term.clone());
        Some(term)
    }

    fn sum(&mut self, term: &Linear) -> Option<Int> {
        self.room = self.room.checked_sub(term.terms().len())?;
        let mut summands = vec![Int::from_i64(term.constant())];
        for &(var, factor) in term.terms() {
            summands.push(Int::mul(&[Int::from_i64(factor), self.variable(var)?]));
        }
        Some(Int::add(&summands))
    }

    fn variable(&mut self, var: Var) -> Option<Int> {
        if let Some(known) = self.variables.get(&var) {
            return Some(known.clone());
        }
        let term = match self.formulas.definition(var) {
            Definition::Free => {
                let term = Int::new_const(format!("x{}", var.index()));
                if self.formulas.axiom(var) != Formula::TRUE {
                    self.solver.assert(term.ge(Int::from_i64(0)));
                }
                term
            }
            Definition::Choice { condition, then, otherwise } => {
                self.formula(*condition)?.ite(&self.sum(then)?, &self.sum(otherwise)?)
            }
            Definition::Min(left, right) => {
                let (left, right) = (self.sum(left)?, self.sum(right)?);
                left.le(&right).ite(&left, &right)
            }
            Definition::Quotient(dividend, by) => self.sum(dividend)?.div(Int::from_i64(*by)),
        };
        self.variables.insert(var, term.clone());
        Some(term)
    }
}

#[cfg(test)]
mod tests {
    use super::ask;
    use crate::arithmetic::tests::Problem;
    use crate::budget::Budget;

    #[test]
    fn the_solver_agrees_with_z3_on_random_problems() {
        let seeds = cl_testkit::seeds(400);
        let (mut agreed, mut only_z3, mut only_ours, mut neither) = (0, 0, 0, 0);
        for seed in seeds.clone() {
            let mut problem = Problem::random(seed);
            let theirs = ask(&problem.formulas, &problem.asserted, 20_000, &Budget::default());
            match (problem.decide(), theirs) {
                (Some(ours), Some(theirs)) => {
                    assert_eq!(ours, theirs, "seed {seed}");
                    agreed += 1;
                }
                (None, Some(_)) => only_z3 += 1,
                (Some(_), None) => only_ours += 1,
                (None, None) => neither += 1,
            }
        }
        println!(
            "{agreed} agreed; decided by z3 alone {only_z3}, by us {only_ours}, by none {neither}"
        );
        assert!(10 * agreed >= 9 * seeds.count());
    }
}
