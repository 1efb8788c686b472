//! What one operation on automata spends of the budget.

use crate::budget::{Budget, Exhausted, Meter, Phase};

/// Memory is drawn from the budget in steps of at least this many bytes.
const STEP: usize = 1 << 12;

/// A running total of memory, which is given back on drop.
pub(super) struct Allocation {
    meter: Meter,
    /// The states so far, for the report of a budget that ran out.
    pub states: usize,
    used: usize,
    held: usize,
}

impl Allocation {
    pub fn new(budget: &Budget) -> Self {
        Self { meter: budget.meter(Phase::Automata, "states"), states: 0, used: 0, held: 0 }
    }

    #[inline]
    pub fn work(&mut self, units: usize) -> Result<(), Exhausted> {
        self.meter.tick(units)
    }

    pub fn worked(&self) -> u64 {
        self.meter.work()
    }

    /// Pays for an entry of a table that grows by doubling, and so may have as much to spare.
    #[inline]
    pub fn entry(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.allocate(2 * bytes)
    }

    #[inline]
    pub fn allocate(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.used = self.used.saturating_add(bytes);
        if self.used > self.held {
            self.held = self.used.saturating_add(STEP);
            self.meter.hold(self.states, self.held)?;
        }
        self.work(1 + bytes / 64)
    }
}
