//! The queries that a predicate's handle puts together.

use std::marker::PhantomData;

use cl_core::diagnostic::Location;
use cl_core::limits;
use cl_core::system::{self, Check, Filter, Formula, PredicateId, Property};

use super::builder::DesignBuilder;
use super::design::Design;
use super::errors::NoDesign;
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

    /// Begins to choose an instance by its counts.
    pub fn design(&self) -> DesignBuilder<S::Event> {
        self.never_deadlock().design()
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
        let pattern = self.pattern();
        let limit = limits::PATTERN_ATOMS;
        assert!(pattern.components.len() < limit, "a pattern has at most {limit} atoms");
        let Filter { ty, locals } = states.resolve();
        pattern.add_component(ty, locals);
        self.task.callers.push(std::panic::Location::caller());
        self
    }

    /// Adds an `all` atom to the pattern: every component of this type that the pattern does not
    /// otherwise match is in this state, or in one of these.
    pub fn and_all(mut self, states: impl States<S>) -> Self {
        let (rest, filter) = (&mut self.pattern().rest, states.resolve());
        match rest.iter_mut().find(|other| other.ty == filter.ty) {
            Some(other) => other.locals = &other.locals & &filter.locals,
            None => rest.push(filter),
        }
        self
    }

    /// Asks `never forever` of the pattern instead: that on no fair run do the same components
    /// match it from some point on.
    pub fn forever(mut self) -> Query {
        let pattern = std::mem::take(self.pattern());
        self.asking(Property::Forever(pattern))
    }

    /// Asks `never starvation of … until …` instead: that on every fair run, a component that is in
    /// the state given to `never` is then or later in this state, or in one of these.
    ///
    /// # Panics
    ///
    /// If the pattern has more than that one component, or if these states are of another type.
    #[track_caller]
    pub fn starving_until(mut self, states: impl States<S>) -> Query {
        let (pattern, until) = (self.pattern(), states.resolve());
        let ([waiter], []) = (&pattern.components[..], &pattern.rest[..]) else {
            panic!("starvation is of one component, so `starving_until` cannot follow an `and`")
        };
        let [waits, ends] = [waiter.ty, until.ty].map(|ty| &S::system()[ty].name);
        assert!(waiter.ty == until.ty, "a `{waits}` cannot wait until it is a `{ends}`");
        let of = Filter { ty: waiter.ty, locals: waiter.locals.clone() };
        self.asking(Property::Starvation { of, until: until.locals })
    }

    fn pattern(&mut self) -> &mut system::Pattern {
        let Property::Pattern(pattern) = &mut self.task.property else {
            unreachable!("only `never` makes a query with this marker")
        };
        pattern
    }

    fn asking(mut self, property: Property) -> Query {
        self.task.property = property;
        Query { task: self.task, kind: PhantomData }
    }
}
