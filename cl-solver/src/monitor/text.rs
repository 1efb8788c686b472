//! Components, local states and events in the spec's words.

use cl_core::system::{ComponentType, ComponentTypeId, StateId, System};

use super::action::{Action, chosen_parts};

/// `Client#2`.
pub fn component(system: &System, ty: ComponentTypeId, position: usize) -> String {
    format!("{}#{position}", system[ty].name)
}

/// What [`System::local_text`] gives, for values that may be in the ranges of any `with`.
pub fn local_state(system: &System, ty: &ComponentType, state: StateId, values: &[u16]) -> String {
    let state = Some(&ty.states[state.index()]).filter(|&name| name != "_" || values.is_empty());
    let fields = ty.fields.iter().zip(values).map(|(field, &value)| {
        format!("{} = {}", field.name, system.value(field.domain.kind, value))
    });
    Vec::from_iter(state.cloned().into_iter().chain(fields)).join(", ")
}

/// `Send(Client#2, nobody, 3)`.
pub fn action(system: &System, action: &Action) -> String {
    let ty = &system[action.ty];
    let components = chosen_parts(ty).zip(&action.components).map(|((_, part), chosen)| {
        chosen.map_or_else(|| "nobody".to_owned(), |at| component(system, part.ty, at))
    });
    let values = ty.values.iter().zip(&action.values);
    let values = values.map(|(&(_, kind), &value)| system.value(kind, value).to_string());
    format!("{}({})", ty.name, Vec::from_iter(components.chain(values)).join(", "))
}
