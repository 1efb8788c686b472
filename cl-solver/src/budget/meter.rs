//! The meter, through which a structure counts its work and declares its memory.

use std::sync::atomic::Ordering::Relaxed;

use super::{Budget, Exhausted, Phase, Progress, Resource};

/// Work between two looks at the clock. A unit of work is some ten nanoseconds in a release build.
const POLL_EVERY: u64 = 8_192;

/// One structure's draw on a budget. Dropping it gives the memory back.
///
/// Its count of work does not depend on the clock, so a schedule that reads it is reproducible.
#[derive(Debug)]
pub(crate) struct Meter {
    budget: Budget,
    phase: Phase,
    what: &'static str,
    count: usize,
    bytes: usize,
    work: u64,
    next_poll: u64,
}

impl Meter {
    pub(super) fn new(budget: Budget, phase: Phase, what: &'static str) -> Self {
        Self { budget, phase, what, count: 0, bytes: 0, work: 0, next_poll: 0 }
    }

    /// A meter for another structure of the same phase.
    pub fn sibling(&self, what: &'static str) -> Self {
        self.budget.meter(self.phase, what)
    }

    /// Counts work, and now and then looks at the clock.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Exhausted> {
        self.charge(work);
        if self.work < self.next_poll && self.budget.work() <= self.budget.work {
            Ok(())
        } else {
            self.poll()
        }
    }

    /// Counts work, and leaves the clock to the next [`tick`](Self::tick).
    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.work += work as u64;
        self.budget.shared.work.store(self.budget.work().saturating_add(work as u64), Relaxed);
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Declares that the structure has `count` items in `bytes`. Call it before allocating them.
    pub fn hold(&mut self, count: usize, bytes: usize) -> Result<(), Exhausted> {
        self.count = count;
        let held = &self.budget.shared.held;
        if bytes < self.bytes {
            held.fetch_sub(self.bytes - bytes, Relaxed);
        } else if bytes - self.bytes > self.budget.memory_left() {
            return Err(self.out_of_room());
        } else if bytes > self.bytes {
            held.fetch_add(bytes - self.bytes, Relaxed);
        }
        self.bytes = bytes;
        Ok(())
    }

    /// The error for something that no budget would have room for.
    pub fn out_of_room(&self) -> Exhausted {
        Exhausted { resource: Resource::Memory, at: self.progress() }
    }

    /// Checks that this much more would fit, for a while.
    pub fn fits(&self, bytes: usize) -> Result<(), Exhausted> {
        if bytes > self.budget.memory_left() { Err(self.out_of_room()) } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Exhausted> {
        let (progress, budget) = (self.progress(), &self.budget);
        let mut accounts = budget.accounts();
        accounts.charge(progress.clone(), budget.work());
        let observer_is_due = accounts.observer_is_due();
        drop(accounts);
        budget.check_work()?;
        if progress.elapsed >= budget.timeout {
            return Err(budget.blame(Resource::Time));
        }
        self.next_poll = self.work + POLL_EVERY;
        if let Some(observer) = budget.shared.observer.as_ref().filter(|_| observer_is_due) {
            observer(&progress);
        }
        Ok(())
    }

    fn progress(&self) -> Progress {
        let elapsed = self.budget.elapsed();
        Progress { phase: self.phase, what: self.what, count: self.count, elapsed }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.budget.shared.held.fetch_sub(self.bytes, Relaxed);
    }
}
