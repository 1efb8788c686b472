//! Following real code's events against a design.

use std::fmt;
use std::marker::PhantomData;

use cl_core::instance::Instance;

use super::errors::{Owed, Refusal};
use super::event::{Events, Id, action_of};
use super::shared::SharedMonitor;
use super::state::{LocalState, value_of};
use crate::monitor::{Tracker, at_rest, observe};

/// Accepts a sequence of events exactly if the design can take them in that order, from some start
/// and with any internal steps between them.
///
/// It keeps the local states that each component may be in, and no log. Threads can share it behind
/// a lock of your own, or [as it is](Self::shared).
#[derive(Clone)]
pub struct Monitor<E> {
    pub(super) tracker: Tracker,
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
        let observed = observe(&mut self.tracker, &action_of(event));
        observed.map_err(|refused| Refusal::new(event, refused, false))
    }

    /// Says whether the design can rest after the events so far: whether it may be in a marking in
    /// which only optional steps are enabled. Ask when the real code has gone quiet. An error is then
    /// a hang, such as a lost wake-up.
    ///
    /// # Errors
    ///
    /// With who owes which step.
    pub fn at_rest(&self) -> Result<(), Owed<E>> {
        at_rest(&self.tracker).map_err(Owed::new)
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
        locals.map(|local| value_of(instance.type_of(id.index()), local)).collect()
    }

    /// The monitor, for several threads at once.
    pub fn shared(self) -> SharedMonitor<E> {
        SharedMonitor::new(self)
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
