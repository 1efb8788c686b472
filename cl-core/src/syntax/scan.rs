//! A first look at a file's characters, for the errors that the tokenizer would not explain:
//! unbalanced brackets, open comments, and signs pasted from a paper.

use super::formula::NO_FORALL;
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorKind, Location};
use crate::fault::Faults;
use crate::limits;

/// Refuses character literals, raw strings and strings over several lines. Those could hide a
/// bracket or a comment, and without them the tokenizer sees the same ones as this does.
pub(super) fn scan(text: &str) -> Result<(), Diagnostics> {
    let mut scanner = Scanner { text, open: Vec::new(), errors: Vec::new() };
    if let Err(fatal) = scanner.run() {
        scanner.errors.push(fatal);
    }
    if scanner.errors.is_empty() { Ok(()) } else { Err(Diagnostics(scanner.errors)) }
}

struct Scanner<'a> {
    text: &'a str,
    /// The offset of each open bracket, and the character that closes it.
    open: Vec<(usize, char)>,
    errors: Vec<Diagnostic>,
}

impl Scanner<'_> {
    fn run(&mut self) -> Result<(), Diagnostic> {
        let mut at = 0;
        while let Some(c) = self.text[at..].chars().next() {
            let rest = &self.text[at..];
            at += if rest.starts_with("//") {
                rest.find('\n').unwrap_or(rest.len())
            } else if rest.starts_with("/*") {
                block_comment(rest).ok_or_else(|| self.error(at, "this comment is never closed"))?
            } else if c == '"' {
                self.string(at)?
            } else {
                self.character(at, c)?;
                c.len_utf8()
            };
        }
        match self.open.pop() {
            Some((at, closer)) => Err(self
                .error(at, "this bracket is never closed")
                .with_hint(format!("a `{closer}` is missing"))),
            None => Ok(()),
        }
    }

    fn character(&mut self, at: usize, c: char) -> Result<(), Diagnostic> {
        match c {
            '(' => self.open(at, ')'),
            '[' => self.open(at, ']'),
            '{' => self.open(at, '}'),
            ')' | ']' | '}' => self.close(at, c),
            '\x1b' => Err(self
                .error(at, "this is a terminal's escape code")
                .with_hint("copy the spec again, without its colours")),
            '\'' | '`' | '\\' => self.foreign(at, c),
            _ if c.is_ascii_graphic() || c.is_whitespace() => Ok(()),
            _ if unicode_ident::is_xid_continue(c) && c != '·' => Ok(()),
            _ => self.foreign(at, c),
        }
    }

    /// The length of the string that starts here.
    fn string(&self, at: usize) -> Result<usize, Diagnostic> {
        let before = &self.text[..at];
        let is_prefix = |c: char| c == '#' || unicode_ident::is_xid_continue(c);
        if before.ends_with(is_prefix) && !before.ends_with("include") {
            return Err(self.error(at, "a string has no prefix in a spec file"));
        }
        let mut rest = self.text[at..].char_indices().skip(1).take_while(|&(_, c)| c != '\n');
        while let Some((offset, c)) = rest.next() {
            match c {
                '"' => return Ok(offset + 1),
                '\\' => _ = rest.next(),
                _ => {}
            }
        }
        Err(self.error(at, "this string is not closed on its line"))
    }

    fn open(&mut self, at: usize, closer: char) -> Result<(), Diagnostic> {
        self.open.push((at, closer));
        if self.open.len() <= limits::NESTING {
            return Ok(());
        }
        Err(Diagnostic::limit("nested brackets", limits::NESTING).at(self.location(at)))
    }

    fn close(&mut self, at: usize, c: char) -> Result<(), Diagnostic> {
        match self.open.pop() {
            Some((_, closer)) if closer == c => Ok(()),
            Some((opened, closer)) => Err(self
                .error(at, format!("expected `{closer}`, found `{c}`"))
                .with_label(self.location(opened), "this bracket is still open")),
            None => Err(self.error(at, format!("this `{c}` closes nothing"))),
        }
    }

    fn foreign(&mut self, at: usize, c: char) -> Result<(), Diagnostic> {
        let code = u32::from(c);
        let error = match ascii_form(c) {
            Some(ascii) => self.error(at, format!("`{c}` is written `{ascii}`")),
            None if c == '∀' => self.error(at, "unexpected character '∀'").with_hint(NO_FORALL),
            None => self.error(at, format!("unexpected character {c:?} (U+{code:04X})")),
        };
        if self.errors.len() + 1 == Faults::MOST {
            return Err(error);
        }
        self.errors.push(error);
        Ok(())
    }

    fn error(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(ErrorKind::Syntax, message).at(self.location(at))
    }

    fn location(&self, at: usize) -> Location {
        Location::in_text(self.text, at)
    }
}

/// The length of the comment that starts the text. Like Rust's, these nest.
fn block_comment(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
}

fn ascii_form(c: char) -> Option<&'static str> {
    Some(match c {
        '←' | '⟵' | '⇐' | '⟸' => "<-",
        '→' | '⟶' | '⇒' | '⟹' | '↦' | '➔' => "->",
        '∃' => "exists",
        '∗' | '⋆' | '×' | '✱' | '＊' | '·' | '⋅' | '•' => "*",
        '−' | '–' | '—' | '‐' | '‑' => "-",
        '⟨' | '〈' | '‹' | '＜' => "<",
        '⟩' | '〉' | '›' | '＞' => ">",
        '“' | '”' | '„' | '«' | '»' => "\"",
        '；' => ";",
        '，' => ",",
        '：' => ":",
        '．' | '。' => ".",
        _ => return None,
    })
}
