//! What the code that `cl!` generates calls, so that it can stay short.

use std::fmt::{self, Formatter};

pub use cl_core::system::Filter;
use cl_core::system::{ComponentTypeId, LabelId, PortId, StateId, StateSet, System};

pub use super::encoding::{Coded, Numbers};
use super::encoding::{numbers, values};
pub use super::event::HasEvents;
use super::event::{Events, action_of};
use super::state::{LocalState, Spec, Successors, declared, local_of};
use crate::monitor::text;
use crate::query::Query;
use crate::terminal::show_warnings;

/// The system that the macro embedded. A test shows its warnings.
pub fn load<S: Spec>(bytes: &[u8]) -> System {
    let system = System::from_embedded(bytes);
    if S::IN_TEST {
        show_warnings(S::ORIGIN, system.warnings().iter());
    }
    system
}

/// The query of the check with this name.
pub fn query_of<S: Spec>(name: &str) -> Query {
    let mut query = Query::of_check(S::system(), name).expect("the system has this check");
    (query.task.show_warnings, query.task.origin) = (S::IN_TEST, S::ORIGIN);
    query
}

/// The local states that a port, or an internal step, can lead to.
pub fn step<T: LocalState<Port: Coded>>(from: T, port: Option<T::Port>) -> Successors<T> {
    let ty = declared::<T>();
    let label = port.map(numbers).map_or(LabelId::INTERNAL, |numbers| {
        ty.behaviour.label(PortId::new(numbers[0]), &values(&numbers[1..]))
    });
    let moves = local_of(from).map_or(&[][..], |from| ty.behaviour.moves_from(label, from));
    Successors::new(moves)
}

/// One state of a component, with any values of its variables.
pub fn in_state<T: LocalState>(state: usize) -> Filter {
    let locals = declared::<T>().locals_in(StateSet::from_iter([StateId::new(state)]));
    Filter { ty: T::COMPONENT_TYPE, locals }
}

/// `Display` for a component.
pub fn show_local_state<T: LocalState>(value: T, f: &mut Formatter<'_>) -> fmt::Result {
    let numbers = value.to_numbers();
    let (state, values) = (StateId::new(numbers[0]), values(&numbers[1..]));
    f.pad(&text::local_state(T::Spec::system(), declared::<T>(), state, &values))
}

/// `Display` for a port of the component type at this position.
pub fn show_port<S: Spec>(ty: usize, port: impl Coded, f: &mut Formatter<'_>) -> fmt::Result {
    let (ty, numbers) = (ComponentTypeId::new(ty), numbers(port));
    f.pad(&S::system().port_text(ty, PortId::new(numbers[0]), &values(&numbers[1..])))
}

/// `Display` for an event.
pub fn show_event<E: Events>(event: E, f: &mut Formatter<'_>) -> fmt::Result {
    f.pad(&text::action(E::Spec::system(), &action_of(event)))
}
