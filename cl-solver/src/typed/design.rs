//! One instance in the generated types, to run beside real code.

use std::fmt;
use std::marker::PhantomData;

use cl_core::instance::Instance;

use super::event::{Events, Id, event_of};
use super::monitor::{Monitor, assert_has};
use super::state::{LocalState, assert_same_spec, typed};
use crate::monitor::{TooManySteps, Tours};
use crate::query::Query;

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
        locals.map(|local| typed(self.instance.type_of(id.index()), local)).collect()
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

/// Why there is no design of the size that was asked for.
#[derive(Clone, PartialEq, Eq)]
pub struct NoDesign(String);

impl fmt::Display for NoDesign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The same as `Display`, since this is what `unwrap` prints.
impl fmt::Debug for NoDesign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for NoDesign {}

impl<K> Query<K> {
    /// The first instance of the query's sentence with exactly `size` components, and with the
    /// constants that its check's `with` gives.
    ///
    /// # Errors
    ///
    /// If there is none, or it is too large to build.
    ///
    /// # Panics
    ///
    /// If `E` belongs to another system.
    #[track_caller]
    pub fn instance<E: Events>(&self, size: usize) -> Result<Design<E>, NoDesign> {
        self.instance_where(size, |_| true)
    }

    /// As [`instance`](Self::instance), the first that meets a condition.
    ///
    /// # Errors
    ///
    /// If there is none, or it is too large to build.
    #[track_caller]
    pub fn instance_where<E: Events>(
        &self,
        size: usize,
        mut condition: impl FnMut(&Design<E>) -> bool,
    ) -> Result<Design<E>, NoDesign> {
        let failure = |why: &dyn fmt::Display| NoDesign(format!("`{}`: {why}", self.task.name));
        let grammar = self.grammar().map_err(|error| failure(&error))?;
        for instance in grammar.instances_of_size(size) {
            let design = Design::new(instance.map_err(|error| failure(&error))?);
            if condition(&design) {
                return Ok(design);
            }
        }
        let rest = match (grammar.least_size_from(size), grammar.greatest_size()) {
            (Ok(Some(next)), _) if next == size => " and meets the condition".to_owned(),
            (Ok(Some(next)), _) => format!("; the next size is {next}"),
            (Ok(None), Some(greatest)) => format!("; the largest size is {greatest}"),
            _ => String::new(),
        };
        Err(failure(&format_args!("no instance has size {size}{rest}")))
    }
}
