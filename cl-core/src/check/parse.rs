//! A system from a string, at run time.

use std::str::FromStr;

use super::loading::Loading;
use super::pipeline::check_within;
use super::unused::Uses;
use crate::diagnostic::Diagnostics;
use crate::source::Source;
use crate::syntax;
use crate::system::System;

impl System {
    /// Reads and checks a spec in the form of a `.cl` file.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        Self::load(&Source::from_text(text)?, Loading::default())
    }

    /// As [`parse`](Self::parse), for a caller with a budget.
    #[doc(hidden)]
    pub fn load(source: &Source, loading: Loading) -> Result<Self, Diagnostics> {
        loading
            .reader
            .read(source, |tokens| check_within(&syntax::parse(tokens)?, Uses::Checks, loading))
    }
}

impl FromStr for System {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Self::parse(text)
    }
}
