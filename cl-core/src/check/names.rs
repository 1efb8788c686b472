//! Name tables, and the errors for a name that is missing or taken.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::diagnostic::{ErrorKind, Location};
use crate::fault::{Fault, Faults};
use crate::syntax::ast::Name;
use crate::system::{ComponentTypeId, InteractionTypeId, PortId, PredicateId, StateId};

/// Every name that is not a variable.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub items: Table<'a, Meaning>,
    /// By component type.
    pub states: Vec<Table<'a, StateId>>,
    /// By component type.
    pub ports: Vec<Table<'a, PortId>>,
}

/// What the name of an atom stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Component(ComponentTypeId),
    Interaction(InteractionTypeId),
    Predicate(PredicateId),
}

impl Meaning {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Component(_) => "a component",
            Self::Interaction(_) => "an interaction",
            Self::Predicate(_) => "a predicate",
        }
    }
}

/// One namespace, in the order of declaration.
pub(super) struct Table<'a, T> {
    entries: Vec<(&'a Name, T)>,
    positions: FxHashMap<&'a str, usize>,
}

impl<T> Default for Table<'_, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), positions: FxHashMap::default() }
    }
}

impl<'a, T: Copy> Table<'a, T> {
    pub fn declare(&mut self, name: &'a Name, value: T) -> Result<(), Fault> {
        match self.positions.entry(&name.text) {
            Entry::Vacant(entry) => {
                entry.insert(self.entries.len());
                self.entries.push((name, value));
                Ok(())
            }
            Entry::Occupied(entry) => {
                let mut both = [self.entries[*entry.get()].0.span, name.span];
                both.sort_by_key(|&span| Location::of_span(span));
                let message = format!("{name} is declared twice");
                Err(Fault::new(ErrorKind::DuplicateName, both[1], message)
                    .label(both[0], "first declared here"))
            }
        }
    }

    /// The value of the name, which `new` makes from the table's length if this is its first use.
    pub fn intern(&mut self, name: &'a Name, new: impl FnOnce(usize) -> T) -> T {
        let position = *self.positions.entry(&name.text).or_insert_with(|| {
            self.entries.push((name, new(self.entries.len())));
            self.entries.len() - 1
        });
        self.entries[position].1
    }

    /// The declaration and the value of a name.
    pub fn entry(&self, name: &Name) -> Option<(&'a Name, T)> {
        self.positions.get(name.text.as_str()).map(|&position| self.entries[position])
    }

    pub fn get(&self, name: &Name) -> Option<T> {
        self.get_text(&name.text)
    }

    pub fn get_text(&self, text: &str) -> Option<T> {
        self.positions.get(text).map(|&position| self.entries[position].1)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a Name> {
        self.entries.iter().map(|&(name, _)| name)
    }

    pub fn texts(&self) -> Vec<String> {
        self.names().map(|name| name.text.clone()).collect()
    }

    /// Looks a name up, or reports `missing` followed by the name.
    pub fn find(
        &self,
        name: &Name,
        missing: std::fmt::Arguments,
        faults: &mut Faults,
    ) -> Option<T> {
        let found = self.get(name);
        if found.is_none() && !faults.is_full() {
            let fault = Fault::new(ErrorKind::UnknownName, name.span, format!("{missing} {name}"));
            faults.push(match self.nearest(name) {
                Some(nearest) => fault.hint(format!("did you mean {nearest}?")),
                None => fault.hint(self.choices()),
            });
        }
        found
    }

    fn choices(&self) -> String {
        let known: Vec<_> = self.names().take(12).map(Name::to_string).collect();
        let more = if known.len() < self.len() { ", …" } else { "" };
        if known.is_empty() {
            return "none is declared".to_owned();
        }
        format!("the declared names are {}{more}", known.join(", "))
    }

    /// The name that this is most likely a misspelling of.
    pub fn nearest(&self, name: &Name) -> Option<&'a Name> {
        // A hint is not worth a wait, so huge tables and names are compared only in part.
        let fold = |name: &Name| name.text.chars().take(32).collect::<String>().to_lowercase();
        let wanted = fold(name);
        let scored = self.names().take(2_000).map(|known| {
            let distance = strsim::osa_distance(&wanted, &fold(known));
            (distance, known)
        });
        let (distance, known) = scored.min_by_key(|&(distance, _)| distance)?;
        (2 * distance < wanted.chars().count()).then_some(known)
    }
}

impl<T> std::ops::Index<&Name> for Table<'_, T> {
    type Output = T;

    /// For the phases after the one that reports unknown names.
    fn index(&self, name: &Name) -> &T {
        &self.entries[self.positions[name.text.as_str()]].1
    }
}

/// "1 argument", "2 arguments".
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
