//! Typed ids of components, and the events that name them.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Display};
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use cl_core::system::InteractionTypeId;

use super::encoding::{Coded, Numbers, numbers, values};
use super::state::{LocalState, Spec};
use crate::monitor::{Action, text};

/// The enum of a system's events, with a variant for each interaction. The macro implements it.
pub trait Events: Coded + Debug + Display + Eq + Hash + Send + Sync + 'static {
    /// The block that declares the interactions.
    type Spec: Spec;
}

/// A system with its [`Events`]. The macro implements it.
pub trait HasEvents: Spec {
    /// The enum of its events.
    type Event: Events<Spec = Self>;
}

/// A component of the type `T` in a [`Design`](crate::run::Design). It displays as `Client#2`.
pub struct Id<T> {
    index: usize,
    component: PhantomData<fn() -> T>,
}

impl<T> Id<T> {
    pub(super) fn new(index: usize) -> Self {
        Self { index, component: PhantomData }
    }

    /// Its position among all components of the instance, which is the number that reports show.
    pub fn index(self) -> usize {
        self.index
    }
}

// A derive would ask each of these of `T` too.
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<T> Eq for Id<T> {}

impl<T> PartialOrd for Id<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Id<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.index.cmp(&other.index)
    }
}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.index.hash(hasher);
    }
}

impl<T: LocalState> Display for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::component(T::Spec::system(), T::COMPONENT_TYPE, self.index))
    }
}

impl<T: LocalState> Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// The number for an `any ready` part that nobody takes.
const NOBODY: usize = usize::MAX;

fn somebody(number: usize) -> Option<usize> {
    (number != NOBODY).then_some(number)
}

impl<T> Coded for Id<T> {
    fn encode(self, numbers: &mut Numbers) {
        self.index.encode(numbers);
    }

    fn decode(numbers: &mut &[usize]) -> Self {
        Self::new(usize::decode(numbers))
    }
}

impl<T> Coded for Option<Id<T>> {
    fn encode(self, numbers: &mut Numbers) {
        self.map_or(NOBODY, Id::index).encode(numbers);
    }

    fn decode(numbers: &mut &[usize]) -> Self {
        somebody(usize::decode(numbers)).map(Id::new)
    }
}

pub(super) fn action_of<E: Events>(event: E) -> Action {
    let numbers = numbers(event);
    let ty = InteractionTypeId::new(numbers[0]);
    let (ids, rest) = numbers.split_at(numbers.len() - E::Spec::system()[ty].values.len());
    Action {
        ty,
        components: ids[1..].iter().copied().map(somebody).collect(),
        values: values(rest),
    }
}

pub(super) fn event_of<E: Events>(action: &Action) -> E {
    let mut numbers = Numbers::from_slice(&[action.ty.index()]);
    numbers.extend(action.components.iter().map(|chosen| chosen.unwrap_or(NOBODY)));
    numbers.extend(action.values.iter().copied().map(usize::from));
    E::decode(&mut &numbers[..])
}
