//! Following real code's events against a design.

use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cl_core::instance::Instance;

use super::event::{Events, Id, action_of, event_of};
use super::state::{LocalState, typed};
use crate::monitor::{Tracker, observe};

/// Accepts a sequence of events exactly if the design can take them in that order, from some start
/// and with any internal steps between them.
///
/// It keeps the local states that each component may be in, and no log. Threads can share it behind
/// a lock of your own, or [as it is](Self::shared).
#[derive(Clone)]
pub struct Monitor<E> {
    tracker: Tracker,
    event: PhantomData<fn() -> E>,
}

impl<E: Events> Monitor<E> {
    pub(super) fn new(instance: Instance) -> Self {
        Self { tracker: Tracker::new(instance), event: PhantomData }
    }

    /// Takes the next event.
    ///
    /// # Errors
    ///
    /// If the design does not allow it here. The monitor is then as it was before.
    pub fn observe(&mut self, event: E) -> Result<(), Refusal<E>> {
        observe(&mut self.tracker, &action_of(event)).map_err(|refused| {
            let allowed = refused.allowed.iter().map(event_of).collect();
            let (component, text) = (refused.component, refused.text);
            Refusal(Arc::new(Details { event, component, allowed, text }))
        })
    }

    /// How many events it has accepted.
    pub fn accepted(&self) -> u64 {
        self.tracker.accepted()
    }

    /// The local states that a component may be in now. There is at least one.
    ///
    /// # Panics
    ///
    /// If this instance has no such component.
    #[track_caller]
    pub fn states<T: LocalState<Spec = E::Spec>>(&self, id: Id<T>) -> Vec<T> {
        let instance = self.tracker.instance();
        assert_has(instance, id);
        let locals = self.tracker.locals(id.index()).iter();
        locals.map(|local| typed(instance.type_of(id.index()), local)).collect()
    }

    /// The monitor, for several threads at once.
    pub fn shared(self) -> SharedMonitor<E> {
        SharedMonitor(Arc::new(Mutex::new((self, None))))
    }
}

#[track_caller]
pub(super) fn assert_has<T: LocalState>(instance: &Instance, id: Id<T>) {
    let found = instance.components().get(id.index());
    assert!(found.is_some_and(|c| c.ty == T::COMPONENT_TYPE), "this instance has no {id}");
}

impl<E> fmt::Debug for Monitor<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor")
            .field("accepted", &self.tracker.accepted())
            .finish_non_exhaustive()
    }
}

/// A [`Monitor`] for several threads. Its clones are all one monitor.
///
/// It sees events in the order of the calls. So report each while you still hold the lock that
/// makes it atomic, or a right program can be refused.
#[derive(Clone, Debug)]
pub struct SharedMonitor<E>(Arc<Mutex<WithFirstRefusal<E>>>);

type WithFirstRefusal<E> = (Monitor<E>, Option<Refusal<E>>);

impl<E: Events> SharedMonitor<E> {
    fn lock(&self) -> MutexGuard<'_, WithFirstRefusal<E>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the next event.
    ///
    /// # Errors
    ///
    /// If the design does not allow it here. [`result`](Self::result) keeps the first refusal, so a
    /// thread that should not panic can ignore this one.
    pub fn observe(&self, event: E) -> Result<(), Refusal<E>> {
        let (monitor, first) = &mut *self.lock();
        monitor.observe(event).inspect_err(|refusal| _ = first.get_or_insert(refusal.clone()))
    }

    /// How many events it has accepted.
    ///
    /// # Errors
    ///
    /// With the first refusal, if there was one. Later ones may only follow from it.
    pub fn result(&self) -> Result<u64, Refusal<E>> {
        let (monitor, first) = &*self.lock();
        first.clone().map_or(Ok(monitor.accepted()), Err)
    }
}

/// An event that a design does not allow. Its `Display` says who could not move, in which local
/// state, and what was allowed instead.
#[derive(Clone)]
pub struct Refusal<E>(Arc<Details<E>>);

struct Details<E> {
    event: E,
    component: Option<usize>,
    allowed: Vec<E>,
    text: String,
}

impl<E: Events> Refusal<E> {
    /// The event.
    pub fn event(&self) -> E {
        self.0.event
    }

    /// The [index](Id::index) of the component whose local state stood in the way, or `None` if the
    /// instance is not wired for the event.
    pub fn component(&self) -> Option<usize> {
        self.0.component
    }

    /// Events that the design allowed instead, up to 256 of them.
    pub fn allowed(&self) -> &[E] {
        &self.0.allowed
    }
}

impl<E> fmt::Display for Refusal<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

/// The same as `Display`, since this is what `unwrap` prints.
impl<E> fmt::Debug for Refusal<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<E> std::error::Error for Refusal<E> {}
