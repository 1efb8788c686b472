//! A system from a string, at run time.

use std::str::FromStr;

use super::pipeline::check;
use super::unused::Uses;
use crate::diagnostic::Diagnostics;
use crate::syntax;
use crate::system::System;

impl System {
    /// Reads and checks a spec in the form of a `.cl` file.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        syntax::reading(text, |tokens| check(&syntax::parse(tokens)?, Uses::Checks))
    }
}

impl FromStr for System {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Self::parse(text)
    }
}
