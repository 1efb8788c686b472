//! The types of each component: its local states and its ports.

use cl_core::system::{ComponentType, ComponentTypeId, Kind};
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::{Emitter, Variant, bracketed, derives, enumeration, variants};
use super::names::take;
use super::written::{Declared, doc_or};
use crate::idents::{Namespace, camel_case};

impl Emitter<'_> {
    pub(super) fn components(&self) -> TokenStream {
        let types = self.system.component_types().iter().enumerate();
        types.map(|(id, ty)| self.component(id, ty)).collect()
    }

    fn component(&self, id: usize, ty: &ComponentType) -> TokenStream {
        let (cl, spec) = (self.cl, &self.names.spec);
        let (name, port_enum) = (&self.names.components[id], &self.names.ports[id]);

        let written = ty.ports.iter().filter_map(|port| {
            self.written.components[id].ports.iter().find(|each| each.text == *port).cloned()
        });
        let mut ports = variants(&Vec::from_iter(written), "port", camel_case);
        for (port, kinds) in ports.iter_mut().zip(&ty.port_values) {
            port.fields = kinds.iter().map(|&kind| self.rust_type(kind)).collect();
        }
        let doc = format!("The ports of the component `{}`.", ty.name);
        let items = [
            if ty.fields.is_empty() {
                self.as_enum(id, ty, &ports)
            } else {
                self.as_struct(id, ty)
            },
            self.display(name, |f| quote!(#cl::__private::show_local_state(*self, #f))),
            enumeration(port_enum, &doc, &ports),
            self.coded(port_enum, &ports),
            self.display(port_enum, |f| quote!(#cl::__private::show_port::<#spec>(#id, *self, #f))),
        ];
        let port = self.names.local("port");
        let step = self.extra(|| {
            quote! {
                impl #name {
                    /// The local states that a move on the port can lead to, with the declared
                    /// constants. `None` stands for an internal step.
                    #[must_use = "`step` changes nothing, and only lists where a move can lead"]
                    pub fn step(
                        self,
                        #port: impl ::core::convert::Into<::core::option::Option<#port_enum>>,
                    ) -> #cl::typed::Successors<Self> {
                        #cl::__private::step(self, ::core::convert::Into::into(#port))
                    }
                }
            }
        });
        quote!(#(#items)* #step)
    }

    /// The comment of a component, or else this, and then its behaviour in the spec's words.
    fn documented(&self, id: usize, default: String) -> String {
        let (spec, id) = (self.system.symbolic(), ComponentTypeId::new(id));
        let (doc, lines) = (doc_or(&spec[id].doc, default), spec.behaviour_text(id));
        if lines.is_empty() {
            return doc;
        }
        format!("{doc}\n\n# Moves\n\n```text\n{}\n```", lines.join("\n"))
    }

    /// A component without variables.
    fn as_enum(&self, id: usize, ty: &ComponentType, ports: &[Variant]) -> TokenStream {
        let (cl, spec) = (self.cl, &self.names.spec);
        let (name, port_enum) = (&self.names.components[id], &self.names.ports[id]);
        let only = [Declared::implicit("only", "The one state of a component that names none.")];
        let written = &self.written.components[id].states;
        let states =
            variants(if written.is_empty() { &only } else { written }, "state", camel_case);
        let doc = self.documented(id, format!("The states of the component `{}`.", ty.name));
        let item = enumeration(name, &doc, &states);

        let states = states.iter().map(|state| &state.name);
        let ports = ports.iter().zip(&ty.port_values).map(|(Variant { name, .. }, kinds)| {
            let values = bracketed(&Vec::from_iter(kinds.iter().map(|&kind| self.least(kind))));
            quote!(#port_enum::#name #values)
        });
        let numbers = self.names.local("numbers");
        quote! {
            #item

            impl #cl::typed::State for #name {
                type Spec = #spec;
                type Port = #port_enum;

                const TYPE: #cl::system::ComponentTypeId = #cl::system::ComponentTypeId::new(#id);
                const ALL: &'static [Self] = &[#(#name::#states),*];
                const PORTS: &'static [#port_enum] = &[#(#ports),*];

                fn id(self) -> #cl::system::StateId {
                    #cl::system::StateId::new(self as ::core::primitive::usize)
                }

                fn port_with_values(mut #numbers: &[::core::primitive::usize]) -> #port_enum {
                    #cl::__private::Coded::decode(&mut #numbers)
                }
            }
        }
    }

    fn least(&self, kind: Kind) -> TokenStream {
        match kind {
            Kind::Bool => quote!(false),
            Kind::Number => quote!(0),
            Kind::Enum(id) => {
                let values = variants(&self.written.enums[id.index()].1, "value", str::to_owned);
                let (ty, first) = (self.rust_type(kind), &values[0].name);
                quote!(#ty::#first)
            }
        }
    }

    /// A component with variables.
    fn as_struct(&self, id: usize, ty: &ComponentType) -> TokenStream {
        let (cl, spec, written) = (self.cl, &self.names.spec, &self.written.components[id]);
        let (name, port_enum) = (&self.names.components[id], &self.names.ports[id]);
        let [numbers, condition] = ["numbers", "condition"].map(|name| self.names.local(name));
        let coded = quote!(#cl::__private::Coded);

        let mut namespace = Namespace::without(&[]);
        let mut fields = take(&mut namespace, &written.fields, str::to_owned);
        let mut docs = Vec::from_iter(written.fields.iter().map(|field| field.doc("variable")));
        let mut types = Vec::from_iter(ty.fields.iter().map(|f| self.rust_type(f.domain.kind)));
        // Without a field for the state, its number is written and skipped all the same.
        let (mut encode_state, mut skip_state) = (None, None);
        if let Some(states) = &self.names.states[id] {
            fields.insert(0, namespace.take("state".to_owned(), name.span()));
            docs.insert(0, "The state.".to_owned());
            types.insert(0, quote!(#states));
        } else {
            encode_state = Some(quote!(#numbers.push(0);));
            skip_state = Some(quote!(#numbers = &#numbers[1..];));
        }

        let doc = self.documented(id, format!("The local states of the component `{}`.", ty.name));
        let (derives, state_enum) = (derives(), self.state_enum(id, ty));
        quote! {
            #state_enum

            #[doc = #doc]
            #derives
            pub struct #name {
                #(#[doc = #docs] pub #fields: #types,)*
            }

            impl #name {
                /// The local states that meet a condition, for `never` and `and`.
                pub fn matching(
                    #condition: impl ::core::ops::FnMut(Self) -> ::core::primitive::bool,
                ) -> #cl::typed::Matching<Self> {
                    #cl::typed::Matching::new(#condition)
                }
            }

            impl #cl::typed::LocalState for #name {
                type Spec = #spec;
                type Port = #port_enum;

                const COMPONENT_TYPE: #cl::system::ComponentTypeId =
                    #cl::system::ComponentTypeId::new(#id);

                fn to_numbers(self) -> #cl::__private::Numbers {
                    let mut #numbers = #cl::__private::Numbers::new();
                    #encode_state
                    #(#coded::encode(self.#fields, &mut #numbers);)*
                    #numbers
                }

                fn from_numbers(mut #numbers: &[::core::primitive::usize]) -> Self {
                    #skip_state
                    Self { #(#fields: #coded::decode(&mut #numbers),)* }
                }

                fn port_from_numbers(mut #numbers: &[::core::primitive::usize]) -> #port_enum {
                    #coded::decode(&mut #numbers)
                }
            }
        }
    }

    /// The type of a struct's field `state`, if it has one.
    fn state_enum(&self, id: usize, ty: &ComponentType) -> Option<TokenStream> {
        let (cl, spec, component) = (self.cl, &self.names.spec, &self.names.components[id]);
        let (name, written) =
            (self.names.states[id].as_ref()?, &self.written.components[id].states);
        let doc = format!("The states of the component `{}`, without its variables.", ty.name);
        let item = self.named_values(name, &doc, written, &variants(written, "state", camel_case));
        Some(quote! {
            #item

            impl #cl::typed::States<#spec> for #name {
                fn resolve(self) -> #cl::__private::Filter {
                    #cl::__private::in_state::<#component>(self as ::core::primitive::usize)
                }
            }
        })
    }
}
