//! An error or a warning, from whichever stage.

use std::fmt;
use std::path::Path;

use cl_core::diagnostic::{Diagnostic, ErrorKind, File, Location};
use cl_core::system::Warning;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Input(ErrorKind),
    Usage,
    Disagreement,
    Warning,
}

pub struct Problem {
    pub kind: Kind,
    pub message: String,
    pub hint: Option<String>,
    pub file: Option<String>,
    pub location: Option<Location>,
    /// The other parties to a conflict.
    pub labels: Vec<Label>,
    /// The name by which `#[allow]` knows a warning.
    pub name: Option<&'static str>,
}

/// A second place that a problem speaks of.
pub struct Label {
    pub file: Option<String>,
    pub location: Location,
    pub message: String,
}

impl Problem {
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            kind,
            message,
            hint: None,
            file: None,
            location: None,
            labels: Vec::new(),
            name: None,
        }
    }

    pub fn cannot_write(what: impl fmt::Display, error: &std::io::Error) -> Self {
        Self::new(Kind::Input(ErrorKind::Io), format!("cannot write {what}: {error}"))
    }

    pub fn too_large(error: impl ToString) -> Self {
        Self::new(Kind::Input(ErrorKind::Limit), error.to_string())
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Puts it in this spec, unless it is in a file that the spec includes.
    pub fn in_file(mut self, path: &Path) -> Self {
        for file in self.labels.iter_mut().map(|label| &mut label.file).chain([&mut self.file]) {
            file.get_or_insert_with(|| path.display().to_string());
        }
        self
    }
}

impl From<&Diagnostic> for Problem {
    fn from(diagnostic: &Diagnostic) -> Self {
        let label = |(location, message): &(Location, String)| Label {
            file: File::of(diagnostic.files(), *location).map(|file| file.name.clone()),
            location: *location,
            message: message.clone(),
        };
        Self {
            file: diagnostic.file().map(str::to_owned),
            hint: diagnostic.hint().map(str::to_owned),
            location: diagnostic.location(),
            labels: diagnostic.labels().iter().map(label).collect(),
            ..Self::new(Kind::Input(diagnostic.kind()), diagnostic.message())
        }
    }
}

impl From<&Warning> for Problem {
    fn from(warning: &Warning) -> Self {
        Self {
            file: warning.file().map(str::to_owned),
            name: Some(warning.name()),
            location: Some(warning.location()),
            ..Self::new(Kind::Warning, warning.message())
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(kind) => kind.fmt(f),
            Self::Usage => f.write_str("usage"),
            Self::Disagreement => f.write_str("disagreement"),
            Self::Warning => f.write_str("warning"),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.location) {
            (Some(file), Some(at)) => write!(f, "{file}:{}:{}: ", at.line, at.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        write!(f, "{}: {}", self.kind, self.message)
    }
}
