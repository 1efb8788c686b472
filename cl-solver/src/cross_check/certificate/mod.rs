//! Checks a certificate that some formulas of linear arithmetic cannot all hold.
//!
//! It reads the formulas as plain data, and then only compares, adds and multiplies. It runs no code
//! of the solver, so a mistake there cannot make it agree.

#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{Certificate, Formula, Formulas, Inference, Node, Rule, Var};
use crate::budget::{Exhausted, Meter};

/// What the checker makes of a certificate, or of one of its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Validity {
    Valid,
    /// A number did not fit in 128 bits. That proves nothing, and shows no mistake either: the
    /// solver's multipliers fit, but their products with the coefficients need not.
    Overflow,
    Invalid,
}

impl From<bool> for Validity {
    fn from(is_valid: bool) -> Self {
        if is_valid { Self::Valid } else { Self::Invalid }
    }
}

/// Whether the certificate is [`Validity::Valid`], for a caller that reports no disagreement.
pub(crate) fn check(
    formulas: &Formulas,
    refuted: &[Formula],
    certificate: &Certificate,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    Ok(validity(formulas, refuted, certificate, meter)? == Validity::Valid)
}

/// Whether the certificate shows that no integers make all of `refuted` hold.
pub(crate) fn validity(
    formulas: &Formulas,
    refuted: &[Formula],
    certificate: &Certificate,
    meter: &mut Meter,
) -> Result<Validity, Exhausted> {
    let refuted: FxHashSet<Formula> = refuted.iter().copied().collect();
    let (steps, mut has_overflowed) = (&certificate.steps, formulas.has_overflowed());
    for (at, step) in steps.iter().enumerate() {
        let mut work = 5 + 2 * step.clause.len();
        let validity = validity_of_step(formulas, &refuted, step, &steps[..at], &mut work);
        meter.tick(work)?;
        match validity {
            Validity::Valid => {}
            // It goes on, so that an overflow does not hide a wrong step.
            Validity::Overflow => has_overflowed = true,
            Validity::Invalid => return Ok(Validity::Invalid),
        }
    }
    let concludes = |last: &Inference| last.clause.iter().all(|&f| refuted.contains(&!f));
    Ok(match steps.last().is_some_and(concludes) {
        true if has_overflowed => Validity::Overflow,
        concludes => concludes.into(),
    })
}

fn validity_of_step(
    formulas: &Formulas,
    refuted: &FxHashSet<Formula>,
    Inference { clause, rule }: &Inference,
    earlier: &[Inference],
    work: &mut usize,
) -> Validity {
    if clause.iter().any(|formula| formula.index() >= formulas.node_count()) {
        return Validity::Invalid;
    }
    Validity::from(match (rule, &clause[..]) {
        (Rule::Premise, [only]) => refuted.contains(only),
        (Rule::Axiom(var), [only]) => {
            var.index() < formulas.variable_count() && formulas.axiom(*var) == *only
        }
        (Rule::AndIntroduction, [whole, others @ ..]) => conjuncts(formulas, *whole)
            .is_some_and(|parts| parts.iter().map(|&p| !p).eq(others.iter().copied())),
        (Rule::AndElimination, [not_whole, part]) => {
            conjuncts(formulas, !*not_whole).is_some_and(|parts| parts.contains(part))
        }
        (Rule::Farkas(multipliers), _) => match adds_up(formulas, clause, multipliers, work) {
            Some(is_contradiction) => is_contradiction,
            None => return Validity::Overflow,
        },
        (Rule::Resolution(from), _) => propagates(clause, from, earlier, work),
        _ => false,
    })
}

fn conjuncts(formulas: &Formulas, formula: Formula) -> Option<&[Formula]> {
    match formulas.node(formula) {
        Node::And(parts) if !formula.is_negated() => Some(parts),
        _ => None,
    }
}

/// Whether the negations of the clause's inequalities add up to a contradiction. `None` if a number
/// overflows.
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
        let Node::AtMostZero(term) = formulas.node(formula) else { return Some(false) };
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
