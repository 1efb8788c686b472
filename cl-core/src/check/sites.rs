//! The tokens behind the sites of a symbolic spec, which itself holds none.

use std::cell::RefCell;

use proc_macro2::Span;

use crate::diagnostic::Location;
use crate::expand::Files;
use crate::fault::Fault;
use crate::system::Flaw;
use crate::system::symbolic::{Site, Spec};

/// The token of each site. The default site is the macro's call, or the start of the text.
pub(super) struct Sites(RefCell<Vec<Span>>);

impl Default for Sites {
    fn default() -> Self {
        Self(RefCell::new(vec![Span::call_site()]))
    }
}

impl Sites {
    /// A new site, which follows the last one.
    pub fn of(&self, span: Span) -> Site {
        let mut spans = self.0.borrow_mut();
        spans.push(span);
        Site(spans.len() as u32 - 1)
    }

    pub fn span(&self, site: Site) -> Span {
        self.0.borrow()[site.0 as usize]
    }

    /// The flaw as an error on its token.
    pub fn fault(&self, flaw: Flaw, spec: &Spec) -> Fault {
        let fault =
            Fault { diagnostic: flaw.diagnostic, span: self.span(flaw.site), labels: vec![] };
        match flaw.component.map(|id| &spec[id]) {
            Some(ty) => fault.in_copy_of(ty.template.as_deref(), self.span(ty.site)),
            None => fault,
        }
    }

    pub fn locations(&self, files: &Files) -> Vec<Location> {
        self.0.borrow().iter().map(|&span| files.locate(span)).collect()
    }
}
