//! What is allowed in a spec, but probably not meant.

use std::fmt;

use crate::diagnostic::Location;
use crate::syntax::ast::Name;

/// Something unused, a likely slip, or a verdict that has a dull reason. Its `Display` is the message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) message: String,
    pub(crate) location: Location,
    pub(crate) check: Option<String>,
}

impl Warning {
    pub(crate) fn new(at: &Name, message: String) -> Self {
        Self { message, location: Location::of_span(at.span), check: None }
    }

    /// Makes it concern one check.
    pub(crate) fn of(self, check: &Name) -> Self {
        Self { check: Some(check.text.clone()), ..self }
    }

    /// A warning on what the run of a check has shown.
    #[doc(hidden)]
    pub fn of_run(check: &str, location: Location, message: String) -> Self {
        Self { message, location, check: Some(check.to_owned()) }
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
