//! Warnings for patterns that no instance could match, whatever its interactions do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Spec;
use super::names::{Meaning, Names};
use crate::grammar::Grammar;
use crate::syntax::ast::{Atom, Name};
use crate::system::{ComponentTypeId, InteractionTypeId, StateSet, Warning};

/// What the instances of one sentence can contain.
#[derive(Clone, Default)]
pub(super) struct Contents {
    /// The states that some start could lead to.
    states: FxHashMap<ComponentTypeId, StateSet>,
    interactions: FxHashSet<InteractionTypeId>,
}

impl Contents {
    pub fn of(grammar: &Grammar) -> Self {
        let mut contents = Self::default();
        for body in grammar.bodies() {
            contents.interactions.extend(body.interactions.iter().map(|atom| atom.ty));
            for atom in &body.components {
                let states = contents.states.entry(atom.ty).or_default();
                *states = *states | atom.states;
            }
        }
        for (&ty, states) in &mut contents.states {
            *states = grammar.system()[ty].reachable_from(*states);
        }
        contents
    }

    /// Why nothing can match the atom, if that is so.
    fn lack<'a>(&self, atom: &'a Atom, names: &Names) -> Option<(&'a Name, String)> {
        let absent = || Some((&atom.name, format!("no instance has any {}", atom.name)));
        let ty = match names.items[&atom.name] {
            Meaning::Component(ty) => ty,
            Meaning::Interaction(ty) if !self.interactions.contains(&ty) => return absent(),
            _ => return None,
        };
        let Some(reachable) = self.states.get(&ty) else { return absent() };
        if atom.states.iter().any(|state| reachable.contains(names.states[ty.index()][state])) {
            return None;
        }
        let states = atom.states.iter().map(|state| state.text.as_str());
        Some((atom.states.first()?, no_start(&atom.name.text, states)))
    }
}

fn no_start<'a>(component: &str, states: impl Iterator<Item = &'a str>) -> String {
    format!("no start of `{component}` can lead to `{}`", Vec::from_iter(states).join("` or `"))
}

pub(super) fn warn(spec: &Spec, names: &Names, contents: &[Contents]) -> Vec<Warning> {
    let warnings = spec.checks.iter().zip(contents).filter_map(|(check, contents)| {
        let atoms = &check.pattern.as_ref()?.atoms;
        let (at, reason) = atoms.iter().find_map(|atom| contents.lack(atom, names))?;
        let warning = Warning::new(at, format!("{} is vacuous: {reason}", check.name));
        Some(Warning { check: Some(check.name.text.clone()), ..warning })
    });
    warnings.collect()
}
