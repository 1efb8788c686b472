//! The affine equations that a set of points meets, kept as in Karr's analysis.

use crate::arithmetic::Linear;

#[derive(Default)]
pub(super) struct AffineHull {
    /// Terms that are 0 at each point, in echelon form. `None` while there is no point.
    equations: Option<Vec<Linear>>,
    /// How many rows of its table it has seen.
    pub rows: usize,
}

impl AffineHull {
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
                    *equation = (&*equation * value(&pivot) - &pivot * value(equation)).reduced();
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
        // Cancel a variable against another equation for as long as that makes it shorter.
        loop {
            let combinations = equations.iter().flat_map(|other| {
                let shared = other
                    .terms()
                    .iter()
                    .filter_map(|&(var, factor)| Some((factor, best.factor_of(var)?)));
                shared
                    .take(3)
                    .map(|(factor, own)| (&best * factor - other * own).reduced())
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
