//! From the front end's errors to the compiler's.

use cl_core::diagnostic::Location;
use cl_core::fault::Fault;
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use crate::include::{File, Includes};

pub fn compile_errors(faults: &[Fault], includes: &Includes) -> TokenStream {
    faults.iter().map(|fault| compile_error(fault, includes)).collect()
}

fn compile_error(Fault { diagnostic, span, labels }: &Fault, includes: &Includes) -> TokenStream {
    let mut text = format!("{}: {}", diagnostic.kind(), diagnostic.message());
    if let Some(file) = includes.file_of(*span) {
        text += &excerpt(file, Location::of_span(*span));
    } else if let Some(location) = diagnostic.location() {
        // An error in a file's characters has no token, and sits on the `include`.
        text.extend(
            includes
                .files
                .iter()
                .filter(|file| file.span.start() == span.start())
                .map(|file| excerpt(file, location)),
        );
    }
    // A macro cannot attach notes to an error, so each other party gets an error of its own.
    let mut notes = TokenStream::new();
    for (span, label) in labels {
        match includes.file_of(*span) {
            Some(file) => {
                text += &format!("\nnote: {label}{}", excerpt(file, Location::of_span(*span)))
            }
            None => notes.extend(error_at(*span, &format!("note: {label}"))),
        }
    }
    text.extend(diagnostic.hint().map(|hint| format!("\nhint: {hint}")));
    error_at(includes.visible(*span), &text).into_iter().chain(notes).collect()
}

fn excerpt(file: &File, Location { line, column, .. }: Location) -> String {
    let text = file.source.text().lines().nth(line - 1).unwrap_or_default().trim();
    format!("\n  {}:{line}:{column}: {text:.160}", file.written)
}

fn error_at(span: Span, text: &str) -> TokenStream {
    quote_spanned!(span=> ::core::compile_error! { #text })
}
