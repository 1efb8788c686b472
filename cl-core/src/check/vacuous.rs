//! Warnings for patterns that no instance could match, whatever its interactions do.

use rustc_hash::FxHashSet;

use super::names::{Meaning, Names};
use super::spec::Spec;

use crate::grammar::Grammar;
use crate::syntax::ast::{Atom, Bad, Name};
use crate::system::{
    Check, ComponentTypeId, Condition, InteractionTypeId, LocalSet, Property, System, Warning,
};

/// What the instances of one sentence can contain.
#[derive(Clone, Default)]
pub(super) struct Contents {
    /// By type, the local states that some start could lead to.
    locals: Vec<LocalSet>,
    interactions: FxHashSet<InteractionTypeId>,
}

impl Contents {
    pub fn of(grammar: &Grammar) -> Self {
        let atoms = grammar.bodies().iter().flat_map(|body| &body.interactions);
        Self { locals: grammar.reachable(), interactions: atoms.map(|atom| atom.ty).collect() }
    }

    /// Why nothing can match what the check calls bad, if that is so.
    fn lack<'a>(
        &self,
        written: &'a Bad,
        check: &Check,
        names: &Names,
    ) -> Option<(&'a Name, String)> {
        match (written, &check.property) {
            (Bad::DeadlockOf(atom), Property::DeadlockOf(filter)) => {
                self.no_component(atom, filter.ty, &filter.locals)
            }
            (Bad::Pattern(written), Property::Pattern(pattern)) => {
                let mut components = pattern.components.iter();
                let atoms =
                    written.formula.atoms.iter().find_map(|atom| match names.items[&atom.name] {
                        Meaning::Component(ty) => {
                            self.no_component(atom, ty, &components.next()?.locals)
                        }
                        Meaning::Interaction(ty) if !self.interactions.contains(&ty) => {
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
        &self,
        atom: &'a Atom,
        ty: ComponentTypeId,
        locals: &LocalSet,
    ) -> Option<(&'a Name, String)> {
        let (reachable, name) = (&self.locals[ty.index()], &atom.name);
        match &atom.condition {
            _ if reachable.is_empty() => absent(atom),
            _ if reachable.meets(locals) => None,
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
}

fn absent(atom: &Atom) -> Option<(&Name, String)> {
    Some((&atom.name, format!("no instance has any {}", atom.name)))
}

fn no_start<'a>(component: &str, states: impl Iterator<Item = &'a str>) -> String {
    format!("no start of `{component}` can lead to `{}`", Vec::from_iter(states).join("` or `"))
}

pub(super) fn warn(
    spec: &Spec,
    names: &Names,
    system: &System,
    contents: &[Contents],
) -> Vec<Warning> {
    let checks = spec.checks.iter().zip(system.checks()).zip(contents);
    let warnings = checks.filter_map(|((check, resolved), contents)| {
        let (at, reason) = contents.lack(&check.bad, resolved, names)?;
        let warning = Warning::new(at, format!("{} is vacuous: {reason}", check.name));
        Some(Warning { check: Some(check.name.text.clone()), ..warning })
    });
    warnings.collect()
}
