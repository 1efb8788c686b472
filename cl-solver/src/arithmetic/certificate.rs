//! Why some formulas cannot all hold, as plain data for `cross_check::certificate`.

use super::formulas::Formula;
use super::linear::Var;
use crate::sat::{Entry, Literal, Source};

/// A proof by resolution, whose last clause has only negations of the formulas that are refuted.
///
/// Case splits and cutting planes need no rule of their own. The negation of `t <= 0` is `t >= 1`,
/// so a split on any term is a resolution on that atom, whether or not the formulas have it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Certificate {
    pub steps: Vec<Inference>,
}

/// At least one formula of the clause holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Inference {
    pub clause: Vec<Formula>,
    pub rule: Rule,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The clause is one of the formulas that are refuted.
    Premise,
    /// The clause is the axiom of this variable.
    Axiom(Var),
    /// The clause's first formula is a conjunction, and the others are the negations of its parts.
    AndIntroduction,
    /// The clause is the negation of a conjunction, and one of its parts.
    AndElimination,
    /// The negations of the clause's inequalities, times these multipliers, add up to `1 <= 0`, or
    /// to the same with a larger number.
    Farkas(Vec<i128>),
    /// If the clause is false, each of these earlier steps in turn has one formula left that must
    /// hold, until one has none.
    Resolution(Vec<usize>),
}

impl Certificate {
    /// The entries of a solver's log that its conclusion rests on.
    pub(super) fn from_log(
        log: &[Entry<Rule>],
        conclusion: usize,
        formula: impl Fn(Literal) -> Formula,
    ) -> Self {
        let mut is_needed = vec![false; conclusion + 1];
        is_needed[conclusion] = true;
        for at in (0..=conclusion).rev() {
            if let (true, Source::Resolved(from)) = (is_needed[at], &log[at].source) {
                from.iter().for_each(|&earlier| is_needed[earlier] = true);
            }
        }
        let (mut steps, mut numbers) = (Vec::new(), vec![0; conclusion + 1]);
        for at in (0..=conclusion).filter(|&at| is_needed[at]) {
            let rule = match &log[at].source {
                Source::Given(rule) => rule.clone(),
                Source::Resolved(from) => {
                    Rule::Resolution(from.iter().map(|&earlier| numbers[earlier]).collect())
                }
            };
            numbers[at] = steps.len();
            let clause = log[at].clause.iter().map(|&literal| formula(literal)).collect();
            steps.push(Inference { clause, rule });
        }
        Self { steps }
    }
}
