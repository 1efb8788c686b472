//! The warnings that need no verdict. None of them changes what a spec means.
//!
//! `unused` and `ineffective` read the typed spec alone. `sentences` and `vacuous` also need the
//! `contents` of a sentence's normal form, and keep quiet about whatever `switches` says that other
//! constants could change. `handles` is for patterns that Rust code puts together.

mod contents;
mod handles;
mod ineffective;
mod sentences;
mod switches;
mod unused;
mod vacuous;

use proc_macro2::Span;

pub use self::handles::warn_if_vacuous;
pub(super) use self::sentences::SentenceWarnings;
pub use self::unused::Uses;
use super::items::Items;
use super::names::Names;
use crate::diagnostic::File;
use crate::expand::Files;
use crate::syntax::ast;
use crate::system::{Lint, Lints, Warning, symbolic};

/// The warnings so far that no `#[allow(…)]` silences.
#[derive(Default)]
pub(super) struct Warnings(Vec<Found>);

struct Found {
    lint: Lint,
    span: Span,
    message: String,
    check: Option<String>,
}

impl Warnings {
    /// Adds the warnings that need no normal form.
    pub fn look_at_items(
        &mut self,
        items: &Items,
        names: &Names,
        spec: &symbolic::Spec,
        uses: Uses,
    ) {
        unused::warn(items, names, spec, uses, self);
        ineffective::warn(items, names, spec, self);
    }

    /// Adds a warning, unless it is among those that its item has `allowed`.
    fn add(&mut self, lint: Lint, allowed: Lints, span: Span, message: String) {
        if !allowed.contains(lint) {
            self.0.push(Found { lint, span, message, check: None });
        }
    }

    /// Adds a warning that concerns one check.
    fn add_for(&mut self, lint: Lint, check: &ast::Check, span: Span, message: String) {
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
