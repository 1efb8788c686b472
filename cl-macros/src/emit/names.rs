//! The Rust name of each item of the module.
//!
//! Names are handed out by rank, and a later one that is taken gets `_` at its end: first the
//! spec's own, then `Spec` and the enums of ports, then `Event` and the enums of states.

use std::collections::HashMap;

use cl_core::system::System;
use proc_macro2::{Ident, Span};

use super::written::{Declared, Written};
use crate::idents::Namespace;

pub(super) struct Names {
    /// Of each component type, the type of its local states.
    pub components: Vec<Ident>,
    /// Of each component type, the enum of its ports.
    pub ports: Vec<Ident>,
    /// Of each component type with variables and states, the enum of the states.
    pub states: Vec<Option<Ident>>,
    /// The type of each predicate without parameters.
    pub handles: HashMap<String, Ident>,
    pub enums: Vec<Ident>,
    pub constants: Vec<Ident>,
    /// The test of each check.
    pub tests: Vec<Ident>,
    /// The type that stands for the whole system.
    pub spec: Ident,
    pub event: Ident,
    /// The module's constants and functions.
    values: Namespace,
}

impl Names {
    pub fn new(written: &Written, system: &System) -> Self {
        let mut types = Namespace::without(&["checks"]);
        let own = take(&mut types, &written.types, str::to_owned);
        let mut handles: HashMap<String, Ident> =
            written.types.iter().map(|each| each.text.clone()).zip(own).collect();
        let of_type = system.component_types().iter();
        let components: Vec<Ident> = of_type.filter_map(|ty| handles.remove(&ty.name)).collect();
        let enums = take(&mut types, written.enums.iter().map(|each| &each.0), str::to_owned);

        let spec = types.take("Spec".to_owned(), Span::call_site());
        let mut derived = |of: &Declared, end| types.take(format!("{}{end}", of.text), of.span);
        let ports = written.components.iter().map(|c| derived(&c.name, "Port")).collect();
        let states = written.components.iter().map(|c| {
            (!c.states.is_empty() && !c.fields.is_empty()).then(|| derived(&c.name, "State"))
        });
        let states = states.collect();
        let event = types.take("Event".to_owned(), Span::call_site());

        let mut values = Namespace::without(&["system"]);
        let constants = take(&mut values, &written.constants, str::to_owned);
        let tests = take(&mut values, &written.checks, str::to_owned);
        Self { components, ports, states, handles, enums, constants, tests, spec, event, values }
    }

    /// A variable for generated code. With the name of a constant, it would be a pattern.
    pub fn local(&self, name: &str) -> Ident {
        self.values.free(name.to_owned(), Span::call_site())
    }
}

/// An identifier for each name, in one namespace.
pub(super) fn take<'a>(
    namespace: &mut Namespace,
    names: impl IntoIterator<Item = &'a Declared>,
    spelling: fn(&str) -> String,
) -> Vec<Ident> {
    namespace.take_all(names.into_iter().map(|name| (spelling(&name.text), name.span)).collect())
}
