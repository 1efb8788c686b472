//! Checks a certificate that some formulas of linear arithmetic cannot all hold.
//!
//! It reads the formulas as plain data, and then only compares, adds and multiplies. It runs no code
//! of the solver, so a mistake there cannot make it agree.

#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{Certificate, Formula, Formulas, Inference, Node, Rule, Var};
use crate::budget::{Budget, Exhausted, Meter, Phase};

/// What speaks against a refutation, as a clause for a report. With the feature, z3 is asked too.
pub(crate) fn objection(
    formulas: &Formulas,
    refuted: &[Formula],
    certificate: &Certificate,
    budget: &Budget,
) -> Result<Option<&'static str>, Exhausted> {
    if !check(formulas, refuted, certificate, &mut budget.meter(Phase::CrossCheck, "steps"))? {
        return Ok(Some("the checker refused its certificate"));
    }
    #[cfg(feature = "z3")]
    if super::z3::arithmetic::is_satisfiable(formulas, refuted, budget) == Some(true) {
        return Ok(Some("z3 found numbers that its arithmetic had ruled out"));
    }
    Ok(None)
}

/// Whether the certificate shows that no integers make all of `refuted` hold.
pub(crate) fn check(
    formulas: &Formulas,
    refuted: &[Formula],
    certificate: &Certificate,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let refuted: FxHashSet<Formula> = refuted.iter().copied().collect();
    let steps = &certificate.steps;
    for (at, Inference { clause, rule }) in steps.iter().enumerate() {
        let mut work = 5 + 2 * clause.len();
        let is_right = clause.iter().all(|formula| formula.index() < formulas.node_count())
            && match (rule, &clause[..]) {
                (Rule::Premise, [only]) => refuted.contains(only),
                (Rule::Axiom(var), [only]) => {
                    var.index() < formulas.variable_count() && formulas.axiom(*var) == *only
                }
                (Rule::AndIntroduction, [whole, others @ ..]) => conjuncts(formulas, *whole)
                    .is_some_and(|parts| parts.iter().map(|&p| !p).eq(others.iter().copied())),
                (Rule::AndElimination, [not_whole, part]) => {
                    conjuncts(formulas, !*not_whole).is_some_and(|parts| parts.contains(part))
                }
                (Rule::Farkas(multipliers), _) => {
                    adds_up(formulas, clause, multipliers, &mut work) == Some(true)
                }
                (Rule::Resolution(from), _) => propagates(clause, from, &steps[..at], &mut work),
                _ => false,
            };
        meter.tick(work)?;
        if !is_right {
            return Ok(false);
        }
    }
    let concludes = |last: &Inference| last.clause.iter().all(|&f| refuted.contains(&!f));
    Ok(!formulas.has_overflowed() && steps.last().is_some_and(concludes))
}

fn conjuncts(formulas: &Formulas, formula: Formula) -> Option<&[Formula]> {
    match formulas.node(formula) {
        Node::And(parts) if !formula.is_negated() => Some(parts),
        _ => None,
    }
}

/// Whether the negations of the clause's inequalities add up to a contradiction. Nothing is said if
/// one of them is no inequality, or a number overflows.
fn adds_up(
    formulas: &Formulas,
    clause: &[Formula],
    multipliers: &[i128],
    work: &mut usize,
) -> Option<bool> {
    if clause.len() != multipliers.len() || multipliers.iter().any(|&multiplier| multiplier < 0) {
        return Some(false);
    }
    let mut factors: FxHashMap<Var, i128> = FxHashMap::default();
    let mut constant: i128 = 0;
    for (&formula, &multiplier) in clause.iter().zip(multipliers) {
        let Node::AtMostZero(term) = formulas.node(formula) else { return None };
        // Over the integers, the negation of `term <= 0` is `1 - term <= 0`.
        let scale = if formula.is_negated() { multiplier } else { -multiplier };
        let offset = i128::from(term.constant()) - i128::from(!formula.is_negated());
        constant = constant.checked_add(scale.checked_mul(offset)?)?;
        for &(var, factor) in term.terms() {
            let sum = factors.entry(var).or_default();
            *sum = sum.checked_add(scale.checked_mul(factor.into())?)?;
        }
        *work += term.terms().len();
    }
    Some(constant > 0 && factors.values().all(|&factor| factor == 0))
}

/// Whether denying the clause makes unit propagation over these earlier steps fail.
fn propagates(clause: &[Formula], from: &[usize], earlier: &[Inference], work: &mut usize) -> bool {
    let mut denied: FxHashSet<Formula> = clause.iter().copied().collect();
    if clause.iter().any(|&formula| denied.contains(&!formula)) {
        return true;
    }
    for &step in from {
        let Some(step) = earlier.get(step) else { return false };
        *work += 1 + step.clause.len();
        let mut open = step.clause.iter().filter(|formula| !denied.contains(formula));
        match (open.next(), open.next()) {
            (None, _) => return true,
            (Some(&forced), None) => denied.insert(!forced),
            (Some(_), Some(_)) => return false,
        };
    }
    false
}
