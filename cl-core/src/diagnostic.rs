//! Why a spec is refused, and where.

use std::fmt;
use std::sync::Arc;

/// The kind of an error. Its `Display` is the stable name, such as `not-tight`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text does not follow the grammar.
    Syntax,
    /// Nothing has this name.
    UnknownName,
    /// Two things have one name.
    DuplicateName,
    /// Arguments, parameters or indices do not match their declaration.
    Arity,
    /// A variable is neither a parameter nor quantified.
    UnboundVariable,
    /// A variable is placed by no atom, or has no single component type.
    NotTight,
    /// A variable is placed twice, or is both borrowed and placed.
    PlacedTwice,
    /// Some derivation has the same interaction twice on the same components.
    DuplicateInteraction,
    /// A sentence derives nothing.
    NoInstance,
    /// The input passes a stated limit.
    Limit,
    /// A file is not text.
    Encoding,
    /// A file cannot be read.
    Io,
    /// There is nothing to check.
    NoCheck,
    /// An expression or a value has another type than its place needs.
    Type,
    /// A value can leave its range, a division can fail, or a component has no start.
    OutOfRange,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::UnknownName => "unknown-name",
            Self::DuplicateName => "duplicate-name",
            Self::Arity => "arity",
            Self::UnboundVariable => "unbound-variable",
            Self::NotTight => "not-tight",
            Self::PlacedTwice => "placed-twice",
            Self::DuplicateInteraction => "duplicate-interaction",
            Self::NoInstance => "no-instance",
            Self::Limit => "limit",
            Self::Encoding => "encoding",
            Self::Io => "io",
            Self::NoCheck => "no-check",
            Self::Type => "type",
            Self::OutOfRange => "out-of-range",
        })
    }
}

/// A stretch of source text. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Location {
    /// 0 in the spec's own text, and else one more than a position among its included files.
    #[doc(hidden)]
    pub file: usize,
    /// The line of its first character.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The line of its last character.
    pub end_line: usize,
    /// The column just past its last character.
    pub end_column: usize,
}

impl Location {
    #[doc(hidden)]
    pub fn of_span(span: proc_macro2::Span) -> Self {
        let (start, end) = (span.start(), span.end());
        Self {
            file: 0,
            line: start.line,
            column: start.column + 1,
            end_line: end.line,
            end_column: end.column + 1,
        }
    }

    /// The character at this byte of the text.
    pub(crate) fn in_text(text: &str, offset: usize) -> Self {
        let before = &text[..offset];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Self::of_character(line, column)
    }

    #[doc(hidden)]
    pub fn of_character(line: usize, column: usize) -> Self {
        Self { file: 0, line, column, end_line: line, end_column: column + 1 }
    }
}

/// A file that a spec includes, or the text of `std::`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Its path, as the user can find it.
    pub name: String,
    /// The text that locations in it refer to.
    pub text: String,
}

impl File {
    /// The one of a spec's included files that a location is in, unless it is in the spec's own text.
    pub fn of(files: &[Self], location: Location) -> Option<&Self> {
        files.get(location.file.checked_sub(1)?)
    }
}

/// One reason why a spec is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    location: Option<Location>,
    labels: Vec<(Location, String)>,
    files: Arc<[File]>,
}

impl Diagnostic {
    /// An error about a file as a whole.
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (message, labels, files) = (message.into(), Vec::new(), Arc::default());
        Self(Box::new(Details { kind, message, hint: None, location: None, labels, files }))
    }

    /// The error for a file that is given to be checked and has no check.
    #[doc(hidden)]
    pub fn no_check() -> Self {
        Self::new(ErrorKind::NoCheck, "there is nothing to check")
            .with_hint("add a check, such as `prove safe: Ring() never deadlock;`")
    }

    pub(crate) fn limit(what: &str, limit: usize) -> Self {
        Self::new(ErrorKind::Limit, format!("too many {what}: the limit is {limit}"))
    }

    #[doc(hidden)]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    pub(crate) fn continued(mut self, more: &str) -> Self {
        self.0.message.push_str(more);
        self
    }

    pub(crate) fn at(mut self, location: Location) -> Self {
        self.0.location = Some(location);
        self
    }

    pub(crate) fn with_label(mut self, location: Location, text: impl Into<String>) -> Self {
        self.0.labels.push((location, text.into()));
        self
    }

    /// The same with other locations.
    pub(crate) fn moved(mut self, to: impl Fn(Location) -> Location) -> Self {
        self.0.location = self.0.location.map(&to);
        self.0.labels.iter_mut().for_each(|label| label.0 = to(label.0));
        self
    }

    pub(crate) fn among(mut self, files: Arc<[File]>) -> Self {
        self.0.files = files;
        self
    }

    /// The files that the spec includes, into which its location and its labels may point.
    #[doc(hidden)]
    pub fn files(&self) -> &[File] {
        &self.0.files
    }

    /// The included file that has the offending token, or `None` for the spec's own text.
    pub fn file(&self) -> Option<&str> {
        Some(&File::of(self.files(), self.location()?)?.name)
    }

    /// Its kind.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What might put it right.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The offending token, or `None` if the error is about the whole file.
    pub fn location(&self) -> Option<Location> {
        self.0.location
    }

    /// The line of the offending token, from 1. An error about the whole file has line 1.
    pub fn line(&self) -> usize {
        self.location().map_or(1, |location| location.line)
    }

    /// The column of the offending token, in characters from 1.
    pub fn column(&self) -> usize {
        self.location().map_or(1, |location| location.column)
    }

    /// The other parties to a conflict, each with a few words.
    pub fn labels(&self) -> &[(Location, String)] {
        &self.0.labels
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = |at: Location| match File::of(self.files(), at) {
            Some(file) => format!("{}:{}:{}", file.name, at.line, at.column),
            None => format!("{}:{}", at.line, at.column),
        };
        if let Some(location) = self.location() {
            write!(f, "{}: ", place(location))?;
        }
        write!(f, "{}: {}", self.kind(), self.message())?;
        for (location, text) in self.labels() {
            write!(f, "\n  {}: {text}", place(*location))?;
        }
        self.hint().map_or(Ok(()), |hint| write!(f, "\n  hint: {hint}"))
    }
}

impl std::error::Error for Diagnostic {}

/// The errors of the first phase that found any, in the order of the text. There is at least one.
///
/// It dereferences to a slice.
#[derive(Clone, PartialEq, Eq)]
pub struct Diagnostics(pub(crate) Vec<Diagnostic>);

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl std::ops::Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

/// The same as `Display`, since this is what `unwrap` and `main` print.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}
