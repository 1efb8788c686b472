//! Users' text in other programs' formats.

/// The character, or U+FFFD for one that XML cannot hold. Graphviz copies its labels into SVG.
pub(super) fn printable(c: char) -> char {
    match c {
        '\t' | '\n' => c,
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
