//! The spec's enums and constants.

use cl_core::system::{Constant, Kind};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::emitter::{Emitter, Variant, variants};

impl Emitter<'_> {
    pub(super) fn data(&self) -> TokenStream {
        let values =
            self.written.enums.iter().map(|each| variants(&each.1, "value", str::to_owned));
        let values: Vec<Vec<Variant>> = values.collect();
        let enums = self.written.enums.iter().enumerate().map(|(at, (name, written))| {
            self.named_values(&self.names.enums[at], &name.doc("enum"), written, &values[at])
        });
        let constants = self.system.constants().iter().enumerate().map(|(at, constant)| {
            let (name, doc) =
                (&self.names.constants[at], self.written.constants[at].doc("constant"));
            let (ty, value) = self.typed_value(constant, &values);
            quote!(#[doc = #doc] pub const #name: #ty = #value;)
        });
        enums.chain(constants).collect()
    }

    fn typed_value(
        &self,
        &Constant { kind, value, .. }: &Constant,
        enums: &[Vec<Variant>],
    ) -> (TokenStream, TokenStream) {
        let (ty, number, flag) = (self.rust_type(kind), Literal::i64_unsuffixed(value), value != 0);
        match kind {
            Kind::Bool => (ty, quote!(#flag)),
            Kind::Number if u16::try_from(value).is_ok() => (ty, quote!(#number)),
            Kind::Number => (quote!(::core::primitive::i64), quote!(#number)),
            Kind::Enum(id) => {
                let variant = &enums[id.index()][value as usize].name;
                (ty.clone(), quote!(#ty::#variant))
            }
        }
    }
}
