//! Warnings for a pattern that Rust code puts together from a handle.

use std::panic;

use super::switches::Switches;
use crate::diagnostic::Location;
use crate::grammar::Grammar;
use crate::system::{ComponentAtom, Lint, Property, System, Warning};

/// The grammar's system, with a warning on the check for each component atom that no instance can
/// match. `callers` added those atoms, and are none for a check that a spec writes.
pub fn warn_if_vacuous(
    grammar: &Grammar,
    check: &str,
    property: &Property,
    callers: &[&panic::Location],
) -> System {
    let system = grammar.system();
    let (Property::Pattern(pattern) | Property::Forever(pattern), [_, ..]) = (property, callers)
    else {
        return system.clone();
    };
    let reachable = grammar.reachable();
    let atoms = pattern.components.iter().zip(callers);
    let (spec, switches) = (system.symbolic(), Switches::of_spec(system.symbolic()));
    let is_switched_off = |ComponentAtom { ty, locals, .. }: &ComponentAtom| {
        let states = spec[*ty].reachable_from(system[*ty].states_of(&reachable[ty.index()]));
        switches.affect_moves(spec, *ty) && !(states & system[*ty].states_of(locals)).is_empty()
    };
    let unmatched = atoms.filter(|(atom, _)| {
        !atom.locals.meets(&reachable[atom.ty.index()]) && !is_switched_off(atom)
    });
    let warnings = unmatched.map(|(atom, caller)| {
        let location = Location::of_character(caller.line() as usize, caller.column() as usize);
        let message = format!("`{check}` is vacuous: {}", reason(system, atom));
        Warning::of_check(Lint::Vacuous, check, location, message)
    });
    system.and_warnings(warnings)
}

fn reason(system: &System, ComponentAtom { ty, locals, .. }: &ComponentAtom) -> String {
    let name = &system[*ty].name;
    if locals.is_empty() {
        return format!("`{name}` has no such local state");
    }
    let wanted = match system[*ty].fields.is_empty() {
        true => Vec::from_iter(locals.iter().map(|l| system.local_text(*ty, l))).join("` or `"),
        false => system.filter_text(*ty, locals, &system[*ty].behaviour.all()),
    };
    format!("no start of `{name}` can lead to `{wanted:.200}`")
}
