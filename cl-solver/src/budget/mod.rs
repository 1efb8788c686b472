//! Budgets of time, work and memory, and the meters through which every phase spends them.

mod accounts;
mod meter;
mod progress;

use std::fmt;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use self::accounts::Accounts;
pub(crate) use self::meter::Meter;
pub use self::progress::{Exhausted, Phase, Progress, Resource};

pub(crate) type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The time and memory that one decision may use. Clones draw on the same allowance.
#[derive(Clone)]
pub struct Budget {
    timeout: Duration,
    /// The most that [`Shared::work`] may reach.
    work: u64,
    shared: Arc<Shared>,
}

struct Shared {
    started: Instant,
    memory: usize,
    held: AtomicUsize,
    /// The work of all meters together. One thread does the counting, so it needs no atomic addition.
    work: AtomicU64,
    observer: Option<Observer>,
    accounts: Mutex<Accounts>,
}

impl Budget {
    pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
    pub(crate) const DEFAULT_MEMORY_MIB: usize = 2048;

    /// A budget whose clock starts now.
    pub fn new(timeout: Duration, memory_mib: usize) -> Self {
        Self::observed(timeout, memory_mib, None)
    }

    pub(crate) fn observed(
        timeout: Duration,
        memory_mib: usize,
        observer: Option<Observer>,
    ) -> Self {
        let shared = Shared {
            started: Instant::now(),
            memory: memory_mib.saturating_mul(1 << 20),
            held: AtomicUsize::new(0),
            work: AtomicU64::new(0),
            observer,
            accounts: Mutex::default(),
        };
        Self { timeout, work: u64::MAX, shared: Arc::new(shared) }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.shared.started.elapsed()
    }

    pub(crate) fn time_left(&self) -> Duration {
        self.timeout.saturating_sub(self.elapsed())
    }

    pub(crate) fn memory_left(&self) -> usize {
        self.shared.memory.saturating_sub(self.shared.held.load(Relaxed))
    }

    /// The same allowance, but ending when `time` more has passed, if that is sooner.
    pub(crate) fn within(&self, time: Duration) -> Self {
        let timeout = self.timeout.min(self.elapsed().saturating_add(time));
        Self { timeout, ..self.clone() }
    }

    /// The same allowance, but ending so much sooner.
    pub(crate) fn reserve(&self, time: Duration) -> Self {
        Self { timeout: self.timeout.saturating_sub(time), ..self.clone() }
    }

    /// The same allowance, but ending when `time` more has passed, if that is later.
    pub(crate) fn at_least(&self, time: Duration) -> Self {
        let timeout = self.timeout.max(self.elapsed().saturating_add(time));
        Self { timeout, ..self.clone() }
    }

    /// The work so far of all that draw on this allowance.
    pub(crate) fn work(&self) -> u64 {
        self.shared.work.load(Relaxed)
    }

    /// The same allowance, but ending after so much more work, if that is sooner.
    pub(crate) fn within_work(&self, work: u64) -> Self {
        Self { work: self.work.min(self.work().saturating_add(work)), ..self.clone() }
    }

    /// The same time and memory, for a task that caps its own work and has no bearing on the verdict.
    pub(crate) fn with_any_work(&self) -> Self {
        Self { work: u64::MAX, ..self.clone() }
    }

    /// Whether the time or the work has run out. Unlike memory, neither comes back.
    pub(crate) fn is_spent(&self) -> bool {
        self.work() > self.work || self.time_left().is_zero()
    }

    /// The error for a budget that [is spent](Self::is_spent).
    pub(crate) fn check(&self) -> Result<(), Exhausted> {
        self.check_work()?;
        if self.time_left().is_zero() { Err(self.blame(Resource::Time)) } else { Ok(()) }
    }

    pub(crate) fn check_work(&self) -> Result<(), Exhausted> {
        if self.work() > self.work { Err(self.blame(Resource::Work)) } else { Ok(()) }
    }

    /// Names the phase that used the most, which need not be the one that noticed the end.
    fn blame(&self, resource: Resource) -> Exhausted {
        let elapsed = self.elapsed();
        let at = match self.accounts().costliest(resource) {
            Some(latest) => Progress { elapsed, ..*latest },
            None => Progress { phase: Phase::NormalForm, what: "rules", count: 0, elapsed },
        };
        Exhausted { resource, at }
    }

    fn accounts(&self) -> MutexGuard<'_, Accounts> {
        self.shared.accounts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn meter(&self, phase: Phase, what: &'static str) -> Meter {
        Meter::new(self.clone(), phase, what)
    }
}

impl Default for Budget {
    /// 60 seconds from now, and 2048 MiB.
    fn default() -> Self {
        Self::new(Self::DEFAULT_TIMEOUT, Self::DEFAULT_MEMORY_MIB)
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Budget"))
            .field("time_left", &self.time_left())
            .field("memory_left", &self.memory_left())
            .finish()
    }
}
