//! Queries and counterexamples in the types that `cl!` generates.

use std::fmt::Debug;
use std::marker::PhantomData;

use cl_core::check::warn_if_vacuous;
use cl_core::instance::{Instance, Shift, Transition};
use cl_core::limits;
use cl_core::system::{
    Check, ComponentTypeId, Formula, PredicateId, Property, StateId, StateSet, System,
};

use crate::query::Query;
use crate::report::Counterexample;

/// The type that stands for one `cl!` block. The macro implements it.
pub trait Spec: 'static {
    /// The block's checked system.
    fn system() -> &'static System;
}

/// The enum of one component type's states. The macro implements it.
pub trait State: Copy + Debug + Eq + 'static {
    /// The block that declares the component.
    type Spec: Spec;
    /// The enum of the component's ports.
    type Port: Copy + Debug + Eq + 'static;

    /// The component type.
    const TYPE: ComponentTypeId;
    /// Every state, by [`StateId`].
    const ALL: &'static [Self];
    /// Every port, by [`PortId`](cl_core::system::PortId).
    const PORTS: &'static [Self::Port];

    /// Its position in [`ALL`](Self::ALL).
    fn id(self) -> StateId;

    /// Its name, as the spec writes it.
    fn name(self) -> &'static str {
        &Self::Spec::system()[Self::TYPE].states[self.id().index()]
    }

    /// Reads a marking: the state of each component of this type, in the instance's order.
    ///
    /// # Panics
    ///
    /// If the instance belongs to another system.
    #[track_caller]
    fn read(instance: &Instance, marking: &[StateId]) -> Vec<Self> {
        assert_same_system::<Self>(instance);
        let states = instance.components().iter().zip(marking);
        let of_type = states.filter(|(component, _)| component.ty == Self::TYPE);
        of_type.map(|(_, state)| Self::ALL[state.index()]).collect()
    }
}

#[track_caller]
fn assert_same_system<T: State>(instance: &Instance) {
    let name = std::any::type_name::<T>();
    assert!(instance.system() == T::Spec::system(), "`{name}` belongs to another system");
}

/// What one component of a pattern may be in: a state, or an array of states of one type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a state of this system",
    label = "expected a state from the same `cl!` block, or an array of them"
)]
pub trait States<S> {
    /// The component type, and the states, of which there is at least one.
    #[doc(hidden)]
    fn resolve(self) -> (ComponentTypeId, StateSet);
}

#[diagnostic::do_not_recommend]
impl<S, T: State<Spec = S>> States<S> for T {
    fn resolve(self) -> (ComponentTypeId, StateSet) {
        [self].resolve()
    }
}

#[diagnostic::do_not_recommend]
impl<S, T: State<Spec = S>, const N: usize> States<S> for [T; N] {
    fn resolve(self) -> (ComponentTypeId, StateSet) {
        const { assert!(N > 0, "with no states the check would be vacuous") }
        (T::TYPE, self.into_iter().map(T::id).collect())
    }
}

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
    pub fn never_deadlock(&self) -> Query {
        self.query(Property::Deadlock)
    }

    /// Asks that no component is ever in this state, or in one of these.
    /// [`and`](Query::and) adds further components.
    #[track_caller]
    pub fn never(&self, states: impl States<S>) -> Query<Pattern<S>> {
        self.query(Property::Pattern(Default::default())).and(states)
    }

    fn query<K>(&self, property: Property) -> Query<K> {
        let system = S::system();
        let mut name = system[self.predicate].name.clone();
        if !self.indices.is_empty() {
            let indices: Vec<_> = self.indices.iter().map(u32::to_string).collect();
            name = format!("{name}<{}>", indices.join(", "));
        }
        let sentence = Formula::call(self.predicate, &self.indices);
        Query::new(system, Check::to_prove(name, sentence, property))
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
        let (ty, states) = states.resolve();
        let var = pattern.add_component(ty, self.task.system[ty].locals_in(states));
        pattern.components[var.index()].states = states;
        if let Ok(grammar) = self.grammar() {
            let caller = std::panic::Location::caller();
            self.task.system = warn_if_vacuous(&grammar, &self.task.name, (ty, states), caller);
        }
        self
    }
}

/// What one component did in one step of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moved<T: State> {
    /// The step, as a position in [`Counterexample::steps`].
    pub step: usize,
    /// The component, as a position in [`Instance::components`].
    pub component: usize,
    /// The state that it left.
    pub from: T,
    /// The port that it moved on, or `None` for an internal step.
    pub port: Option<T::Port>,
    /// The state that it entered.
    pub to: T,
}

/// Reading back in the generated types. Each of these panics if `T` belongs to another system.
impl Counterexample {
    /// The state in which each component of one type starts.
    #[track_caller]
    pub fn start_of<T: State>(&self) -> Vec<T> {
        T::read(self.instance(), self.start())
    }

    /// The state in which each component of one type ends.
    #[track_caller]
    pub fn end_of<T: State>(&self) -> Vec<T> {
        T::read(self.instance(), &self.end())
    }

    /// What the components of one type do along the trace.
    #[track_caller]
    pub fn moves_of<T: State>(&self) -> Vec<Moved<T>> {
        assert_same_system::<T>(self.instance());
        let steps = self.steps().iter().enumerate();
        steps.flat_map(|(step, transition)| moves(self.instance(), step, transition)).collect()
    }
}

fn moves<T: State>(
    instance: &Instance,
    step: usize,
    transition: &Transition,
) -> impl Iterator<Item = Moved<T>> {
    let interaction = transition.interaction.map(|at| instance.interactions()[at].ty);
    let shifts = transition.shifts.iter().enumerate();
    shifts.filter(|(_, shift)| instance.components()[shift.component].ty == T::TYPE).map(
        move |(at, &Shift { component, from, to })| Moved {
            step,
            component,
            from: T::ALL[from.index()],
            port: interaction.map(|ty| T::PORTS[instance.system()[ty].ports[at].1.index()]),
            to: T::ALL[to.index()],
        },
    )
}
