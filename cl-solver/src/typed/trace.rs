//! A counterexample in the generated types.

use cl_core::instance::{Instance, LocalShift, Step};
use cl_core::system::LocalId;

use super::design::Design;
use super::encoding::tagged;
use super::event::{Events, event_of};
use super::state::{LocalState, assert_same_spec, value_of};
use crate::monitor::Action;
use crate::report::Counterexample;

/// What one component did in one step of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moved<T: LocalState> {
    /// The step, as a position in [`Counterexample::steps`].
    pub step: usize,
    /// The component, as a position in [`Instance::components`].
    pub component: usize,
    /// The local state that it left.
    pub from: T,
    /// The port that it moved on, or `None` for an internal step.
    pub port: Option<T::Port>,
    /// The local state that it entered.
    pub to: T,
}

/// Reading back in the generated types. Each of these panics if its type belongs to another system.
impl Counterexample {
    /// The local state in which each component of one type starts.
    #[track_caller]
    pub fn start_of<T: LocalState>(&self) -> Vec<T> {
        read(self.instance(), self.local_start())
    }

    /// The local state in which each component of one type ends.
    #[track_caller]
    pub fn end_of<T: LocalState>(&self) -> Vec<T> {
        read(self.instance(), &self.local_end())
    }

    /// What the components of one type do along the trace.
    #[track_caller]
    pub fn moves_of<T: LocalState>(&self) -> Vec<Moved<T>> {
        assert_same_spec::<T::Spec, T>(self.instance().system());
        let steps = self.local_steps().iter().enumerate();
        steps.flat_map(|(at, step)| moves(self.instance(), at, step)).collect()
    }

    /// The events of the trace. Internal steps have none.
    #[track_caller]
    pub fn events<E: Events>(&self) -> Vec<E> {
        assert_same_spec::<E::Spec, E>(self.instance().system());
        let actions = self.local_steps().iter().filter_map(|s| Action::of_step(self.instance(), s));
        actions.map(|action| event_of(&action)).collect()
    }

    /// The instance that goes wrong, whose ids the [`events`](Self::events) name.
    #[track_caller]
    pub fn design<E: Events>(&self) -> Design<E> {
        Design::new(self.instance().clone())
    }
}

#[track_caller]
fn read<T: LocalState>(instance: &Instance, marking: &[LocalId]) -> Vec<T> {
    assert_same_spec::<T::Spec, T>(instance.system());
    let locals = instance.components().iter().zip(marking);
    let of_type = locals.filter(|(component, _)| component.ty == T::COMPONENT_TYPE);
    of_type.map(|(component, &local)| value_of(&instance.system()[component.ty], local)).collect()
}

fn moves<T: LocalState>(
    instance: &Instance,
    at: usize,
    step: &Step,
) -> impl Iterator<Item = Moved<T>> {
    let system = instance.system();
    let ty = &system[T::COMPONENT_TYPE];
    let port = move |part: usize| {
        let interaction = &system[instance.interactions()[step.interaction?].ty];
        let (part, case) = (&interaction.parts[part], &interaction.cases[step.case]);
        let values = part.values.iter().map(|&value| case.values[value]);
        Some(T::port_from_numbers(&tagged(part.port.index(), values)))
    };
    let is_ours =
        |shift: &&LocalShift| instance.components()[shift.component].ty == T::COMPONENT_TYPE;
    step.shifts.iter().filter(is_ours).map(move |&LocalShift { component, part, from, to }| Moved {
        step: at,
        component,
        from: value_of(ty, from),
        port: port(part),
        to: value_of(ty, to),
    })
}
