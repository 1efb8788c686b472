//! Budgets of time, work and memory, and the meters through which every phase spends them.

use std::fmt;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work between two looks at the clock. A unit of work is some ten nanoseconds in a release build.
const POLL_EVERY: u64 = 8_192;
const PROGRESS_EVERY: Duration = Duration::from_millis(250);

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
    ledger: Mutex<Ledger>,
}

/// Where the time and the work went, so that an unknown verdict can blame the phase that used them.
#[derive(Default)]
struct Ledger {
    phases: Vec<Account>,
    /// The time and the work up to which the accounts are made up.
    time: Duration,
    work: u64,
    /// When the observer was last called.
    observed: Duration,
}

struct Account {
    latest: Progress,
    time: Duration,
    work: u64,
}

impl Ledger {
    /// Charges a phase with all that was spent since the last entry.
    fn enter(&mut self, latest: Progress, work: u64) {
        let time = latest.elapsed.saturating_sub(std::mem::replace(&mut self.time, latest.elapsed));
        let work = work.saturating_sub(std::mem::replace(&mut self.work, work));
        match self.phases.iter_mut().find(|known| known.latest.phase == latest.phase) {
            Some(known) => {
                *known = Account { latest, time: known.time + time, work: known.work + work }
            }
            None => self.phases.push(Account { latest, time, work }),
        }
    }
}

/// A part of the work on a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The lazy engine computes the summaries of subtrees.
    Summaries,
    /// The lazy engine looks for a set of places that refutes a candidate.
    Refutation,
    /// The WSκS engine builds automata.
    Automata,
    /// Instances are listed by size.
    Enumeration,
    /// The markings of an instance are searched.
    Search,
    /// A verdict is checked a second way.
    CrossCheck,
    /// The sentence is brought into normal form.
    NormalForm,
    /// Lemmas are sought by induction over patterns.
    Lemmas,
    /// The argument is sought that no fair run settles in a bad limit.
    Limit,
    /// Linear facts about counts and constants are sought.
    Numbers,
}

/// What a budget limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resource {
    /// Wall-clock time.
    Time,
    /// The memory of the engines' tables.
    Memory,
    /// Counted work, which is the same on every machine.
    Work,
}

/// Where a run stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// What grows in that phase, as a plural noun: `markings`.
    pub what: &'static str,
    /// How many of those there are.
    pub count: usize,
    /// The time since it began.
    pub elapsed: Duration,
}

/// A budget ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exhausted {
    /// Which one.
    pub resource: Resource,
    /// Where the run stood.
    pub at: Progress,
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
            ledger: Mutex::default(),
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
        let ledger = self.ledger();
        let most = match resource {
            Resource::Work => ledger.phases.iter().max_by_key(|account| account.work),
            _ => ledger.phases.iter().max_by_key(|account| account.time),
        };
        let elapsed = self.elapsed();
        let first = Progress { phase: Phase::NormalForm, what: "rules", count: 0, elapsed };
        Exhausted { resource, at: most.map_or(first, |most| Progress { elapsed, ..most.latest }) }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.shared.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn meter(&self, phase: Phase, what: &'static str) -> Meter {
        Meter { budget: self.clone(), phase, what, count: 0, bytes: 0, work: 0, next_poll: 0 }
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
        let mut ledger = budget.ledger();
        ledger.enter(progress.clone(), budget.work());
        let is_news = progress.elapsed >= ledger.observed + PROGRESS_EVERY;
        if is_news {
            ledger.observed = progress.elapsed;
        }
        drop(ledger);
        budget.check_work()?;
        if progress.elapsed >= budget.timeout {
            return Err(budget.blame(Resource::Time));
        }
        self.next_poll = self.work + POLL_EVERY;
        if let Some(observer) = budget.shared.observer.as_ref().filter(|_| is_news) {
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

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Summaries => "the lazy engine",
            Self::Refutation => "the search for an invariant",
            Self::Automata => "the WSκS engine",
            Self::Enumeration => "the enumeration of instances",
            Self::Search => "the explicit search",
            Self::CrossCheck => "the cross-check",
            Self::NormalForm => "the normal form",
            Self::Lemmas => "the search for lemmas",
            Self::Limit => "the argument about limits",
            Self::Numbers => "the prover for numbers",
        })
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, at {} {}", self.phase, self.count, self.what)
    }
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let resource = match self.resource {
            Resource::Time => "time",
            Resource::Memory => "memory",
            Resource::Work => "work",
        };
        write!(f, "the {resource} budget ran out in {}", self.at)
    }
}

impl std::error::Error for Exhausted {}
