//! The enums of states and of ports.

use cl_core::syntax::ast::{self, Item, Name};
use cl_core::system::ComponentType;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, doc_or, rust_names};
use crate::idents::{Namespace, camel_case};

impl Emitter<'_> {
    pub(super) fn components(&mut self) -> TokenStream {
        let written = self.items.iter().filter_map(|item| match item {
            Item::Component(component) => Some(component),
            _ => None,
        });
        let components = written.zip(self.system.component_types()).enumerate();
        components.map(|(id, (written, ty))| self.component(id, written, ty)).collect()
    }

    fn component(
        &mut self,
        id: usize,
        written: &ast::Component,
        ty: &ComponentType,
    ) -> TokenStream {
        let name = self.types[ty.name.as_str()].clone();
        let port_enum = self.namespace.take(format!("{}Port", ty.name), name.span());
        let Self { cl, spec, .. } = &*self;

        let states: Vec<_> = written.states.iter().map(|s| (&s.name, s.doc.as_str())).collect();
        let doc = doc_or(&ty.doc, format!("The states of the component `{}`.", ty.name));
        let (state_item, states) = self.enumeration(&name, &doc, "state", &states);

        // The first move on a port declares it.
        let ports = ty.ports.iter().filter_map(|port| {
            let mut uses = written.moves.iter().filter_map(|m| Some((m.port.as_ref()?, &*m.doc)));
            uses.find(|(name, _)| name.text == *port)
        });
        let doc = format!("The ports of the component `{}`.", ty.name);
        let (port_item, ports) = self.enumeration(&port_enum, &doc, "port", &Vec::from_iter(ports));

        quote! {
            #state_item
            #port_item

            impl #cl::typed::State for #name {
                type Spec = #spec;
                type Port = #port_enum;

                const TYPE: #cl::system::ComponentTypeId = #cl::system::ComponentTypeId::new(#id);
                const ALL: &'static [Self] = &[#(#name::#states),*];
                const PORTS: &'static [#port_enum] = &[#(#port_enum::#ports),*];

                fn id(self) -> #cl::system::StateId {
                    #cl::system::StateId::new(self as ::core::primitive::usize)
                }
            }
        }
    }

    /// An enum, and its variants.
    fn enumeration(
        &self,
        name: &Ident,
        doc: &str,
        noun: &str,
        members: &[(&Name, &str)],
    ) -> (TokenStream, Vec<Ident>) {
        let names: Vec<_> = members.iter().map(|&(name, _)| name).collect();
        let variants = rust_names(&mut Namespace::without(&[]), &names, camel_case, self.files);
        let docs = members.iter().map(|(name, doc)| doc_or(doc, format!("The {noun} {name}.")));
        let item = quote! {
            #[doc = #doc]
            #[derive(
                ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
                ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord,
            )]
            pub enum #name {
                #(#[doc = #docs] #variants,)*
            }
        };
        (item, variants)
    }
}
