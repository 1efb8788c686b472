//! The handle of each predicate without parameters.

use cl_core::system::Predicate;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Emitter, doc_or};

impl Emitter<'_> {
    pub(super) fn handles(&self) -> TokenStream {
        let predicates = self.system.predicates().iter().enumerate();
        let closed = predicates.filter(|(_, predicate)| predicate.borrowed.is_empty());
        closed.map(|(id, predicate)| self.handle(id, predicate)).collect()
    }

    fn handle(&self, id: usize, predicate: &Predicate) -> TokenStream {
        let Self { cl, spec, .. } = self;
        let name = &self.types[predicate.name.as_str()];
        let doc = doc_or(&predicate.doc, format!("The instances of `{}`.", predicate.name));
        let sentence = quote!(#cl::typed::Sentence::<#spec>);
        let methods = if predicate.indices == 0 {
            quote! {
                /// Asks that no instance can deadlock.
                pub fn never_deadlock() -> #cl::Query {
                    #sentence::new(#id, &[]).never_deadlock()
                }

                /// Asks that no component is ever in this state, or in one of these.
                /// `and` adds further components.
                #[track_caller]
                pub fn never(
                    states: impl #cl::typed::States<#spec>,
                ) -> #cl::Query<#cl::typed::Pattern<#spec>> {
                    #sentence::new(#id, &[]).never(states)
                }
            }
        } else {
            let indices: Vec<_> =
                (1..=predicate.indices).map(|i| format_ident!("index_{i}")).collect();
            quote! {
                /// The instances at these indices.
                #[must_use]
                pub fn at(#(#indices: ::core::primitive::u32),*) -> #sentence {
                    #sentence::new(#id, &[#(#indices),*])
                }
            }
        };
        quote! {
            #[doc = #doc]
            #[derive(::core::fmt::Debug)]
            pub enum #name {}

            impl #name {
                #methods
            }
        }
    }
}
