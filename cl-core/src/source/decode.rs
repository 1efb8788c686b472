//! From bytes to text.

use crate::diagnostic::{Diagnostic, ErrorKind, Location};

#[derive(Clone, Copy)]
enum Order {
    Little,
    Big,
}

pub(super) fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, Order::Little),
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, Order::Big),
        [0xff, 0xfe, ..] => utf16(bytes, Order::Little),
        [0xfe, 0xff, ..] => utf16(bytes, Order::Big),
        _ => unmarked_wide(bytes).or_else(|| Some(utf8_or_windows_1252(bytes))),
    };
    let text = text.ok_or_else(|| not_text("it is neither UTF-8 nor valid UTF-16 or UTF-32"))?;
    match text.find(is_binary) {
        Some(at) => {
            let (line, code) = (Location::in_text(&text, at).line, text.as_bytes()[at]);
            Err(not_text(&format!("line {line} has the control character U+{code:04X}")))
        }
        None => Ok(text),
    }
}

/// UTF-16 or UTF-32 without a mark. Much of any spec is ASCII, which only the right reading shows.
fn unmarked_wide(bytes: &[u8]) -> Option<String> {
    if !bytes.contains(&0) {
        return None;
    }
    let readings =
        [Order::Little, Order::Big].map(|order| [utf16(bytes, order), utf32(bytes, order)]);
    let ascii = |text: &String| text.bytes().filter(u8::is_ascii).count();
    let texts = readings.into_iter().flatten().flatten().filter(|text| !text.contains('\0'));
    texts.max_by_key(ascii).filter(|text| 20 * ascii(text) >= text.chars().count())
}

fn not_text(reason: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Encoding, format!("this is not a text file: {reason}"))
        .with_hint("save the spec as plain text in UTF-8")
}

/// Comments may hold a terminal's escape codes, or any bytes of some other code page.
fn is_binary(c: char) -> bool {
    c.is_ascii_control() && !c.is_whitespace() && !matches!(c, '\x1a' | '\x1b')
}

fn code_units(bytes: &[u8], width: usize, order: Order) -> Option<impl Iterator<Item = u32>> {
    let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let units = bytes.chunks(width).map(move |chunk| match order {
        Order::Little => chunk.iter().rfold(0, append),
        Order::Big => chunk.iter().fold(0, append),
    });
    bytes.len().is_multiple_of(width).then_some(units)
}

fn utf32(bytes: &[u8], order: Order) -> Option<String> {
    code_units(bytes, 4, order)?.map(char::from_u32).collect()
}

fn utf16(bytes: &[u8], order: Order) -> Option<String> {
    let units = code_units(bytes, 2, order)?.map(|unit| unit as u16);
    char::decode_utf16(units).map(Result::ok).collect()
}

/// Line by line, since a file that two editors have touched can hold both.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().copied().map(windows_1252)),
        }
    }
    text
}

fn windows_1252(byte: u8) -> char {
    // Where it differs from Latin-1. The five unassigned bytes stay control characters.
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let special = byte.checked_sub(0x80).and_then(|at| FROM_0X80.chars().nth(at.into()));
    special.unwrap_or(char::from(byte))
}
