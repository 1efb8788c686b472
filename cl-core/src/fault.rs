//! Errors that still hold their tokens, so that the macro can hand them to the compiler.

use proc_macro2::Span;

use crate::diagnostic::{Diagnostic, ErrorKind, Location};

/// An error on a token.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What is wrong. It has a location only if that is no token, but a character of an included
    /// file.
    pub diagnostic: Diagnostic,
    /// The offending token.
    pub span: Span,
    /// The other parties to a conflict.
    pub labels: Vec<(Span, String)>,
}

impl Fault {
    /// An error on this token.
    pub fn new(kind: ErrorKind, span: Span, message: impl Into<String>) -> Self {
        Self { diagnostic: Diagnostic::new(kind, message), span, labels: Vec::new() }
    }

    /// There are more of `what` than `limit` allows.
    pub(crate) fn limit(span: Span, what: &str, limit: usize) -> Self {
        Self { diagnostic: Diagnostic::limit(what, limit), span, labels: Vec::new() }
    }

    pub(crate) fn empty_pattern(span: Span) -> Self {
        Self::new(ErrorKind::Syntax, span, "every marking contains the empty pattern")
            .hint("write `deadlock`, or at least one component or interaction")
    }

    /// Adds to the end of its message.
    pub(crate) fn continued(self, more: &str) -> Self {
        Self { diagnostic: self.diagnostic.continued(more), ..self }
    }

    /// If the token is in a component that was made of a template, marks the instantiation too.
    pub(crate) fn in_copy_of(self, template: Option<&str>, instantiation: Span) -> Self {
        match template {
            Some(template) => self.label(instantiation, format!("in this use of `{template:.80}`")),
            None => self,
        }
    }

    /// Gives it this hint, unless it has one.
    pub(crate) fn or_hint(self, hint: impl Into<String>) -> Self {
        if self.diagnostic.hint().is_some() { self } else { self.hint(hint) }
    }

    /// Says what might put it right.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.diagnostic = self.diagnostic.with_hint(hint);
        self
    }

    /// Marks another token that is involved.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }
}

/// Gathers the errors of one phase.
#[derive(Debug, Default)]
pub(crate) struct Faults(Vec<Fault>);

impl Faults {
    /// Errors past this many are dropped. Nobody reads more, and it bounds the time spent on hints.
    pub const MOST: usize = 50;

    pub fn push(&mut self, fault: Fault) {
        if !self.is_full() {
            self.0.push(fault);
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= Self::MOST
    }

    /// Keeps the error of a result, and passes on its value.
    pub fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.push(fault)).ok()
    }

    /// Runs a step, and lets `amend` add to each error that it finds.
    pub fn amending<T>(
        &mut self,
        amend: impl Fn(Fault) -> Fault,
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.0.len();
        let result = step(self);
        let found = self.0.split_off(before);
        self.0.extend(found.into_iter().map(amend));
        result
    }

    /// Ends a phase: later ones may assume that it found nothing.
    pub fn end_phase(&mut self) -> Result<(), Vec<Fault>> {
        let mut faults = std::mem::take(&mut self.0);
        faults.sort_by_key(|fault| Location::of_span(fault.span));
        if faults.is_empty() { Ok(()) } else { Err(faults) }
    }
}
