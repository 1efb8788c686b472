//! The choices of a check's ranged constants, by increasing sum.
//!
//! This is a best-first search. Each entry of the queue stands for all choices that begin in some
//! way, and is ranked by a lower bound on their sums. So `N = 1000000..` costs no more than
//! `N = 1..`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Check, Ranged, Spec};
use crate::diagnostic::ErrorKind;
use crate::system::Expr;
use crate::system::evaluate::Interval;
use crate::tables::Flaw;
use crate::tuning::reading::MOST_FRUITLESS;

/// The least number that no constant can hold. Longer ranges are cut off here, and to get this far
/// is an error, so that nobody takes the choices before it for all there are.
const TOO_LARGE: i128 = i64::MAX as i128 + 1;

/// A value for each ranged constant of a check.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Choice {
    /// By position in [`Check::ranges`]. None is negative.
    pub values: Vec<i64>,
}

impl Choice {
    /// What it adds to the size of a bug.
    pub fn sum(&self) -> u64 {
        self.values.iter().fold(0, |sum, value| sum.saturating_add(value.unsigned_abs()))
    }
}

/// Gives every choice once, by increasing sum and then from left to right. After an error it gives
/// nothing more, though there may be more.
#[derive(Clone, Debug)]
pub struct Choices {
    ranges: Vec<Ranged>,
    /// For each range, the only value that is wanted of it, if so.
    wanted: Vec<Option<i64>>,
    queue: BinaryHeap<Reverse<Prefix>>,
}

/// The choices that begin with these values, of which the last may also be any up to `high`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    least_sum: i128,
    values: Vec<i128>,
    high: i128,
}

impl Check {
    /// Its choices. A check without ranges has one.
    pub fn choices(&self) -> Choices {
        self.least_with(&[])
    }

    /// Whether every range has an upper bound, so that its choices come to an end.
    pub fn has_bounded_ranges(&self) -> bool {
        self.ranges.iter().all(|range| range.high.is_some())
    }

    /// Those of its choices in which the constants at these positions have these values.
    pub fn least_with(&self, given: &[(usize, i64)]) -> Choices {
        let wanted = |range: &Ranged| given.iter().find(|g| g.0 == range.constant).map(|g| g.1);
        Choices {
            ranges: self.ranges.clone(),
            wanted: self.ranges.iter().map(wanted).collect(),
            queue: BinaryHeap::from([Reverse(Prefix::default())]),
        }
    }

    /// The choice with a value for each of its ranges, unless one is outside its range.
    pub fn choice(&self, values: &[i64]) -> Option<Choice> {
        if values.len() != self.ranges.len() {
            return None;
        }
        let given = self.ranges.iter().map(|range| range.constant).zip(values.iter().copied());
        self.least_with(&Vec::from_iter(given)).next()?.ok()
    }
}

impl Spec {
    /// The name and value of each ranged constant.
    pub fn named(&self, check: &Check, choice: &Choice) -> Vec<(String, i64)> {
        let names = check.ranges.iter().map(|range| self.constants[range.constant].name.clone());
        names.zip(choice.values.iter().copied()).collect()
    }

    /// `T = 1, N = 4`.
    pub fn choice_text(&self, check: &Check, choice: &Choice) -> String {
        let each = self.named(check, choice).into_iter().map(|(name, n)| format!("{name} = {n}"));
        Vec::from_iter(each).join(", ")
    }
}

impl Iterator for Choices {
    type Item = Result<Choice, Flaw>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.search().transpose();
        if matches!(next, Some(Err(_))) {
            self.queue.clear();
        }
        next
    }
}

impl Choices {
    fn search(&mut self) -> Result<Option<Choice>, Flaw> {
        for _ in 0..MOST_FRUITLESS {
            let Some(Reverse(Prefix { values, high, .. })) = self.queue.pop() else {
                return Ok(None);
            };
            if let Some((&last, earlier)) = values.split_last() {
                if last == TOO_LARGE {
                    return Err(Flaw::too_large(self.ranges[earlier.len()].site, ""));
                } else if last < high {
                    self.push(earlier, last + 1, high);
                }
            }
            if values.len() == self.ranges.len() {
                return Ok(Some(Choice { values: values.iter().map(|&n| n as i64).collect() }));
            }
            self.extend(&values)?;
        }
        let message = format!("{MOST_FRUITLESS} ranges in a row were empty");
        Err(Flaw::new(ErrorKind::NoInstance, self.ranges[self.ranges.len() - 1].site, message))
    }

    /// Queues the choices that begin with just these values.
    fn extend(&mut self, values: &[i128]) -> Result<(), Flaw> {
        let range = &self.ranges[values.len()];
        let known = Vec::from_iter(values.iter().copied().map(Interval::of));
        let Some(Interval { low, high }) = self.bounds(values.len(), &known) else {
            let message = "a bound of this range has no value for some constants before it";
            return Err(Flaw::new(ErrorKind::OutOfRange, range.site, message));
        };
        if low >= TOO_LARGE {
            return Err(Flaw::too_large(range.site, ""));
        } else if low <= high {
            self.push(values, low, high);
        }
        Ok(())
    }

    /// Queues the choices that begin with `earlier` and then a value in `low..=high`, unless some
    /// later range is empty for all of them.
    fn push(&mut self, earlier: &[i128], low: i128, high: i128) {
        let mut known = Vec::from_iter(earlier.iter().copied().map(Interval::of));
        known.push(Interval { low, high });
        while known.len() < self.ranges.len() {
            let any = Interval { low: 0, high: TOO_LARGE };
            let next = self.bounds(known.len(), &known).filter(|next| next.low <= any.high);
            match next.unwrap_or(any) {
                next if next.low > next.high => return,
                next => known.push(next),
            }
        }
        let least_sum = known.iter().map(|interval| interval.low).sum();
        self.queue.push(Reverse(Prefix { least_sum, values: [earlier, &[low]].concat(), high }));
    }

    /// Bounds on the values of the range at this position, given bounds on those before it. They
    /// are exact if those are single values.
    fn bounds(&self, at: usize, earlier: &[Interval]) -> Option<Interval> {
        let bounds = |expr: &Expr| {
            let position = |leaf: &Expr| {
                let found = self.ranges.iter().position(|r| *leaf == Expr::Constant(r.constant));
                found.expect("a bound names only the ranged constants before it")
            };
            expr.bounds(&|leaf| Ok(earlier[position(leaf)])).ok()
        };
        let range = &self.ranges[at];
        let low = bounds(&range.low)?.low.max(self.wanted[at].unwrap_or(0).max(0).into());
        let most = self.wanted[at].map_or(TOO_LARGE, i128::from);
        let high = range.high.as_ref().map_or(Some(most), |high| Some(bounds(high)?.high))?;
        Some(Interval { low, high: high.min(most) })
    }
}
