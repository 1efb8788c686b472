//! The affine equations that a set of points meets, kept as in Karr's analysis.

use crate::arithmetic::Linear;

#[derive(Default)]
pub(super) struct Hull {
    /// Terms that are 0 at each point, in echelon form. `None` while there is no point.
    equations: Option<Vec<Linear>>,
    /// The rows of its table that it has seen.
    pub rows: usize,
}

impl Hull {
    /// Adds the point at which terms have these values, and gives the work. Each equation is solved
    /// for the last of the `columns` in it.
    pub fn add(&mut self, columns: &[Linear], value: impl Fn(&Linear) -> i64) -> usize {
        let Some(equations) = &mut self.equations else {
            self.equations = Some(columns.iter().map(|column| column - value(column)).collect());
            return 4 * columns.len();
        };
        let work = 2 * equations.len();
        if let Some(at) = equations.iter().position(|equation| value(equation) != 0) {
            let pivot = equations.remove(at);
            for equation in &mut equations[at..] {
                if value(equation) != 0 {
                    *equation = reduced(&*equation * value(&pivot) - &pivot * value(equation));
                }
            }
            equations.retain(|equation| !equation.has_overflowed());
        }
        work
    }

    /// An equation of few terms that does not hold where terms have these values.
    pub fn broken(&self, value: impl Fn(&Linear) -> i64) -> Option<Linear> {
        let equations = self.equations.as_ref()?;
        let mut best =
            equations.iter().filter(|e| value(e) != 0).min_by_key(|e| e.terms().len())?.clone();
        loop {
            let combinations = equations.iter().flat_map(|other| {
                let shared = other.terms().iter().filter_map(|&(var, factor)| {
                    Some((factor, best.terms().iter().find(|(own, _)| *own == var)?.1))
                });
                shared
                    .take(3)
                    .map(|(factor, own)| reduced(&best * factor - other * own))
                    .collect::<Vec<_>>()
            });
            let is_better = |e: &Linear| {
                e.terms().len() < best.terms().len() && !e.has_overflowed() && value(e) != 0
            };
            match combinations.filter(is_better).min_by_key(|e| e.terms().len()) {
                Some(shorter) => best = shorter,
                None => return Some(best),
            }
        }
    }
}

/// The term, divided by the greatest common divisor of its numbers.
pub(super) fn reduced(term: Linear) -> Linear {
    let factors = term.terms().iter().map(|(_, factor)| factor.unsigned_abs());
    let divisor = factors.fold(term.constant().unsigned_abs(), |mut a, mut b| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    });
    match i64::try_from(divisor) {
        Ok(divisor @ 2..) if !term.has_overflowed() => {
            Linear::of(term.terms().iter().map(|&(var, factor)| (var, factor / divisor)))
                + term.constant() / divisor
        }
        _ => term,
    }
}
