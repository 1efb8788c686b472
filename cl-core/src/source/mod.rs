//! The text of a spec, from a file as people save it.

mod canonical;
mod decode;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use self::canonical::canonical;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::limits;

/// Decoded text in one canonical form: no byte-order mark, `\n` line ends, plain spaces and
/// composed accents. Lines and columns in diagnostics refer to this text.
#[derive(Clone, Debug, Eq)]
pub struct Source {
    text: String,
    /// Where it was read from, which is what its `include`s are relative to.
    path: Option<PathBuf>,
}

/// Sources are equal when their texts are.
impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Source {
    /// Reads and [decodes](Self::decode) a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        Self::read_as(path.as_ref(), &path.as_ref().to_string_lossy())
    }

    /// Reads a file that the user knows by another name.
    pub(crate) fn read_as(path: &Path, name: &str) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::new();
        // One byte past the limit is enough to refuse a file, even an endless one.
        let most = limits::SOURCE_BYTES as u64 + 1;
        let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
        read.map_err(|error| {
            Diagnostic::new(ErrorKind::Io, format!("cannot read {name}: {error}"))
        })?;
        Ok(Self { path: Some(path.to_owned()), ..Self::decode(&bytes)? })
    }

    /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252.
    pub fn decode(bytes: &[u8]) -> Result<Self, Diagnostic> {
        within_limit(bytes.len())?;
        canonical(&decode::decode(bytes)?).map(|text| Self { text, path: None })
    }

    /// The limit counts characters here, since a file within the limit may take more bytes once it
    /// is decoded.
    pub(crate) fn from_text(text: &str) -> Result<Self, Diagnostic> {
        within_limit(text.chars().take(limits::SOURCE_BYTES + 1).count())?;
        canonical(text).map(|text| Self { text, path: None })
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }
}

fn within_limit(bytes: usize) -> Result<(), Diagnostic> {
    if bytes <= limits::SOURCE_BYTES {
        return Ok(());
    }
    let message = format!("the spec is too long: the limit is {} MiB", limits::SOURCE_BYTES >> 20);
    Err(Diagnostic::new(ErrorKind::Limit, message))
}
