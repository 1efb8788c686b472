//! The handle of each predicate without parameters.

use cl_core::system::Predicate;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::written::doc_or;

impl Emitter<'_> {
    pub(super) fn handles(&self) -> TokenStream {
        let predicates = self.system.predicates().iter().enumerate();
        let closed = predicates.filter(|(_, each)| each.borrowed.is_empty() && !each.is_repeat);
        closed.map(|(id, predicate)| self.handle(id, predicate)).collect()
    }

    fn handle(&self, id: usize, predicate: &Predicate) -> TokenStream {
        let (cl, spec, name) = (self.cl, &self.names.spec, &self.names.handles[&predicate.name]);
        let doc = doc_or(&predicate.doc, format!("The instances of `{}`.", predicate.name));
        let sentence = quote!(#cl::typed::Sentence::<#spec>);
        let methods = if predicate.indices == 0 {
            self.methods(&quote!(#sentence::new(#id, &[])))
        } else {
            let indices = (1..=predicate.indices).map(|i| self.names.local(&format!("index_{i}")));
            let indices = Vec::from_iter(indices);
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

    /// The methods of a `Sentence`, as functions.
    fn methods(&self, sentence: &TokenStream) -> TokenStream {
        let (cl, spec, event) = (self.cl, &self.names.spec, &self.names.event);
        let [states, size, condition] =
            ["states", "size", "condition"].map(|n| self.names.local(n));
        let design = quote!(#cl::run::Design<#event>);
        let found = quote!(::core::result::Result<#design, #cl::run::NoDesign>);
        let first = quote! {
            /// Asks that no instance can deadlock.
            pub fn never_deadlock() -> #cl::Query {
                #sentence.never_deadlock()
            }

            /// Asks that no component is ever in this state, or in one of these.
            /// `and` adds further components.
            #[track_caller]
            pub fn never(
                #states: impl #cl::typed::States<#spec>,
            ) -> #cl::Query<#cl::typed::Pattern<#spec>> {
                #sentence.never(#states)
            }
        };
        let others = self.extra(|| {
            quote! {
                /// Asks that no component of the type `T` is ever frozen, unless it is final.
                pub fn never_deadlock_of<T: #cl::typed::LocalState<Spec = #spec>>() -> #cl::Query {
                    #sentence.never_deadlock_of::<T>()
                }

                /// The first instance with exactly this many components.
                ///
                /// # Errors
                ///
                /// If there is none, or it is too large to build.
                pub fn instance(#size: ::core::primitive::usize) -> #found {
                    #sentence.instance(#size)
                }

                /// The first instance with exactly this many components that meets a condition.
                ///
                /// # Errors
                ///
                /// If there is none, or it is too large to build.
                pub fn instance_where(
                    #size: ::core::primitive::usize,
                    #condition: impl ::core::ops::FnMut(&#design) -> ::core::primitive::bool,
                ) -> #found {
                    #sentence.instance_where(#size, #condition)
                }
            }
        });
        quote!(#first #others)
    }
}
