//! A system from a string or a file, at run time.

use std::path::Path;
use std::str::FromStr;

use super::loading::Loading;
use super::pipeline::check;
use super::warnings::Uses;
use crate::diagnostic::Diagnostics;
use crate::expand::{Files, expand};
use crate::source::Source;
use crate::syntax;
use crate::system::System;

impl System {
    /// Reads and checks a spec in the form of a `.cl` file.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        Self::load(&Source::from_text(text)?, Loading::default())
    }

    /// Reads and checks a `.cl` file, with the files that it includes.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        Self::load(&Source::read(path)?, Loading::default())
    }

    /// As [`parse`](Self::parse), for a caller with a budget. A source that was read from a file
    /// may include others.
    #[doc(hidden)]
    pub fn load(source: &Source, loading: Loading) -> Result<Self, Diagnostics> {
        loading.reader.read(source, |tokens| {
            let mut files = Files::for_source(source);
            let items = syntax::parse(tokens).and_then(|items| expand(items, &mut files));
            let system = items.and_then(|items| check(&items, &files, Uses::Checks, loading));
            system.map_err(|faults| files.diagnostics(faults))
        })
    }
}

impl FromStr for System {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Self::parse(text)
    }
}
