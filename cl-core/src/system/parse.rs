//! A system from a string, at run time.

use std::str::FromStr;
use std::{panic, thread};

use super::System;
use crate::check::check_text;
use crate::diagnostic::Diagnostics;

impl System {
    /// Reads and checks a spec in the form of a `.cl` file.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        // proc-macro2 keeps every text that it has read until its thread ends.
        thread::scope(|scope| {
            match thread::Builder::new().spawn_scoped(scope, || check_text(text)) {
                Ok(reader) => reader.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
                Err(_) => check_text(text),
            }
        })
    }
}

impl FromStr for System {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Self::parse(text)
    }
}
