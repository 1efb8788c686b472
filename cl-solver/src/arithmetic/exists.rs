//! Under-approximates an existential quantifier by a disjunction of instances.
//!
//! The instances are at 0 and at the lower bounds that the formula states, which are the test points
//! of Cooper's quantifier elimination. Each instance implies the quantified formula, so soundness does
//! not depend on which points are tried.

use rustc_hash::FxHashSet;

use super::formulas::{Formula, Formulas, Node};
use super::linear::{Linear, Var};
use super::substitution::Substitution;
use crate::tuning::numbers::MOST_TEST_POINTS;

impl Formulas {
    /// A formula that holds only if this one does for some natural values of the variables.
    pub fn exists(
        &mut self,
        variables: impl Iterator<Item = Var>,
        mut formula: Formula,
    ) -> Formula {
        let mut room = MOST_TEST_POINTS;
        for variable in variables {
            let mut points = self.lower_bounds(formula, variable);
            points.truncate(room.max(1));
            room /= points.len();
            let mut instances = Vec::new();
            for point in points {
                let mut substitution = Substitution::default();
                substitution.set(variable, &point);
                let parts = [self.ge(point, 0), self.substitute(formula, &mut substitution)];
                instances.push(self.and(parts));
            }
            formula = self.or(instances);
        }
        formula
    }

    /// 0, and the least value of the variable that each inequality of the formula allows.
    fn lower_bounds(&mut self, formula: Formula, variable: Var) -> Vec<Linear> {
        let mut bounds = vec![Linear::default()];
        let (mut seen, mut pending) = (FxHashSet::default(), vec![formula]);
        while let Some(next) = pending.pop() {
            if !seen.insert(next) {
                continue;
            }
            if let Node::And(parts) = self.node(next) {
                pending.extend(parts.iter().map(|part| part.negated_if(next.is_negated())));
            } else if let Some(term) = self.as_inequality(next)
                && let Some(factor @ ..0) = term.factor_of(variable)
            {
                // `rest - size * x <= 0` holds from `x = rest / size` on, rounded up.
                let size = factor.saturating_neg();
                let bound = self.quotient(term + variable * size + (size - 1), size);
                if !bounds.contains(&bound) {
                    bounds.push(bound);
                }
            }
        }
        bounds
    }
}
