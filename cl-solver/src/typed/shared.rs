//! A monitor for several threads, whose operations may overlap.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::errors::{Owed, Refusal};
use super::event::{Events, action_of};
use super::monitor::Monitor;
use crate::monitor::{History, RestError};

/// A [`Monitor`] for several threads. Its clones are all one monitor.
///
/// It sees events in the order of the calls. So [`observe`](Self::observe) each while you still hold
/// the lock that makes it atomic, or a right program can be refused. Where there is no such lock,
/// use [`begin`](Self::begin).
#[derive(Clone, Debug)]
pub struct SharedMonitor<E>(Arc<Mutex<Shared<E>>>);

#[derive(Debug)]
struct Shared<E> {
    /// It has seen every event that came before those in `history`.
    monitor: Monitor<E>,
    history: History,
    first_refusal: Option<Refusal<E>>,
}

impl<E: Events> Shared<E> {
    fn end(&mut self, after: usize, event: Option<E>) -> Result<(), Refusal<E>> {
        let ended = self.history.end(&mut self.monitor.tracker, after, event.map(action_of));
        ended.map_err(|no_order| self.keep(Refusal::of_history(no_order)))
    }

    /// Remembers the refusal if it is the first, and hands it back.
    fn keep(&mut self, refusal: Refusal<E>) -> Refusal<E> {
        self.first_refusal.get_or_insert_with(|| refusal.clone());
        refusal
    }
}

impl<E: Events> SharedMonitor<E> {
    pub(super) fn new(monitor: Monitor<E>) -> Self {
        let shared = Shared { monitor, history: History::default(), first_refusal: None };
        Self(Arc::new(Mutex::new(shared)))
    }

    fn lock(&self) -> MutexGuard<'_, Shared<E>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the next event.
    ///
    /// # Errors
    ///
    /// If the design does not allow it here. [`result`](Self::result) keeps the first refusal, so a
    /// thread that should not panic can ignore this one. Once operations have overlapped, the
    /// judgement may be left to `result`.
    pub fn observe(&self, event: E) -> Result<(), Refusal<E>> {
        let shared = &mut *self.lock();
        if shared.history.is_empty() {
            return shared.monitor.observe(event).map_err(|refusal| shared.keep(refusal));
        }
        let after = shared.history.begin();
        shared.end(after, Some(event))
    }

    /// Begins an operation, whose event takes effect at some moment between now and its
    /// [`end`](Operation::end). The monitor accepts exactly if the design allows some choice of
    /// those moments.
    pub fn begin(&self) -> Operation<E> {
        Operation { after: self.lock().history.begin(), monitor: self.clone(), event: None }
    }

    /// How many events it has accepted. An operation that has not ended counts as having had no
    /// effect, so ask when the threads have finished or are blocked.
    ///
    /// # Errors
    ///
    /// With the first refusal, if there was one. Later ones may only follow from it. If operations
    /// overlap in too many ways, the refusal [is undecided](Refusal::is_undecided).
    pub fn result(&self) -> Result<u64, Refusal<E>> {
        let Shared { monitor, history, first_refusal } = &mut *self.lock();
        match first_refusal {
            Some(refusal) => Err(refusal.clone()),
            None if history.is_empty() => Ok(monitor.accepted()),
            None => history.order(&mut monitor.tracker).map_err(Refusal::of_history),
        }
    }

    /// As [`Monitor::at_rest`], after some order of the operations that have ended.
    ///
    /// # Errors
    ///
    /// If the design cannot rest, or if [`result`](Self::result) is a refusal.
    pub fn at_rest(&self) -> Result<(), Owed<E>> {
        let Shared { monitor, history, first_refusal } = &mut *self.lock();
        match first_refusal {
            Some(refusal) => Err(Owed::after(refusal)),
            None => history.at_rest(&mut monitor.tracker).map_err(|error| match error {
                RestError::CannotRest(cannot_rest) => Owed::new(cannot_rest),
                RestError::NoOrder(no_order) => Owed::after(&Refusal::of_history(no_order)),
            }),
        }
    }
}

/// An operation of real code that has [begun](SharedMonitor::begin). One that is dropped without an
/// [`end`](Self::end) had no effect, as when a compare-and-swap fails.
#[must_use = "an operation that is dropped has no event"]
pub struct Operation<E: Events> {
    monitor: SharedMonitor<E>,
    after: usize,
    event: Option<E>,
}

impl<E: Events> Operation<E> {
    /// Ends it, and says which event it was. [`SharedMonitor::result`] gives the judgement.
    pub fn end(mut self, event: E) {
        self.event = Some(event);
    }
}

impl<E: Events> Drop for Operation<E> {
    fn drop(&mut self) {
        // A refusal is kept for `result`.
        _ = self.monitor.lock().end(self.after, self.event);
    }
}

impl<E: Events> fmt::Debug for Operation<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operation").finish_non_exhaustive()
    }
}
