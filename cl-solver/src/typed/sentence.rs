//! The queries that a predicate's handle puts together.

use std::marker::PhantomData;

use cl_core::diagnostic::Location;
use cl_core::limits;
use cl_core::system::{Check, Filter, Formula, PredicateId, Property};

use super::design::{Design, NoDesign};
use super::event::HasEvents;
use super::state::{LocalState, Spec, declared};
use super::states::States;
use crate::query::Query;

/// A predicate without parameters, at particular indices: a family of instances to ask about.
#[derive(Debug)]
pub struct Sentence<S> {
    predicate: PredicateId,
    indices: Vec<u32>,
    spec: PhantomData<fn() -> S>,
}

impl<S> Clone for Sentence<S> {
    fn clone(&self) -> Self {
        Self { indices: self.indices.clone(), ..*self }
    }
}

impl<S: Spec> Sentence<S> {
    /// The predicate must take this many indices, and no parameters.
    #[doc(hidden)]
    pub fn new(predicate: usize, indices: &[u32]) -> Self {
        Self { predicate: PredicateId::new(predicate), indices: indices.into(), spec: PhantomData }
    }

    /// Asks that no instance can deadlock.
    #[track_caller]
    pub fn never_deadlock(&self) -> Query {
        self.query(Property::Deadlock)
    }

    /// Asks that no component of the type `T` is ever frozen, unless it is final.
    #[track_caller]
    pub fn never_deadlock_of<T: LocalState<Spec = S>>(&self) -> Query {
        let locals = declared::<T>().behaviour.all();
        self.query(Property::DeadlockOf(Filter { ty: T::COMPONENT_TYPE, locals }))
    }

    /// Asks that no component is ever in this state, or in one of these.
    /// [`and`](Query::and) adds further components.
    #[track_caller]
    pub fn never(&self, states: impl States<S>) -> Query<Pattern<S>> {
        self.query(Property::Pattern(Default::default())).and(states)
    }

    #[track_caller]
    fn query<K>(&self, property: Property) -> Query<K> {
        let system = S::system();
        let mut name = system[self.predicate].name.clone();
        if !self.indices.is_empty() {
            let indices: Vec<_> = self.indices.iter().map(u32::to_string).collect();
            name = format!("{name}<{}>", indices.join(", "));
        }
        let sentence = Formula::call(self.predicate, &self.indices);
        let mut query = Query::new(system, Check::to_prove(name, sentence, property));
        let caller = std::panic::Location::caller();
        query.task.location =
            Location::of_character(caller.line() as usize, caller.column() as usize);
        (query.task.show_warnings, query.task.origin) = (S::IN_TEST, caller.file());
        query
    }
}

impl<S: HasEvents> Sentence<S> {
    /// The first instance with exactly `size` components.
    ///
    /// # Errors
    ///
    /// If there is none, or it is too large to build.
    pub fn instance(&self, size: usize) -> Result<Design<S::Event>, NoDesign> {
        self.never_deadlock().instance(size)
    }

    /// The first instance with exactly `size` components that meets a condition.
    ///
    /// # Errors
    ///
    /// If there is none, or it is too large to build.
    pub fn instance_where(
        &self,
        size: usize,
        condition: impl FnMut(&Design<S::Event>) -> bool,
    ) -> Result<Design<S::Event>, NoDesign> {
        self.never_deadlock().instance_where(size, condition)
    }
}

/// Marks a [`Query`] whose pattern can grow by states of the system `S`.
#[derive(Debug)]
pub struct Pattern<S>(PhantomData<fn() -> S>);

impl<S: Spec> Query<Pattern<S>> {
    /// Adds another component to the pattern, in this state or in one of these.
    ///
    /// # Panics
    ///
    /// If the pattern passes the limit of 64 atoms.
    #[track_caller]
    pub fn and(mut self, states: impl States<S>) -> Self {
        let Property::Pattern(pattern) = &mut self.task.property else {
            unreachable!("only `never` makes a query with this marker")
        };
        let limit = limits::PATTERN_ATOMS;
        assert!(pattern.components.len() < limit, "a pattern has at most {limit} atoms");
        let Filter { ty, locals } = states.resolve();
        pattern.add_component(ty, locals);
        self.task.callers.push(std::panic::Location::caller());
        self
    }
}
