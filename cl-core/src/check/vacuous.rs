//! Warnings for patterns that no instance could match, whatever its interactions do.

use super::contents::Contents;
use super::names::{Meaning, Names};
use crate::syntax::ast::{Atom, Bad, Name};
use crate::system::{Check, ComponentTypeId, Condition, LocalSet, Property};

/// Why nothing can match what the check calls bad, if that is so.
pub(super) fn lack<'a>(
    contents: &Contents,
    written: &'a Bad,
    check: &Check,
    names: &Names,
) -> Option<(&'a Name, String)> {
    match (written, &check.property) {
        (Bad::DeadlockOf(atom), Property::DeadlockOf(filter)) => {
            no_component(contents, atom, filter.ty, &filter.locals)
        }
        (Bad::Pattern(written), Property::Pattern(pattern)) => {
            let mut components = pattern.components.iter();
            let atoms =
                written.formula.atoms.iter().find_map(|atom| match names.items[&atom.name] {
                    Meaning::Component(ty) => {
                        no_component(contents, atom, ty, &components.next()?.locals)
                    }
                    Meaning::Interaction(ty) if !contents.interactions.contains(&ty) => {
                        absent(atom)
                    }
                    _ => None,
                });
            let first = written
                .formula
                .atoms
                .first()
                .filter(|_| pattern.condition == Condition::Any(Vec::new()));
            atoms.or(first.map(|atom| (&atom.name, "its `if` never holds".to_owned())))
        }
        _ => None,
    }
}

fn no_component<'a>(
    contents: &Contents,
    atom: &'a Atom,
    ty: ComponentTypeId,
    locals: &LocalSet,
) -> Option<(&'a Name, String)> {
    let Some((_, reach)) = contents.types.get(&ty) else { return absent(atom) };
    let name = &atom.name;
    match &atom.condition {
        _ if reach.locals.meets(locals) => None,
        Some(condition) if locals.is_empty() => {
            Some((name, format!("no local state of {name} satisfies `{condition}`")))
        }
        Some(condition) => {
            Some((name, format!("no start of {name} can lead to a match with `{condition}`")))
        }
        None => Some((
            atom.states.first()?,
            no_start(&name.text, atom.states.iter().map(|state| state.text.as_str())),
        )),
    }
}

fn absent(atom: &Atom) -> Option<(&Name, String)> {
    Some((&atom.name, format!("no instance has any {}", atom.name)))
}

fn no_start<'a>(component: &str, states: impl Iterator<Item = &'a str>) -> String {
    format!("no start of `{component}` can lead to `{}`", Vec::from_iter(states).join("` or `"))
}
