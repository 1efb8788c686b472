//! One instance in the generated types, to run beside real code.

use std::marker::PhantomData;

use cl_core::instance::Instance;

use super::errors::NoEvent;
use super::event::{Events, Id, event_of};
use super::monitor::{Monitor, assert_has};
use super::state::{LocalState, assert_same_spec, value_of};
use crate::monitor::{TooManySteps, Tours, text};

/// One instance of a system whose events are `E`.
#[derive(Clone, Debug)]
pub struct Design<E> {
    instance: Instance,
    event: PhantomData<fn() -> E>,
}

impl<E: Events> Design<E> {
    /// The design of an instance, such as one that a [`Grammar`](cl_core::grammar::Grammar) lists.
    ///
    /// # Panics
    ///
    /// If the instance belongs to another system.
    #[track_caller]
    pub fn new(instance: Instance) -> Self {
        assert_same_spec::<E::Spec, E>(instance.system());
        Self { instance, event: PhantomData }
    }

    /// Its components and interactions.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The components of one type, in the instance's order.
    pub fn ids<T: LocalState<Spec = E::Spec>>(&self) -> Vec<Id<T>> {
        let components = self.instance.components().iter().enumerate();
        components.filter(|(_, c)| c.ty == T::COMPONENT_TYPE).map(|(at, _)| Id::new(at)).collect()
    }

    /// The local states that a component may start in. There is at least one.
    ///
    /// # Panics
    ///
    /// If this instance has no such component.
    #[track_caller]
    pub fn starts<T: LocalState<Spec = E::Spec>>(&self, id: Id<T>) -> Vec<T> {
        assert_has(&self.instance, id);
        let locals = self.instance.local_starts(id.index()).iter();
        locals.map(|local| value_of(self.instance.type_of(id.index()), local)).collect()
    }

    /// The value that a constant of the spec has in this instance, which a check's `with` may have
    /// changed. `false` is 0, `true` is 1, and a value of an enum is its position.
    pub fn constant(&self, name: &str) -> Option<i64> {
        let constants = self.instance.system().constants();
        constants.iter().find(|constant| constant.name == name).map(|constant| constant.value)
    }

    /// Reads an event as it displays, such as `Get(Client#1, Pool#0)`.
    ///
    /// # Errors
    ///
    /// If the text is not an event, or names a component that this instance does not have.
    pub fn parse_event(&self, text: &str) -> Result<E, NoEvent> {
        match text::parse_action(&self.instance, text) {
            Ok(action) => Ok(event_of(&action)),
            Err(why) => Err(NoEvent(format!("cannot read the event `{}`: {why}", text.trim()))),
        }
    }

    /// A monitor that has seen no event.
    pub fn monitor(&self) -> Monitor<E> {
        Monitor::new(self.instance.clone())
    }

    /// Runs from a start that together take every move that this instance can take, with every
    /// choice of partners and of their moves. Each is given as its events, without the internal
    /// steps between them.
    ///
    /// # Panics
    ///
    /// If [`try_tours`](Self::try_tours) gives an error.
    #[track_caller]
    pub fn tours(&self) -> impl Iterator<Item = Vec<E>> + use<E> {
        match self.try_tours() {
            Ok(tours) => tours,
            Err(error) => panic!("{error}"),
        }
    }

    /// The [`tours`](Self::tours).
    ///
    /// # Errors
    ///
    /// If there are more than about a million steps between the instance's markings. The limit is lower
    /// with more than 16 components, or with many different broadcasts.
    pub fn try_tours(&self) -> Result<impl Iterator<Item = Vec<E>> + use<E>, TooManySteps> {
        Ok(Tours::new(self.instance.clone())?.map(|tour| tour.iter().map(event_of).collect()))
    }
}
