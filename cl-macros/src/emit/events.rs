//! The enum with a variant for each interaction.

use cl_core::system::{InteractionType, Role};
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::{Emitter, enumeration, variants};

impl Emitter<'_> {
    pub(super) fn events(&self) -> TokenStream {
        let (cl, spec, name) = (self.cl, &self.names.spec, &self.names.event);
        let mut events = variants(&self.written.interactions, "interaction", str::to_owned);
        for (event, ty) in events.iter_mut().zip(self.system.interaction_types()) {
            event.fields = self.event_fields(ty);
        }
        let doc = "One firing of an interaction: those who take part singly, and then its values.";
        let items = [
            enumeration(name, doc, &events),
            self.coded(name, &events),
            self.display(name, |f| quote!(#cl::__private::show_event(*self, #f))),
        ];
        quote! {
            #(#items)*

            impl #cl::run::Events for #name {
                type Spec = #spec;
            }

            impl #cl::__private::HasEvents for #spec {
                type Event = #name;
            }
        }
    }

    fn event_fields(&self, ty: &InteractionType) -> Vec<TokenStream> {
        let cl = self.cl;
        let ids = ty.parts.iter().filter_map(|part| {
            let component = &self.names.components[part.ty.index()];
            let id = quote!(#cl::run::Id<#component>);
            match part.role {
                Role::Named(_) | Role::Any => Some(id),
                Role::AnyReady => Some(quote!(::core::option::Option<#id>)),
                Role::All | Role::AllReady => None,
            }
        });
        ids.chain(ty.values.iter().map(|&(_, kind)| self.rust_type(kind))).collect()
    }
}
