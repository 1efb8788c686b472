//! From the front end's errors to the compiler's.

use cl_core::diagnostic::{File, Location};
use cl_core::expand::Files;
use cl_core::fault::Fault;
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

pub fn compile_errors(faults: &[Fault], files: &Files) -> TokenStream {
    let texts = files.texts();
    faults.iter().map(|fault| compile_error(fault, files, &texts)).collect()
}

fn compile_error(
    Fault { diagnostic, span, labels }: &Fault,
    files: &Files,
    texts: &[File],
) -> TokenStream {
    let in_file = |location| Some(excerpt(File::of(texts, location)?, location));
    let mut text = format!("{}: {}", diagnostic.kind(), diagnostic.message());
    text.extend(in_file(diagnostic.location().unwrap_or_else(|| files.locate(*span))));
    // A macro cannot attach notes to an error, so the other parties go in its message.
    for (span, label) in labels {
        let location = files.locate(*span);
        let place = in_file(location).unwrap_or_else(|| token(*span, location));
        text += &format!("\nnote: {label}{place}");
    }
    text.extend(diagnostic.hint().map(|hint| format!("\nhint: {hint}")));
    // The compiler can show only the macro's own input, such as the use of a template in a file.
    let mut spans = [span].into_iter().chain(labels.iter().map(|(span, _)| span));
    let shown = spans.find(|&&span| files.locate(span).file == 0).unwrap_or(span);
    quote_spanned!(files.visible(*shown)=> ::core::compile_error! { #text })
}

fn excerpt(file: &File, Location { line, column, .. }: Location) -> String {
    let text = file.text.lines().nth(line - 1).unwrap_or_default().trim();
    format!("\n  {}:{line}:{column}: {text:.160}", file.name)
}

/// A token of the macro's own input.
fn token(span: Span, Location { line, column, .. }: Location) -> String {
    let text = span.source_text().filter(|text| !text.contains('\n'));
    let text = text.map_or_else(String::new, |text| format!("`{text:.60}` at "));
    format!(": {text}line {line}, column {column}")
}
