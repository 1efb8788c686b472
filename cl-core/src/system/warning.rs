//! What is allowed in a spec, but probably not meant.

use std::fmt;

use super::lint::Lint;
use crate::diagnostic::Location;

/// Something unused, a likely mistake, or a verdict that has a dull reason. Its `Display` is the message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) lint: Lint,
    pub(crate) message: String,
    pub(crate) location: Location,
    pub(crate) file: Option<String>,
    pub(crate) check: Option<String>,
}

impl Warning {
    /// A warning on a check that is given once its text has been read.
    #[doc(hidden)]
    pub fn of_check(lint: Lint, check: &str, location: Location, message: String) -> Self {
        Self { lint, message, location, file: None, check: Some(check.to_owned()) }
    }

    /// The name of its kind, such as `unused_port`, which `#[allow(…)]` takes.
    pub fn name(&self) -> &'static str {
        self.lint.name()
    }

    /// The included file that it points into, or `None` for the spec's own text.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// What is odd.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The token that it is about.
    pub fn location(&self) -> Location {
        self.location
    }

    /// The line of that token, from 1.
    pub fn line(&self) -> usize {
        self.location.line
    }

    /// The column of that token, in characters from 1.
    pub fn column(&self) -> usize {
        self.location.column
    }

    /// The check that it concerns, or `None` if it concerns the whole system.
    pub fn check(&self) -> Option<&str> {
        self.check.as_deref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
