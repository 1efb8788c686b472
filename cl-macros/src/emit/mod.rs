//! The generated module.
//!
//! A spec may call its types `Option` or `u32`, so this code names everything by its full path.
//! Its length follows that of the spec: the typed spec is data, in one byte string.

mod checks;
mod components;
mod data;
mod emitter;
mod events;
mod handles;
mod names;
mod written;

use cl_core::expand::Files;
use cl_core::syntax::ast::Item;
use cl_core::system::System;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use self::emitter::Emitter;
use self::names::Names;
use self::written::Written;
use crate::header::Header;

pub fn module(header: &Header, items: &[Item], system: &System, files: &Files) -> TokenStream {
    let Header { cl, prefix, documented, is_minimal, name } = header;
    let doc = (!documented).then(|| quote!(#[doc = "The types and checks of one system."]));
    let written = Written::new(items, files);
    let names = Names::new(&written, system);
    let emitter = Emitter { cl, system, is_minimal: *is_minimal, names, written };
    let body = [
        embedded(&emitter, files),
        emitter.data(),
        emitter.components(),
        emitter.extra(|| emitter.events()),
        emitter.handles(),
        emitter.checks(),
    ];
    quote! {
        #doc
        #prefix mod #name {
            #(#body)*
        }
    }
}

fn embedded(emitter: &Emitter, files: &Files) -> TokenStream {
    let (cl, spec) = (emitter.cl, &emitter.names.spec);
    let bytes = Literal::byte_string(&emitter.system.to_embedded());
    let paths = files.paths().map(|path| path.to_string_lossy());
    quote! {
        // Cargo rebuilds when an included file changes.
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*

        /// Stands for this system in the types of its handles.
        #[derive(::core::fmt::Debug)]
        pub enum #spec {}

        impl #cl::typed::Spec for #spec {
            const IN_TEST: ::core::primitive::bool = ::core::cfg!(test);

            const ORIGIN: &'static ::core::primitive::str = ::core::file!();

            fn system() -> &'static #cl::System {
                static SYSTEM: #cl::__private::Lazy<#cl::System> =
                    #cl::__private::Lazy::new(|| #cl::__private::load::<#spec>(#bytes));
                &SYSTEM
            }
        }

        /// The checked system.
        pub fn system() -> &'static #cl::System {
            <#spec as #cl::typed::Spec>::system()
        }
    }
}
