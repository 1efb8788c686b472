//! The generated module.
//!
//! A spec may call its types `Option` or `u32`, so this code names everything by its full path.

mod checks;
mod components;
mod handles;

use std::collections::{HashMap, HashSet};

use cl_core::syntax::ast::{Item, Name};
use cl_core::system::System;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::header::Header;
use crate::idents::Namespace;
use crate::include::Includes;

pub fn module(header: &Header, items: &[Item], system: &System, files: &Includes) -> TokenStream {
    let Header { cl, prefix, documented, name } = header;
    let doc = (!documented).then(|| quote!(#[doc = "The types and checks of one system."]));
    let mut emitter = Emitter::new(cl, items, system, files);
    let body = [emitter.system(), emitter.components(), emitter.handles(), emitter.checks()];
    quote! {
        #doc
        #prefix mod #name {
            #(#body)*
        }
    }
}

struct Emitter<'a> {
    cl: &'a TokenStream,
    items: &'a [Item],
    system: &'a System,
    files: &'a Includes,
    /// The module's namespace of types.
    namespace: Namespace,
    /// The type of each component, and of each predicate without parameters.
    types: HashMap<&'a str, Ident>,
    /// The type that stands for the whole system.
    spec: Ident,
}

impl<'a> Emitter<'a> {
    fn new(
        cl: &'a TokenStream,
        items: &'a [Item],
        system: &'a System,
        files: &'a Includes,
    ) -> Self {
        let mut seen = HashSet::new();
        let names = items.iter().filter_map(|item| match item {
            Item::Component(component) => Some(&component.name),
            Item::Rule(rule) if rule.parameters.is_empty() => Some(&rule.name),
            _ => None,
        });
        let names: Vec<_> = names.filter(|name| seen.insert(&name.text)).collect();
        let mut namespace = Namespace::without(&["checks"]);
        let idents = rust_names(&mut namespace, &names, str::to_owned, files);
        let types = names.iter().map(|name| name.text.as_str()).zip(idents).collect();
        let spec = namespace.take("Spec".to_owned(), Span::call_site());
        Self { cl, items, system, files, namespace, types, spec }
    }

    fn system(&self) -> TokenStream {
        let Self { cl, spec, .. } = self;
        let bytes = Literal::byte_string(&self.system.to_embedded());
        let paths = self.files.files.iter().map(|file| file.path.to_string_lossy());
        quote! {
            // Cargo rebuilds when an included file changes.
            #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*

            /// Stands for this system in the types of its handles.
            #[derive(::core::fmt::Debug)]
            pub enum #spec {}

            impl #cl::typed::Spec for #spec {
                fn system() -> &'static #cl::System {
                    static SYSTEM: #cl::__private::Lazy<#cl::System> =
                        #cl::__private::Lazy::new(|| #cl::System::from_embedded(#bytes));
                    &SYSTEM
                }
            }

            /// The checked system.
            pub fn system() -> &'static #cl::System {
                <#spec as #cl::typed::Spec>::system()
            }
        }
    }
}

/// The identifiers lie where the names do, for an editor to jump to. They still count as the
/// macro's, so that no lint objects to their style or to their being unused.
fn rust_names(
    namespace: &mut Namespace,
    names: &[&Name],
    spelling: fn(&str) -> String,
    files: &Includes,
) -> Vec<Ident> {
    let span = |name: &Name| Span::call_site().located_at(files.visible(name.span));
    namespace.take_all(names.iter().map(|name| (spelling(&name.text), span(name))).collect())
}

fn doc_or(doc: &str, default: String) -> String {
    if doc.is_empty() { default } else { doc.to_owned() }
}
