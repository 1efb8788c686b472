//! The work that one step of the prover may do.
//!
//! A step cannot pause, and some are exponential. So one that runs past its limit is abandoned, and
//! taken again later with twice as much. The other provers have their turns in between.

use crate::budget::{Exhausted, Meter};

/// Why a step was abandoned.
#[derive(Debug)]
pub(super) enum Stop {
    Limit,
    Budget(Exhausted),
    /// A cube would have more components than a pattern can.
    TooLarge,
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Budget(exhausted)
    }
}

pub(super) struct Fuel {
    pub meter: Meter,
    /// The meter's work at which the step is abandoned.
    pub limit: u64,
}

impl Fuel {
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Stop> {
        self.meter.tick(work)?;
        if self.meter.work() < self.limit { Ok(()) } else { Err(Stop::Limit) }
    }
}
