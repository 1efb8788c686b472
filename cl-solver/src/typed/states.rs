//! What Rust code can give as one component of a pattern.

use std::marker::PhantomData;

use cl_core::system::{Filter, LocalSet};

use super::state::{LocalState, declared, local_of, value_of};

/// What one component of a pattern may be in: a local state, a state with any values of the
/// variables, the local states [`Matching`] a condition, or an array of these of one type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a state of this system",
    label = "expected a state from the same `cl!` block, or an array of them"
)]
pub trait States<S> {
    /// The component type and its local states, with the declared constants.
    #[doc(hidden)]
    fn resolve(self) -> Filter;
}

#[diagnostic::do_not_recommend]
impl<S, T: LocalState<Spec = S>> States<S> for T {
    fn resolve(self) -> Filter {
        Filter { ty: T::COMPONENT_TYPE, locals: local_of(self).into_iter().collect() }
    }
}

#[diagnostic::do_not_recommend]
impl<S, T: States<S>, const N: usize> States<S> for [T; N] {
    fn resolve(self) -> Filter {
        const { assert!(N > 0, "with no states the check would be vacuous") }
        let either = |a: Filter, b: Filter| Filter { locals: &a.locals | &b.locals, ..a };
        self.into_iter().map(T::resolve).reduce(either).expect("the array is not empty")
    }
}

/// The local states of a component that meet a condition: `Pool::matching(|pool| pool.free < 2)`.
#[derive(Clone, Debug)]
pub struct Matching<T> {
    locals: LocalSet,
    component: PhantomData<fn() -> T>,
}

impl<T: LocalState> Matching<T> {
    /// Asks the condition once of each local state.
    pub fn new(mut condition: impl FnMut(T) -> bool) -> Self {
        let ty = declared::<T>();
        let locals = ty.behaviour.all().iter().filter(|&l| condition(value_of(ty, l))).collect();
        Self { locals, component: PhantomData }
    }
}

#[diagnostic::do_not_recommend]
impl<S, T: LocalState<Spec = S>> States<S> for Matching<T> {
    fn resolve(self) -> Filter {
        Filter { ty: T::COMPONENT_TYPE, locals: self.locals }
    }
}
