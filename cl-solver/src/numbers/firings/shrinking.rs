//! Makes a bug as small as it can be, and then as short, by asking again within tighter limits.

use super::reachability::{Outcome, Reachability};
use super::schedule::Run;
use crate::arithmetic::{Formula, Linear};
use crate::budget::{Exhausted, Meter};
use crate::cross_check::certificate;
use crate::tuning::firings::{SHORTENING, SHRINKING};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Size,
    Length,
}

pub(super) struct Shrinking {
    pub best: Run,
    /// No bug is smaller than this. A checked certificate says so.
    pub least_size: i64,
    /// No bug of the size of `best` is shorter than this.
    least_length: i64,
    measure: Measure,
    /// How far below the best the next question aims. It doubles while that finds better runs.
    stride: i64,
    /// The meter's count at which this measure has had its share.
    until: u64,
    /// The work that it took to find the bug.
    finding: u64,
}

impl Shrinking {
    pub fn new(best: Run, meter: &Meter) -> Self {
        let (measure, finding) = (Measure::Size, meter.work());
        let until = meter.work() + finding + SHRINKING;
        Self { best, least_size: 0, least_length: 0, measure, stride: 1, until, finding }
    }

    /// Takes a turn, and says whether it has finished.
    pub fn advance(
        &mut self,
        reachability: &mut Reachability,
        goal: Formula,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let length = reachability.unrolling.length();
        let system = &mut reachability.unrolling.system;
        let Some(size) = system
            .marking(&self.best.constants, &self.best.start)
            .value(&system.formulas, &system.size)
        else {
            return Ok(true);
        };
        let (term, best, least): (Linear, _, _) = match self.measure {
            Measure::Size => (system.size.clone(), size, &mut self.least_size),
            Measure::Length => (length, self.best.length(), &mut self.least_length),
        };
        if *least < best && meter.work() < self.until {
            let aim = (best - self.stride).max(*least + (best - *least - 1) / 2);
            let limits = [system.formulas.le(&system.size, size), system.formulas.le(term, aim)];
            match reachability.advance(goal, &limits, meter)? {
                Outcome::Paused => return Ok(false),
                Outcome::Reached(better) => {
                    (self.best, self.stride) = (better, self.stride.saturating_mul(2));
                    return Ok(false);
                }
                Outcome::Unreachable(why) => {
                    let formulas = &reachability.unrolling.system.formulas;
                    if certificate::check(formulas, &why.refuted, &why.certificate, meter)? {
                        *least = aim + 1;
                        return Ok(false);
                    }
                }
                Outcome::Unscheduled(_) | Outcome::Overflow => {}
            }
        }
        let is_finished = self.measure == Measure::Length;
        (self.measure, self.stride) = (Measure::Length, 1);
        self.until = meter.work() + self.finding + SHORTENING;
        Ok(is_finished)
    }
}
