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
    // A macro cannot attach notes to an error, so the other parties go in its message.
    for (span, label) in labels {
        let location = Location::of_span(*span);
        let place = match includes.file_of(*span) {
            Some(file) => excerpt(file, location),
            None => token(*span, location),
        };
        text += &format!("\nnote: {label}{place}");
    }
    text.extend(diagnostic.hint().map(|hint| format!("\nhint: {hint}")));
    quote_spanned!(includes.visible(*span)=> ::core::compile_error! { #text })
}

fn excerpt(file: &File, Location { line, column, .. }: Location) -> String {
    let text = file.source.text().lines().nth(line - 1).unwrap_or_default().trim();
    format!("\n  {}:{line}:{column}: {text:.160}", file.written)
}

/// A token of the macro's own input.
fn token(span: Span, Location { line, column, .. }: Location) -> String {
    let text = span.source_text().filter(|text| !text.contains('\n'));
    let text = text.map_or_else(String::new, |text| format!("`{text:.60}` at "));
    format!(": {text}line {line}, column {column}")
}
