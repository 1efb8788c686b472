//! Warnings for a test that passes.
//!
//! The test harness hides what such a test prints with `eprintln!`, and a compiler warning would
//! fail a build under `#![deny(warnings)]`. Writing to the stream itself does neither.

use std::io::{self, Write};

use cl_core::system::Warning;

/// `origin` is the file that has the spec, which may include others.
pub(crate) fn show_warnings<'a>(origin: &str, warnings: impl Iterator<Item = &'a Warning>) {
    let show = |warning: &Warning| {
        let (name, file) = (warning.name(), warning.file().unwrap_or(origin));
        let (line, column) = (warning.line(), warning.column());
        format!(
            "warning: {warning}\n  --> {file}:{line}:{column}\n  = note: `#[allow({name})]` silences it\n"
        )
    };
    // A closed stream is no reason to fail the test.
    _ = io::stderr().write_all(String::from_iter(warnings.map(show)).as_bytes());
}
