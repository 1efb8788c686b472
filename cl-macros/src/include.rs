//! `include "path.cl";`

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cl_core::diagnostic::{Diagnostic, Diagnostics};
use cl_core::fault::Fault;
use cl_core::source::Source;
use cl_core::syntax::{self, ast::Item};
use proc_macro2::{Span, fallback};

/// The files that one expansion has read.
pub struct Includes {
    manifest_dir: PathBuf,
    pub files: Vec<File>,
    _turn: MutexGuard<'static, ()>,
}

pub struct File {
    /// The path as it was written.
    pub written: String,
    /// The string in the `include`, which is as near to the file as the compiler can point.
    pub span: Span,
    pub path: PathBuf,
    pub source: Source,
    /// Some token of the file.
    token: Option<Span>,
}

impl Includes {
    pub fn new(manifest_dir: PathBuf) -> Self {
        // The choice of tokenizer is shared by all expansions, and an editor runs several at once.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        Self { manifest_dir, files: Vec::new(), _turn }
    }

    /// Replaces each `include` by the items of its file.
    pub fn splice(&mut self, items: Vec<Item>) -> Result<Vec<Item>, Vec<Fault>> {
        let (mut spliced, mut faults) = (Vec::new(), Vec::new());
        for item in items {
            match item {
                Item::Include { path, span } => match self.read(path, span) {
                    Ok(items) => spliced.extend(items),
                    Err(found) => faults.extend(found),
                },
                item => spliced.push(item),
            }
        }
        if faults.is_empty() { Ok(spliced) } else { Err(faults) }
    }

    fn read(&mut self, written: String, span: Span) -> Result<Vec<Item>, Vec<Fault>> {
        let on_include = |diagnostic: Diagnostic| Fault { diagnostic, span, labels: Vec::new() };
        let path = self.manifest_dir.join(&written);
        let source = Source::read_as(&path, &written).map_err(|error| vec![on_include(error)])?;
        let file = self.files.len();
        self.files.push(File { written, span, path, source, token: None });
        let file = &mut self.files[file];

        let _tokenizer = OwnTokenizer::start();
        let tokens = syntax::tokenize(&file.source)
            .map_err(|errors: Diagnostics| Vec::from_iter(errors.into_iter().map(on_include)))?;
        file.token = tokens.clone().into_iter().next().map(|token| token.span());
        syntax::parse(tokens)
    }

    /// The file that a token is in, or `None` for one in the macro's own input.
    pub fn file_of(&self, span: Span) -> Option<&File> {
        self.files.iter().find(|file| file.token.is_some_and(|token| token.join(span).is_some()))
    }

    /// The span to show the compiler for a token.
    pub fn visible(&self, span: Span) -> Span {
        self.file_of(span).map_or(span, |file| file.span)
    }
}

/// While this lives, proc-macro2 splits text by itself. The compiler would give every token of a
/// file the same position, and would not read it just as the command line does.
struct OwnTokenizer;

impl OwnTokenizer {
    fn start() -> Self {
        fallback::force();
        Self
    }
}

impl Drop for OwnTokenizer {
    fn drop(&mut self) {
        fallback::unforce();
    }
}
