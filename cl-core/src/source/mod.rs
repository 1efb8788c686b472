//! The text of a spec, from a file as people save it.

mod canonical;
mod decode;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use self::canonical::canonical;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::limits;

/// Decoded text in one canonical form: no byte-order mark, `\n` line ends, plain spaces and
/// composed accents. Lines and columns in diagnostics refer to this text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source(String);

impl Source {
    /// Reads and [decodes](Self::decode) a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        Self::read_as(path.as_ref(), &path.as_ref().to_string_lossy())
    }

    /// Reads a file that the user knows by another name.
    #[doc(hidden)]
    pub fn read_as(path: &Path, name: &str) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::new();
        // One byte past the limit is enough to refuse a file, even an endless one.
        let most = limits::SOURCE_BYTES as u64 + 1;
        let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
        read.map_err(|error| {
            Diagnostic::new(ErrorKind::Io, format!("cannot read {name}: {error}"))
        })?;
        Self::decode(&bytes)
    }

    /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252.
    pub fn decode(bytes: &[u8]) -> Result<Self, Diagnostic> {
        within_limit(bytes.len())?;
        canonical(&decode::decode(bytes)?).map(Self)
    }

    /// It counts characters, since a file within the limit may take more bytes once it is decoded.
    pub(crate) fn from_text(text: &str) -> Result<Self, Diagnostic> {
        within_limit(text.chars().take(limits::SOURCE_BYTES + 1).count())?;
        canonical(text).map(Self)
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.0
    }
}

fn within_limit(bytes: usize) -> Result<(), Diagnostic> {
    if bytes <= limits::SOURCE_BYTES {
        return Ok(());
    }
    let message = format!("the spec is too long: the limit is {} MiB", limits::SOURCE_BYTES >> 20);
    Err(Diagnostic::new(ErrorKind::Limit, message))
}
