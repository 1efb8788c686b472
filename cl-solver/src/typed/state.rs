//! The traits of a generated system and of its components.

use std::fmt::Debug;
use std::marker::PhantomData;
use std::slice;

use cl_core::instance::Instance;
use cl_core::system::{ComponentType, ComponentTypeId, LocalId, LocalMove, StateId, System};

use super::encoding::{Numbers, tagged, values};

/// The type that stands for one `cl!` block. The macro implements it.
pub trait Spec: 'static {
    /// Whether the block was compiled for `cargo test`.
    #[doc(hidden)]
    const IN_TEST: bool = false;
    /// The file or the module that its warnings are about.
    #[doc(hidden)]
    const ORIGIN: &'static str = "";

    /// The block's checked system.
    fn system() -> &'static System;
}

/// The enum of the states of a component type that has no variables. The macro implements it.
pub trait State: Copy + Debug + Eq + 'static {
    /// The block that declares the component.
    type Spec: Spec;
    /// The enum of the component's ports.
    type Port: Copy + Debug + Eq + 'static;

    /// The component type.
    const TYPE: ComponentTypeId;
    /// Every state, by [`StateId`].
    const ALL: &'static [Self];
    /// Every port, by [`PortId`](cl_core::system::PortId). One that carries values has the least
    /// of each type.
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
        assert_same_spec::<Self::Spec, Self>(instance.system());
        let states = instance.components().iter().zip(marking);
        let of_type = states.filter(|(component, _)| component.ty == Self::TYPE);
        of_type.map(|(_, state)| Self::ALL[state.index()]).collect()
    }

    /// A port, from its position and its values.
    #[doc(hidden)]
    fn port_with_values(numbers: &[usize]) -> Self::Port {
        Self::PORTS[numbers[0]]
    }
}

/// The type that `cl!` generates for a component: a [`State`], or a struct if it has variables.
pub trait LocalState: Copy + Debug + Eq + 'static {
    /// The block that declares the component.
    type Spec: Spec;
    /// The enum of the component's ports.
    type Port: Copy + Debug + Eq + 'static;

    /// The component type.
    const COMPONENT_TYPE: ComponentTypeId;

    /// The position of its state, and then the values of its variables. A `with` changes ranges
    /// and so the numbering of local states, but not these.
    #[doc(hidden)]
    fn to_numbers(self) -> Numbers;

    #[doc(hidden)]
    fn from_numbers(numbers: &[usize]) -> Self;

    #[doc(hidden)]
    fn port_from_numbers(numbers: &[usize]) -> Self::Port;
}

#[diagnostic::do_not_recommend]
impl<T: State> LocalState for T {
    type Spec = <T as State>::Spec;
    type Port = <T as State>::Port;

    const COMPONENT_TYPE: ComponentTypeId = T::TYPE;

    fn to_numbers(self) -> Numbers {
        tagged(self.id().index(), [])
    }

    fn from_numbers(numbers: &[usize]) -> Self {
        T::ALL[numbers[0]]
    }

    fn port_from_numbers(numbers: &[usize]) -> <T as State>::Port {
        T::port_with_values(numbers)
    }
}

/// The local states that one move can lead to. A component's method `step` gives it.
#[derive(Clone, Debug)]
#[must_use = "`step` changes nothing, and only lists where a move can lead"]
pub struct Successors<T> {
    moves: slice::Iter<'static, LocalMove>,
    component: PhantomData<fn() -> T>,
}

impl<T> Successors<T> {
    pub(super) fn new(moves: &'static [LocalMove]) -> Self {
        Self { moves: moves.iter(), component: PhantomData }
    }
}

impl<T: LocalState> Iterator for Successors<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.moves.next().map(|m| value_of(declared::<T>(), m.to))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.moves.size_hint()
    }
}

impl<T: LocalState> ExactSizeIterator for Successors<T> {}

/// The component type, with the declared constants.
pub(super) fn declared<T: LocalState>() -> &'static ComponentType {
    &T::Spec::system()[T::COMPONENT_TYPE]
}

/// The Rust value of a local state of `ty`. That is `T`'s component type, perhaps with other
/// constants than the declared ones.
pub(super) fn value_of<T: LocalState>(ty: &ComponentType, local: LocalId) -> T {
    T::from_numbers(&tagged(ty.state_of(local).index(), ty.values_of(local)))
}

/// The local state of a value with the declared constants, unless a field is out of its range.
pub(super) fn local_of<T: LocalState>(value: T) -> Option<LocalId> {
    let numbers = value.to_numbers();
    declared::<T>().local(StateId::new(numbers[0]), &values(&numbers[1..]))
}

/// Panics, naming `T`, unless the system is that of `S` with any constants.
#[track_caller]
pub(super) fn assert_same_spec<S: Spec, T>(system: &System) {
    let name = std::any::type_name::<T>();
    assert!(system.is_same_spec(S::system()), "`{name}` belongs to another system");
}
