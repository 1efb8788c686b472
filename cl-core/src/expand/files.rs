//! The files that a spec includes, and which of them each token is in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use proc_macro2::Span;

use crate::diagnostic::{Diagnostic, Diagnostics, ErrorKind, File, Location};
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::source::Source;
use crate::syntax::{self, ast::Item};
use crate::system::{Lint, Lints};

/// The name under which the text of `std::` is shown.
const STD: &str = "<std>";

/// The files that have been read for one spec, besides its own text.
#[derive(Default)]
pub struct Files {
    /// Where the spec's own text is, unless it came from no file.
    home: Option<Home>,
    read: Vec<Read>,
}

/// Where a text is, which is what its `include`s are relative to.
#[derive(Clone)]
struct Home {
    directory: PathBuf,
    /// That directory as the user knows it.
    shown: PathBuf,
    /// The files that lead to the text and then its own, each by its canonical path and its name.
    chain: Vec<(PathBuf, String)>,
}

struct Read {
    file: File,
    /// Its canonical path. The text of `std::` has none.
    path: Option<PathBuf>,
    /// The token of the spec's own text that led to it.
    anchor: Span,
    /// Some token of it. Another token is in this file exactly if the two spans can be joined.
    token: Option<Span>,
}

impl Files {
    /// For a text that is in no file of its own, and includes from this directory.
    pub fn in_directory(directory: PathBuf) -> Self {
        let home = Home { directory, shown: PathBuf::new(), chain: Vec::new() };
        Self { home: Some(home), read: Vec::new() }
    }

    /// For the text of a file, or for a string, which can include nothing.
    pub(crate) fn for_source(source: &Source) -> Self {
        Self { home: source.path().map(|path| Home::of(path, path, &[])), read: Vec::new() }
    }

