//! Ranking functions: weights that show which steps cannot be taken for ever.
//!
//! A *circulation* is a non-negative combination of steps whose effects cancel. By duality, a step is
//! in no circulation exactly if some weighted sum of the places falls with it, and rises with no step.

use super::exact::{Overflow, Stop, add, gcd, lcm, mul};
use super::simplex::{Bound, Side, Simplex};
use super::tableau::Terms;
use crate::budget::{Exhausted, Meter};
use crate::sat::Literal;

/// Weights for the places, of any sign, such that no effect raises their weighted sum, and every
/// effect that is in no circulation lowers it. There are none if a number overflows.
pub(crate) fn ranking(
    places: usize,
    effects: &[Vec<(usize, i64)>],
    meter: &mut Meter,
) -> Result<Option<Vec<i64>>, Exhausted> {
    match weights(places, effects, meter) {
        Ok(weights) => Ok(weights.into_iter().map(|weight| weight.try_into().ok()).collect()),
        Err(Stop::Overflow) => Ok(None),
        Err(Stop::Exhausted(exhausted)) => Err(exhausted),
    }
}

/// Asks that every step lower the sum. Each conflict is a circulation, whose steps are then let off.
fn weights(
    places: usize,
    effects: &[Vec<(usize, i64)>],
    meter: &mut Meter,
) -> Result<Vec<i128>, Stop> {
    let mut simplex = Simplex::default();
    for _ in 0..places {
        simplex.add_column(Terms::new());
    }
    let mut lowering = Vec::new();
    for effect in effects {
        let terms = merged(effect)?;
        if !terms.is_empty() {
            lowering.push(simplex.add_column(terms));
        }
    }
    let limit = |simplex: &mut Simplex, columns: &[usize], value: i128| {
        for &column in columns {
            let bound = Bound { value, reason: Literal::of(column).negated_if(value < 0) };
            simplex.restrict(column, Side::Upper, bound).expect("no column has a lower bound");
        }
    };
    limit(&mut simplex, &lowering, 0);
    loop {
        meter.tick(5 * lowering.len())?;
        limit(&mut simplex, &lowering, -1);
        let Some(circulation) = simplex.check(meter)? else { break };
        lowering.retain(|&column| circulation.iter().all(|(step, _)| step.variable() != column));
        simplex.retract(Literal::is_negated);
    }
    let values = (0..places).map(|place| simplex.tableau.value(place));
    let values = values.collect::<Result<Vec<_>, _>>()?;
    let scale = values.iter().try_fold(1, |scale, value| lcm(scale, value.denominator))?;
    let weights = values.iter().map(|value| mul(value.numerator, scale / value.denominator));
    let weights = weights.collect::<Result<Vec<_>, _>>()?;
    let common = weights.iter().fold(0, |common, &weight| gcd(common, weight)).max(1);
    Ok(weights.into_iter().map(|weight| weight / common).collect())
}

/// An effect with each place once, in order.
fn merged(effect: &[(usize, i64)]) -> Result<Terms, Overflow> {
    let mut sorted = effect.to_vec();
    sorted.sort_unstable();
    let mut terms = Terms::new();
    for changes in sorted.chunk_by(|a, b| a.0 == b.0) {
        let sum = changes.iter().try_fold(0, |sum, &(_, change)| add(sum, change.into()))?;
        if sum != 0 {
            terms.push((changes[0].0, sum));
        }
    }
    Ok(terms)
}
