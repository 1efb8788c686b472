//! Guesses a weighted sum of quantities that no step increases, such as the permits that are free
//! or held where some get lost. The weights are the unknowns of a small integer program, which is
//! the dual of the state equation over the changes that the sample has seen.

use super::table::Subject;
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Solver, Var};
use crate::budget::{Exhausted, Meter};
use crate::numbers::lemma::{Lemma, Sign, Test};
use crate::numbers::point::Point;
use crate::tuning::numbers::{LARGEST_WEIGHT, QUESTION_WORK};

/// A sum of few terms that the sample keeps within a bound of the vocabulary, and the subject exceeds.
pub(super) fn separate(subject: &Subject, meter: &mut Meter) -> Result<Option<Lemma>, Exhausted> {
    let (quantities, points) = (&subject.vocabulary.quantities, &subject.sample.points);
    let (mut f, mut solver) = (Formulas::default(), Solver::default());
    let weights: Vec<Var> = quantities.iter().map(|_| f.integer()).collect();
    let weighted = |point: &Point| {
        Linear::of(weights.iter().zip(quantities).map(|(&w, q)| (w, point.values[q.index()])))
    };
    for &weight in &weights {
        solver.assert(f.le(weight, LARGEST_WEIGHT));
        solver.assert(f.ge(weight, -LARGEST_WEIGHT));
    }
    for change in &subject.sample.changes {
        meter.tick(20 + quantities.len())?;
        let weight_of =
            |index| quantities.iter().position(|q| q.index() == index).map(|at| weights[at]);
        solver.assert(f.le(
            Linear::of(change.iter().filter_map(|&(index, by)| Some((weight_of(index)?, by)))),
            0,
        ));
    }
    let bound = f.integer();
    let bounds = subject.vocabulary.bounds.iter().flat_map(|&value| [value - 1, 1 - value]);
    let is_bound: Vec<Formula> = bounds.map(|value| f.eq(bound, value)).collect();
    solver.assert(f.or(is_bound));
    solver.assert(f.gt(weighted(subject.point), bound));

    // First find any weights, adding a bound for each point of the sample that exceeds the sum. Then
    // assume that all weights are 0, and free one weight of each unsatisfiable core.
    let mut unused: Vec<Formula> = weights.iter().map(|&weight| f.eq(weight, 0)).collect();
    let mut best = None;
    let (mut is_minimising, stop) = (false, meter.work() + QUESTION_WORK);
    while meter.work() < stop {
        let assumptions = if is_minimising { &unused[..] } else { &[] };
        match solver.check_within(&mut f, assumptions, QUESTION_WORK / 8, meter)? {
            Answer::Sat(mut model) => {
                let multiples = quantities
                    .iter()
                    .zip(&weights)
                    .map(|(&q, &w)| (q, model.value(&f, w).unwrap_or(0)));
                let excess = Linear::of(multiples) - model.value(&f, bound).unwrap_or(0);
                meter.tick(points.len() * excess.terms().len())?;
                let value =
                    |point: &Point| point.view(subject.abstraction, &[]).value(subject.f, &excess);
                match points
                    .iter()
                    .max_by_key(|point| value(point))
                    .filter(|point| value(point) > 0)
                {
                    Some(above) => solver.assert(f.le(weighted(above), bound)),
                    None => {
                        best = Some(excess);
                        if std::mem::replace(&mut is_minimising, true) {
                            break;
                        }
                    }
                }
            }
            Answer::Unsat => {
                let Some(needed) =
                    unused.iter().position(|zero| is_minimising && solver.core().contains(zero))
                else {
                    break;
                };
                unused.remove(needed);
            }
            Answer::Paused | Answer::Overflow => break,
        }
    }
    let test = |excess: Linear| Test { term: excess.reduced() - 1, sign: Sign::NotNegative };
    Ok(best.map(|excess| Lemma { named: Vec::new(), tests: vec![test(excess)] }))
}