    /// The path of each file that was included.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.read.iter().filter_map(|read| read.path.as_deref())
    }

    /// Each file, by [`Location::file`].
    pub fn texts(&self) -> Arc<[File]> {
        self.read.iter().map(|read| read.file.clone()).collect()
    }

    /// Where a token is.
    pub fn locate(&self, span: Span) -> Location {
        let has = |read: &Read| read.token.is_some_and(|token| token.join(span).is_some());
        let file = self.read.iter().position(has).map_or(0, |at| at + 1);
        Location { file, ..Location::of_span(span) }
    }

    /// The token itself if it is in the spec's own text, and else the one there that led to its
    /// file.
    pub fn visible(&self, span: Span) -> Span {
        match self.locate(span).file {
            0 => span,
            file => self.read[file - 1].anchor,
        }
    }

    /// Trades the tokens of errors for their files, lines and columns.
    pub fn diagnostics(&self, faults: Vec<Fault>) -> Diagnostics {
        let texts = self.texts();
        let located = faults.into_iter().map(|Fault { diagnostic, span, labels }| {
            let location = diagnostic.location().unwrap_or_else(|| self.locate(span));
            let diagnostic = diagnostic.at(location).among(Arc::clone(&texts));
            labels
                .into_iter()
                .fold(diagnostic, |all, (at, text)| all.with_label(self.locate(at), text))
        });
        let mut located = Vec::from_iter(located);
        located.sort_by_key(Diagnostic::location);
        Diagnostics(located)
    }

    /// Replaces each `include` by the items of its file.
    pub(super) fn splice(&mut self, items: Vec<Item>) -> Result<Vec<Item>, Vec<Fault>> {
        let (mut spliced, mut faults) = (Vec::new(), Faults::default());
        self.splice_into(items, self.home.clone().as_ref(), &mut spliced, &mut faults);
        faults.end_phase().map(|()| spliced)
    }

    fn splice_into(
        &mut self,
        items: Vec<Item>,
        home: Option<&Home>,
        spliced: &mut Vec<Item>,
        faults: &mut Faults,
    ) {
        for item in items {
            let Item::Include { path, span, allowed } = item else {
                spliced.push(item);
                continue;
            };
            match self.include(&path, span, home) {
                Ok(Some((mut items, home))) => {
                    // A file that is shared has more ports than any one spec needs.
                    let allowed = allowed | Lints::from(Lint::UnusedPort);
                    items.iter_mut().for_each(|item| item.allow(allowed));
                    self.splice_into(items, Some(&home), spliced, faults);
                }
                Ok(None) => {}
                Err(found) => found.into_iter().for_each(|fault| faults.push(fault)),
            }
        }
    }

    /// The items of a file and its home, or `None` if it has been read before.
    fn include(
        &mut self,
        written: &str,
        span: Span,
        home: Option<&Home>,
    ) -> Result<Option<(Vec<Item>, Home)>, Vec<Fault>> {
        let refuse = |kind, message: String| Fault::new(kind, span, message);
        let Some(home) = home else {
            let message = "a spec that is given as a string cannot `include`".to_owned();
            return Err(vec![
                refuse(ErrorKind::Syntax, message).hint("read its file with `System::read`"),
            ]);
        };
        let (path, shown) = (home.directory.join(written), home.shown.join(written));
        let own = Home::of(&path, &shown, &home.chain);
        let (identity, name) = own.chain[home.chain.len()].clone();
        if let Some(start) = home.chain.iter().position(|(other, _)| *other == identity) {
            let cycle = Vec::from_iter(own.chain[start..].iter().map(|(_, name)| name.as_str()));
            let message = format!("this closes a cycle: {}", cycle.join(" includes "));
            let hint = "move what they share to a file that includes none of them";
            return Err(vec![refuse(ErrorKind::Syntax, message).hint(hint)]);
        } else if self.paths().any(|known| known == identity) {
            return Ok(None);
        } else if self.read.len() == limits::INCLUDED_FILES {
            return Err(vec![Fault::limit(span, "included files", limits::INCLUDED_FILES)]);
        } else if path.exists() && !path.is_file() {
            // Reading a pipe or a terminal could wait for ever.
            return Err(vec![refuse(
                ErrorKind::Io,
                format!("cannot read {name}: it is not a file"),
            )]);
        }
        let source = Source::read_as(&path, &name)
            .map_err(|diagnostic| vec![Fault { diagnostic, span, labels: Vec::new() }])?;
        Ok(Some((self.parse(name, Some(identity), &source, span)?, own)))
    }

    /// The items of `std::`, which this token is the first to need.
    pub(super) fn std(&mut self, span: Span) -> Result<Vec<Item>, Vec<Fault>> {
        let source =
            Source::from_text(include_str!("std.cl")).expect("the text of `std::` is plain");
        self.parse(STD.to_owned(), None, &source, span)
    }

    fn parse(
        &mut self,
        name: String,
        path: Option<PathBuf>,
        source: &Source,
        span: Span,
    ) -> Result<Vec<Item>, Vec<Fault>> {
        let tokens = syntax::tokenize(source);
        let token = tokens.iter().flat_map(Clone::clone).next().map(|token| token.span());
        let (file, anchor) = (File { name, text: source.text().to_owned() }, self.visible(span));
        self.read.push(Read { file, path, anchor, token });
        let file = self.read.len();
        let in_file = |at: Location| Location { file, ..at };
        let fault =
            |error: Diagnostic| Fault { diagnostic: error.moved(in_file), span, labels: vec![] };
        syntax::parse(tokens.map_err(|errors| Vec::from_iter(errors.into_iter().map(fault)))?)
    }
}

impl Home {
    /// That of a file, which these others lead to.
    fn of(path: &Path, shown: &Path, chain: &[(PathBuf, String)]) -> Self {
        let directory = |path: &Path| path.parent().unwrap_or(Path::new("")).to_owned();
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let chain = [chain, &[(identity, shown.display().to_string())]].concat();
        Self { directory: directory(path), shown: directory(shown), chain }
    }
}
