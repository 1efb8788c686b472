//! Tables of names, and the errors for a name that is missing or taken.

use rustc_hash::FxHashMap;

use super::name::Name;
use crate::diagnostic::{ErrorKind, Location};
use crate::fault::{Fault, Faults};

/// Distinct names, each with a value, in the order of declaration.
pub(crate) struct Namespace<'a, T> {
    entries: Vec<(&'a Name, T)>,
    positions: FxHashMap<&'a str, usize>,
}

impl<T> Default for Namespace<'_, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), positions: FxHashMap::default() }
    }
}

impl<'a, T> Namespace<'a, T> {
    /// Declares each name, with what `value` makes of its position.
    pub fn numbered(
        names: impl Iterator<Item = &'a Name>,
        value: impl Fn(usize) -> T,
        faults: &mut Faults,
    ) -> Self {
        let mut table = Self::default();
        for name in names {
            faults.keep(table.declare(name, value(table.entries.len())));
        }
        table
    }

    pub fn has(&self, name: &Name) -> bool {
        self.positions.contains_key(name.text.as_str())
    }

    pub fn declare(&mut self, name: &'a Name, value: T) -> Result<(), Fault> {
        self.refuse(name)?;
        self.positions.insert(&name.text, self.entries.len());
        self.entries.push((name, value));
        Ok(())
    }

    /// The error for a second declaration of this name, if it has one.
    pub fn refuse(&self, name: &Name) -> Result<(), Fault> {
        let Some(&known) = self.positions.get(name.text.as_str()) else { return Ok(()) };
        let mut both = [self.entries[known].0.span, name.span];
        both.sort_by_key(|&span| Location::of_span(span));
        Err(Fault::new(ErrorKind::DuplicateName, both[1], format!("{name} is declared twice"))
            .label(both[0], "first declared here"))
    }
}

impl<'a, T: Copy> Namespace<'a, T> {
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
        if faults.is_full() { self.get(name) } else { faults.keep(self.require(name, missing)) }
    }

    /// Looks a name up. The error is `missing` followed by the name.
    pub fn require(&self, name: &Name, missing: std::fmt::Arguments) -> Result<T, Fault> {
        self.get(name).ok_or_else(|| {
            let fault = Fault::new(ErrorKind::UnknownName, name.span, format!("{missing} {name}"));
            match self.nearest(name) {
                Some(nearest) => fault.hint(format!("did you mean {nearest}?")),
                None => fault.hint(self.list_of_names()),
            }
        })
    }

    /// The names that the spec writes, without those that the checker made up.
    fn written(&self) -> impl Iterator<Item = &'a Name> {
        self.names().filter(|name| !name.is_fresh())
    }

    fn list_of_names(&self) -> String {
        let known: Vec<_> = self.written().take(12).map(Name::to_string).collect();
        let more = if self.written().nth(known.len()).is_some() { ", …" } else { "" };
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
        let scored = self.written().take(2_000).map(|known| {
            let distance = strsim::osa_distance(&wanted, &fold(known));
            (distance, known)
        });
        let (distance, known) = scored.min_by_key(|&(distance, _)| distance)?;
        (2 * distance < wanted.chars().count()).then_some(known)
    }
}

impl<T> std::ops::Index<&Name> for Namespace<'_, T> {
    type Output = T;

    /// For the phases after the one that reports unknown names.
    fn index(&self, name: &Name) -> &T {
        &self.entries[self.positions[name.text.as_str()]].1
    }
}
