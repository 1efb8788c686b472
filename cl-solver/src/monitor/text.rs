//! Components, local states and events in the spec's words, and events read back from those.

use cl_core::instance::Instance;
use cl_core::lower::{Slot, slots};
use cl_core::system::{
    ComponentType, ComponentTypeId, InteractionTypeId, Kind, LocalSet, StateId, System,
};

use super::action::Action;
use crate::tuning::monitor::SHOWN;

/// What stands in an empty slot.
const NOBODY: &str = "nobody";

/// `Client#2`.
pub fn component(system: &System, ty: ComponentTypeId, position: usize) -> String {
    format!("{}#{position}", system[ty].name)
}

/// `idle, n = 2`. Unlike [`System::local_text`], this takes values outside the declared ranges,
/// which a check's `with` may allow.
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
    let components = slots(ty).zip(&action.components).map(|(slot, chosen)| {
        chosen.map_or_else(|| NOBODY.to_owned(), |at| component(system, slot.ty, at))
    });
    let values = ty.values.iter().zip(&action.values);
    let values = values.map(|(&(_, kind), &value)| system.value(kind, value).to_string());
    format!("{}({})", ty.name, Vec::from_iter(components.chain(values)).join(", "))
}

/// `Client#2 (idle) or (waiting)`.
pub(super) fn component_in(instance: &Instance, component: usize, locals: &LocalSet) -> String {
    let ty = instance.components()[component].ty;
    let texts = locals.iter().map(|local| format!("({})", instance.system().local_text(ty, local)));
    format!("{} {}", instance.component_name(component), list(texts, locals.len(), " or "))
}

/// The first few of `count` items, and how many more there are.
pub(super) fn list(items: impl Iterator<Item = String>, count: usize, separator: &str) -> String {
    let rest = (count > SHOWN).then(|| format!("{} more", count - SHOWN));
    Vec::from_iter(items.take(SHOWN).chain(rest)).join(separator)
}

/// Reads what [`action`] wrote, with any spaces between its words, or says what is wrong with it.
pub fn parse_action(instance: &Instance, text: &str) -> Result<Action, String> {
    let (system, text) = (instance.system(), text.trim());
    let types = system.interaction_types();
    let (name, rest) = text.split_once('(').unwrap_or((text, ""));
    let Some(at) = types.iter().position(|ty| ty.name == name.trim_end()) else {
        let names = list(types.iter().map(|ty| format!("`{}`", ty.name)), types.len(), ", ");
        let known = if types.is_empty() { "none" } else { &names };
        return Err(format!("it does not begin with an interaction; the design has {known}"));
    };
    let ty = &types[at];
    let ids = slots(ty).map(|slot| format!("{}#_", system[slot.ty].name));
    let form = Vec::from_iter(ids.chain(ty.values.iter().map(|(name, _)| name.clone())));
    let words = rest.strip_suffix(')').map(|inner| Vec::from_iter(inner.split(',').map(str::trim)));
    let Some(words) = words.filter(|words| words.len() == form.len()) else {
        return Err(format!("expected the form `{}({})`", ty.name, form.join(", ")));
    };
    let (ids, values) = words.split_at(form.len() - ty.values.len());
    let components = slots(ty).zip(ids).map(|(slot, word)| parse_component(instance, slot, word));
    let values = ty.values.iter().zip(values).map(|(value, word)| parse_value(system, value, word));
    Ok(Action {
        ty: InteractionTypeId::new(at),
        components: components.collect::<Result<_, _>>()?,
        values: values.collect::<Result<_, _>>()?,
    })
}

fn parse_component(instance: &Instance, slot: Slot, word: &str) -> Result<Option<usize>, String> {
    if slot.may_be_empty && word == NOBODY {
        return Ok(None);
    }
    let name = &instance.system()[slot.ty].name;
    let number = word.split_once('#').filter(|(written, _)| written == name);
    let Some(position) = number.and_then(|(_, number)| number.parse::<usize>().ok()) else {
        let or = if slot.may_be_empty { format!(" or `{NOBODY}`") } else { String::new() };
        return Err(format!("expected `{name}#` with a number{or}, and found `{word}`"));
    };
    let is_of_type = |&at: &usize| instance.components().get(at).is_some_and(|c| c.ty == slot.ty);
    if is_of_type(&position) {
        return Ok(Some(position));
    }
    let all = Vec::from_iter((0..instance.size()).filter(is_of_type));
    let names = list(all.iter().map(|&at| instance.component_name(at)), all.len(), ", ");
    let known = if all.is_empty() { "none of that type" } else { &names };
    Err(format!("this instance has no {word}; it has {known}"))
}

fn parse_value(system: &System, (name, kind): &(String, Kind), word: &str) -> Result<u16, String> {
    let wrong = |wanted: &str| format!("`{name}` is {wanted}, and not `{word}`");
    let names = match *kind {
        Kind::Number => return word.parse().map_err(|_| wrong("a number from 0 to 65535")),
        Kind::Bool => &["false".to_owned(), "true".to_owned()][..],
        Kind::Enum(id) => &system.enums()[id.index()].values,
    };
    let found = names.iter().position(|value| value == word).map(|at| at as u16);
    found.ok_or_else(|| wrong(&list(names.iter().map(|n| format!("`{n}`")), names.len(), " or ")))
}
