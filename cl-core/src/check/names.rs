//! What the names of a spec stand for.

use rustc_hash::FxHashMap;

use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::Namespace;
use crate::syntax::ast::{self, Name};
use crate::system::{ComponentTypeId, EnumId, InteractionTypeId, PortId, PredicateId, StateId};

/// Every name that is not a formula's variable.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub items: Namespace<'a, Meaning>,
    /// By component type.
    pub states: Vec<Namespace<'a, StateId>>,
    /// By component type.
    pub ports: Vec<Namespace<'a, PortId>>,
    /// By component type, the positions of its variables.
    pub fields: Vec<Namespace<'a, usize>>,
    /// By interaction type, how many participants its atoms name.
    pub arities: Vec<usize>,
    pub data: DataNames<'a>,
}

/// The names that any expression may use.
#[derive(Default)]
pub(super) struct DataNames<'a> {
    pub constants: Namespace<'a, usize>,
    pub enums: Namespace<'a, EnumId>,
    /// By enum.
    pub values: Vec<Namespace<'a, i64>>,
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

    /// Each enum comes with the names of its values.
    pub fn new(
        constants: impl Iterator<Item = &'a Name>,
        enums: impl Iterator<Item = (&'a Name, impl Iterator<Item = &'a Name>)>,
        faults: &mut Faults,
    ) -> Self {
        let mut names =
            Self { constants: Namespace::numbered(constants, |at| at, faults), ..Self::default() };
        for ((name, values), id) in enums.zip((0..).map(EnumId::new)) {
            faults.keep(names.enums.declare(name, id));
            let values = Namespace::numbered(values, |at| at as i64, faults);
            values.names().for_each(|value| names.owners.entry(&value.text).or_default().push(id));
            names.values.push(values);
        }
        names
    }
}

impl Names<'_> {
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
