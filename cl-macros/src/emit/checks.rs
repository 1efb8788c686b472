//! The query and the test of each check.

use cl_core::syntax::ast::Item;
use cl_core::system::{Check, Expected};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::{Emitter, doc_or, rust_names};
use crate::idents::Namespace;

impl Emitter<'_> {
    pub(super) fn checks(&self) -> TokenStream {
        let cl = self.cl;
        let names = Vec::from_iter(self.items.iter().filter_map(|item| match item {
            Item::Check(check) => Some(&check.name),
            _ => None,
        }));
        let idents =
            |taken| rust_names(&mut Namespace::without(taken), &names, str::to_owned, self.files);
        let (queries, tests) = (idents(&[]), idents(&["system"]));
        let bodies = self.system.checks().iter().zip(&queries).map(|(c, name)| self.query(c, name));
        // With this span, a failure names the line of the check.
        let asserts = names
            .iter()
            .map(|name| quote_spanned!(self.files.visible(name.span)=> assert_passed()));
        quote! {
            /// The query of each check, to verify with options of your own.
            pub mod checks {
                #(#bodies)*
            }

            #(
                #[::core::prelude::v1::test]
                fn #tests() {
                    let report = checks::#queries().verify();
                    report.#asserts;
                    #cl::__private::show(&report);
                }
            )*
        }
    }

    fn query(&self, check: &Check, ident: &Ident) -> TokenStream {
        let (cl, name) = (self.cl, &check.name);
        let verdict = if check.expected == Expected::Proved { "proved" } else { "violated" };
        let doc =
            doc_or(&check.doc, format!("The check `{name}`, which passes if it is {verdict}."));
        quote! {
            #[doc = #doc]
            pub fn #ident() -> #cl::Query {
                #cl::Query::of_check(super::system(), #name).expect("the system has this check")
            }
        }
    }
}
