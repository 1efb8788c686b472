//! Instances as other programs and people read them.

mod dot;
mod names;
mod pnml;

/// The character, or U+FFFD for one that XML cannot hold. Graphviz copies its labels into SVG.
fn printable(c: char) -> char {
    match c {
        '\t' | '\n' => c,
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
