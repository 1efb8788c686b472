//! What the generated code takes from the text and not from the checked system: where each name
//! stands, and its `///` comment.

use std::collections::HashSet;

use cl_core::expand::Files;
use cl_core::syntax::ast::{self, Item, Name};
use proc_macro2::Span;

#[derive(Clone)]
pub(super) struct Declared {
    pub text: String,
    /// It lies where the name does, for an editor to jump to. It still counts as the macro's, so
    /// that no lint objects to the name's style or to its being unused.
    pub span: Span,
    /// The user's own span, to which the compiler attributes a panic.
    pub place: Span,
    doc: String,
}

impl Declared {
    /// A name that the spec does not write.
    pub fn implicit(text: &str, doc: &str) -> Self {
        let (span, place) = (Span::call_site(), Span::call_site());
        Self { text: text.to_owned(), span, place, doc: doc.to_owned() }
    }

    /// Its comment, or else `The {noun} {name}.`
    pub fn doc(&self, noun: &str) -> String {
        doc_or(&self.doc, format!("The {noun} `{}`.", self.text))
    }
}

pub(super) fn doc_or(doc: &str, default: String) -> String {
    if doc.is_empty() { default } else { doc.to_owned() }
}

pub(super) struct Component {
    pub name: Declared,
    /// Empty without a `states` line.
    pub states: Vec<Declared>,
    pub fields: Vec<Declared>,
    /// The first move on a port declares it.
    pub ports: Vec<Declared>,
}

/// Each kind of item, in the order of the checked system.
#[derive(Default)]
pub(super) struct Written {
    /// The components, and the predicates without parameters.
    pub types: Vec<Declared>,
    pub components: Vec<Component>,
    pub interactions: Vec<Declared>,
    /// Each with its values.
    pub enums: Vec<(Declared, Vec<Declared>)>,
    pub constants: Vec<Declared>,
    pub checks: Vec<Declared>,
}

impl Written {
    pub fn new(items: &[Item], files: &Files) -> Self {
        let declared = |name: &Name, doc: &str| {
            let place = files.visible(name.span);
            let span = Span::call_site().located_at(place);
            Declared { text: name.text.clone(), span, place, doc: doc.to_owned() }
        };
        let listed = |all: &[ast::State]| all.iter().map(|s| declared(&s.name, &s.doc)).collect();
        let mut written = Self::default();
        for item in items {
            match item {
                Item::Const(it) => written.constants.push(declared(&it.name, &it.doc)),
                Item::Enum(it) => {
                    written.enums.push((declared(&it.name, &it.doc), listed(&it.values)))
                }
                Item::Component(component) => {
                    let name = declared(&component.name, &component.doc);
                    let ports = component.moves.iter();
                    let ports = ports.filter_map(|m| Some(declared(m.port.as_ref()?, &m.doc)));
                    written.types.push(name.clone());
                    written.components.push(Component {
                        name,
                        states: listed(&component.states),
                        fields: component
                            .fields
                            .iter()
                            .map(|f| declared(&f.name, &f.doc))
                            .collect(),
                        ports: first_of_each(ports),
                    });
                }
                Item::Rule(rule) if rule.parameters.is_empty() => {
                    written.types.push(declared(&rule.name, &rule.doc));
                }
                Item::Interaction(it) => written.interactions.push(declared(&it.name, &it.doc)),
                Item::Check(check) => written.checks.push(declared(&check.name, &check.doc)),
                Item::Rule(_)
                | Item::Include { .. }
                | Item::Template(..)
                | Item::Instantiation(_) => {}
            }
        }
        written.types = first_of_each(written.types);
        written
    }
}

fn first_of_each(names: impl IntoIterator<Item = Declared>) -> Vec<Declared> {
    let mut seen = HashSet::new();
    names.into_iter().filter(|name| seen.insert(name.text.clone())).collect()
}
