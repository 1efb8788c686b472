//! The query and the test of each check.

use cl_core::system::{Check, Expected};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::emitter::Emitter;
use super::names::take;
use super::written::doc_or;
use crate::idents::Namespace;

impl Emitter<'_> {
    pub(super) fn checks(&self) -> TokenStream {
        let (cl, checks, tests) = (self.cl, self.system.checks(), &self.names.tests);
        let queries = take(&mut Namespace::without(&[]), &self.written.checks, str::to_owned);
        let bodies = checks.iter().zip(&queries).map(|(check, name)| self.query(check, name));
        let ignores = checks.iter().map(|check| match &check.ignore_reason {
            Some(reason) => Some(quote!(#[ignore = #reason])),
            None => check.ignored.then(|| quote!(#[ignore])),
        });
        // With this span, a failure names the line of the check.
        let asserts = self.written.checks.iter().map(|c| quote_spanned!(c.place=> assert_passed()));
        let report = self.names.local("report");
        quote! {
            /// The query of each check, to verify with options of your own.
            pub mod checks {
                #(#bodies)*
            }

            #(
                #[::core::prelude::v1::test]
                #ignores
                fn #tests() {
                    let #report = checks::#queries().verify();
                    #report.#asserts;
                    #cl::__private::show(&#report);
                }
            )*
        }
    }

    fn query(&self, check: &Check, ident: &Ident) -> TokenStream {
        let (cl, spec, name) = (self.cl, &self.names.spec, &check.name);
        let verdict = if check.expected == Expected::Proved { "proved" } else { "violated" };
        let doc =
            doc_or(&check.doc, format!("The check `{name}`, which passes if it is {verdict}."));
        quote! {
            #[doc = #doc]
            pub fn #ident() -> #cl::Query {
                #cl::__private::query_of::<super::#spec>(#name)
            }
        }
    }
}
