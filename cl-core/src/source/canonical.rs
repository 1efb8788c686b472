//! One form for texts that look the same: line ends, spaces and accents.
//!
//! The compiler reads the comments of `cl!` without this step. So this must never move the end of a
//! comment, or one text would mean two things.

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{Diagnostic, ErrorKind};

/// What ends a line for some programs, but no comment of Rust's.
const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];

pub(super) fn canonical(text: &str) -> Result<String, Diagnostic> {
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    let text = if text.is_ascii() { text } else { plain(&text).nfc().collect() };
    if text.trim_end().contains('\n') {
        text.split('\n').zip(1..).try_for_each(|(line, number)| one_reading(line, number))?;
    }
    Ok(text.replace(OTHER_LINE_ENDS, "\n"))
}

/// Byte-order marks, zero-width spaces, direction marks and soft hyphens show as nothing.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{ad}')
}

/// Drops invisible characters, and makes every odd space a plain one. Where dropping one would join
/// `/` and `*` into the start or the end of a comment, a space takes its place.
fn plain(text: &str) -> String {
    let (mut plain, mut dropped) = (String::with_capacity(text.len()), false);
    for c in text.chars() {
        if std::mem::replace(&mut dropped, is_invisible(c))
            && matches!((plain.chars().next_back(), c), (Some('/'), '/' | '*') | (Some('*'), '/'))
        {
            plain.push(' ');
        }
        let is_odd_space = c.is_whitespace() && !c.is_ascii() && !OTHER_LINE_ENDS.contains(&c);
        plain.extend((!dropped).then_some(if is_odd_space { ' ' } else { c }));
    }
    plain
}

/// Refuses a line on which something is a comment or not, depending on where lines end.
fn one_reading(line: &str, number: usize) -> Result<(), Diagnostic> {
    let comment = line.find("//").map_or("", |start| &line[start..]);
    let is_code = |rest: &str| !rest.trim().is_empty() && !rest.trim().starts_with("//");
    let ends = comment.matches(OTHER_LINE_ENDS).flat_map(str::chars);
    let mut later = ends.zip(comment.split(OTHER_LINE_ENDS).skip(1));
    let Some((end, _)) = later.find(|(_, rest)| is_code(rest)) else { return Ok(()) };
    let name = match end {
        '\r' => "a carriage return",
        '\u{85}' => "a next-line character",
        '\u{2028}' => "a line separator",
        _ => "a paragraph separator",
    };
    let message = format!(
        "the comment on line {number} has {name} (U+{:04X}), where some programs end it and others do not",
        u32::from(end)
    );
    Err(Diagnostic::new(ErrorKind::Encoding, message)
        .with_hint("delete it, or put an ordinary line end in its place"))
}
