//! Name tables, and the errors for a name that is missing or taken.

use rustc_hash::FxHashMap;

use crate::diagnostic::{ErrorKind, Location};
use crate::fault::{Fault, Faults};
use crate::syntax::ast::{self, Name};
use crate::system::symbolic::Spec;
use crate::system::{ComponentTypeId, EnumId, InteractionTypeId, PortId, PredicateId, StateId};

/// Every name that is not a formula's variable.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub items: Table<'a, Meaning>,
    /// By component type.
    pub states: Vec<Table<'a, StateId>>,
    /// By component type.
    pub ports: Vec<Table<'a, PortId>>,
    /// By component type, the positions of its variables.
    pub fields: Vec<Table<'a, usize>>,
    /// By interaction type, how many participants its atoms name.
    pub arities: Vec<usize>,
    pub data: DataNames<'a>,
}

/// The names that any expression may use.
#[derive(Default)]
pub(super) struct DataNames<'a> {
    pub constants: Table<'a, usize>,
    pub enums: Table<'a, EnumId>,
    /// By enum.
    pub values: Vec<Table<'a, i64>>,
    /// The enums that have a value of each name.
    pub owners: FxHashMap<&'a str, Vec<EnumId>>,
}

impl<'a> DataNames<'a> {
    pub fn declare(
        constants: &[&'a ast::Const],
        enums: &[&'a ast::Enum],
        faults: &mut Faults,
    ) -> Self {
        let enums = enums.iter().map(|ty| (&ty.name, ty.values.iter().map(|value| &value.name)));
        Self::new(constants.iter().map(|constant| &constant.name), enums, faults)
    }

    fn new(
        constants: impl Iterator<Item = &'a Name>,
        enums: impl Iterator<Item = (&'a Name, impl Iterator<Item = &'a Name>)>,
        faults: &mut Faults,
    ) -> Self {
        let mut names =
            Self { constants: Table::numbered(constants, |at| at, faults), ..Self::default() };
        for ((name, values), id) in enums.zip((0..).map(EnumId::new)) {
            faults.keep(names.enums.declare(name, id));
            let values = Table::numbered(values, |at| at as i64, faults);
            values.names().for_each(|value| names.owners.entry(&value.text).or_default().push(id));
            names.values.push(values);
        }
        names
    }
}

/// The names of a checked system that a pattern can use, as if tokens spelt them.
pub(super) struct Owned {
    /// Each with its states and its variables.
    components: Vec<(Name, Vec<Name>, Vec<Name>)>,
    /// Each with its arity.
    interactions: Vec<(Name, usize)>,
    constants: Vec<Name>,
    enums: Vec<(Name, Vec<Name>)>,
}

impl Owned {
    pub fn of(spec: &Spec) -> Self {
        let name =
            |text: &String| Name { text: text.clone(), span: proc_macro2::Span::call_site() };
        let components = spec.components.iter().map(|ty| {
            (
                name(&ty.name),
                ty.states.iter().map(name).collect(),
                ty.fields.iter().map(|field| name(&field.name)).collect(),
            )
        });
        Self {
            components: components.collect(),
            interactions: spec
                .interactions
                .iter()
                .map(|ty| (name(&ty.name), ty.ports.len()))
                .collect(),
            constants: spec.constants.iter().map(|constant| name(&constant.name)).collect(),
            enums: spec
                .enums
                .iter()
                .map(|ty| (name(&ty.name), ty.values.iter().map(name).collect()))
                .collect(),
        }
    }
}

impl<'a> Names<'a> {
    pub fn of(owned: &'a Owned) -> Self {
        // A checked system has no name twice.
        let faults = &mut Faults::default();
        let enums = owned.enums.iter().map(|(name, values)| (name, values.iter()));
        let mut names =
            Self { data: DataNames::new(owned.constants.iter(), enums, faults), ..Self::default() };
        for (name, states, fields) in &owned.components {
            names.items.intern(name, |id| Meaning::Component(ComponentTypeId::new(id)));
            names.states.push(Table::numbered(states.iter(), StateId::new, faults));
            names.fields.push(Table::numbered(fields.iter(), |at| at, faults));
        }
        for (id, (name, arity)) in owned.interactions.iter().enumerate() {
            names.arities.push(*arity);
            names.items.intern(name, |_| Meaning::Interaction(InteractionTypeId::new(id)));
        }
        names
    }

    /// The component type with this name.
    pub fn component(&self, name: &Name) -> Result<ComponentTypeId, Fault> {
        match self.items.require(name, format_args!("there is no component"))? {
            Meaning::Component(ty) => Ok(ty),
            other => Err(Fault::new(
                ErrorKind::UnknownName,
                name.span,
                format!("{name} is {}, not a component", other.noun()),
            )),
        }
    }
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
pub(crate) struct Table<'a, T> {
    entries: Vec<(&'a Name, T)>,
    positions: FxHashMap<&'a str, usize>,
}

impl<T> Default for Table<'_, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), positions: FxHashMap::default() }
    }
}

impl<'a, T> Table<'a, T> {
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

impl<'a, T: Copy> Table<'a, T> {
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
                None => fault.hint(self.choices()),
            }
        })
    }

    fn written(&self) -> impl Iterator<Item = &'a Name> {
        self.names().filter(|name| !name.is_fresh())
    }

    fn choices(&self) -> String {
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

impl<T> std::ops::Index<&Name> for Table<'_, T> {
    type Output = T;

    /// For the phases after the one that reports unknown names.
    fn index(&self, name: &Name) -> &T {
        &self.entries[self.positions[name.text.as_str()]].1
    }
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
