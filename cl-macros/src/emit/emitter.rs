//! What every part of the module is generated from, and the pieces that several parts share.

use cl_core::system::{Kind, System};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Names, take};
use super::written::{Declared, Written};
use crate::idents::Namespace;

pub(super) struct Emitter<'a> {
    /// The path of the `cl` crate.
    pub cl: &'a TokenStream,
    pub system: &'a System,
    pub is_minimal: bool,
    pub written: Written,
    pub names: Names,
}

pub(super) struct Variant {
    pub name: Ident,
    pub doc: String,
    /// The type of each field.
    pub fields: Vec<TokenStream>,
}

/// A variant without fields for each name.
pub(super) fn variants(
    names: &[Declared],
    noun: &str,
    spelling: fn(&str) -> String,
) -> Vec<Variant> {
    let idents = take(&mut Namespace::without(&[]), names, spelling);
    let variant = |(name, of): (_, &Declared)| Variant { name, doc: of.doc(noun), fields: vec![] };
    idents.into_iter().zip(names).map(variant).collect()
}

/// What every type of plain data derives.
pub(super) fn derives() -> TokenStream {
    quote! {
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord,
        )]
    }
}

pub(super) fn enumeration(name: &Ident, doc: &str, variants: &[Variant]) -> TokenStream {
    let variants = variants.iter().map(|Variant { name, doc, fields }| {
        let fields = bracketed(fields);
        quote!(#[doc = #doc] #name #fields)
    });
    let derives = derives();
    quote!(#[doc = #doc] #derives pub enum #name { #(#variants,)* })
}

/// The fields of a variant, of which a unit variant has no list.
pub(super) fn bracketed(fields: &[impl quote::ToTokens]) -> Option<TokenStream> {
    (!fields.is_empty()).then(|| quote!((#(#fields),*)))
}

impl Emitter<'_> {
    /// What `#[cl(minimal)]` leaves out, since it can clash with a user's own names.
    pub fn extra(&self, items: impl FnOnce() -> TokenStream) -> TokenStream {
        if self.is_minimal { TokenStream::new() } else { items() }
    }

    /// The type of a variable, or of a port's value.
    pub fn rust_type(&self, kind: Kind) -> TokenStream {
        match kind {
            Kind::Bool => quote!(::core::primitive::bool),
            Kind::Number => quote!(::core::primitive::u16),
            Kind::Enum(id) => {
                let name = &self.names.enums[id.index()];
                quote!(#name)
            }
        }
    }

    /// Lets the library take an enum apart into numbers, and put it together again.
    pub fn coded(&self, name: &Ident, variants: &[Variant]) -> TokenStream {
        let (cl, numbers) = (self.cl, self.names.local("numbers"));
        let coded = quote!(#cl::__private::Coded);
        let encodings = variants.iter().enumerate().map(|(tag, variant)| {
            let fields = 0..variant.fields.len();
            let fields = Vec::from_iter(fields.map(|at| self.names.local(&format!("field{at}"))));
            let (variant, pattern) = (&variant.name, bracketed(&fields));
            quote!(#name::#variant #pattern => {
                #coded::encode(#tag, #numbers);
                #(#coded::encode(#fields, #numbers);)*
            })
        });
        let decodings = variants.iter().enumerate().map(|(tag, variant)| {
            let fields = bracketed(&vec![quote!(#coded::decode(#numbers)); variant.fields.len()]);
            let variant = &variant.name;
            quote!(#tag => #name::#variant #fields)
        });
        quote! {
            #[automatically_derived]
            impl #coded for #name {
                fn encode(self, #numbers: &mut #cl::__private::Numbers) {
                    match self { #(#encodings)* }
                }

                fn decode(#numbers: &mut &[::core::primitive::usize]) -> Self {
                    match <::core::primitive::usize as #coded>::decode(#numbers) {
                        #(#decodings,)*
                        _ => ::core::unreachable!(),
                    }
                }
            }
        }
    }

    /// `Display`, by a call that is given the formatter.
    pub fn display(&self, name: &Ident, call: impl Fn(&Ident) -> TokenStream) -> TokenStream {
        let f = self.names.local("f");
        let call = call(&f);
        self.extra(|| {
            quote! {
                #[automatically_derived]
                impl ::core::fmt::Display for #name {
                    fn fmt(&self, #f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                        #call
                    }
                }
            }
        })
    }

    /// An enum of names, which display as the spec writes them.
    pub fn named_values(
        &self,
        name: &Ident,
        doc: &str,
        written: &[Declared],
        variants: &[Variant],
    ) -> TokenStream {
        let texts = Vec::from_iter(written.iter().map(|value| &value.text));
        let display = self
            .display(name, |f| quote!(#f.pad([#(#texts),*][*self as ::core::primitive::usize])));
        TokenStream::from_iter([
            enumeration(name, doc, variants),
            self.coded(name, variants),
            display,
        ])
    }
}
