//! Gathers the warnings that a spec does not allow.

use proc_macro2::Span;

use crate::diagnostic::File;
use crate::expand::Files;
use crate::syntax::ast;
use crate::system::{Lint, Lints, Warning};

#[derive(Default)]
pub(super) struct Warnings(Vec<Found>);

struct Found {
    lint: Lint,
    span: Span,
    message: String,
    check: Option<String>,
}

impl Warnings {
    /// Adds a warning on an item that allows these.
    pub fn add(&mut self, lint: Lint, allowed: Lints, span: Span, message: String) {
        if !allowed.contains(lint) {
            self.0.push(Found { lint, span, message, check: None });
        }
    }

    /// Adds a warning that concerns one check.
    pub fn add_for(&mut self, lint: Lint, check: &ast::Check, span: Span, message: String) {
        if !check.attributes.allowed.contains(lint) {
            self.0.push(Found { lint, span, message, check: Some(check.name.text.clone()) });
        }
    }

    /// In the order of the text, and then of the included files.
    pub fn located(self, files: &Files, texts: &[File]) -> Vec<Warning> {
        let warnings = self.0.into_iter().map(|Found { lint, span, message, check }| {
            let location = files.locate(span);
            let file = File::of(texts, location).map(|file| file.name.clone());
            Warning { lint, message, location, file, check }
        });
        let mut warnings = Vec::from_iter(warnings);
        warnings.sort_by_key(Warning::location);
        warnings
    }
}
