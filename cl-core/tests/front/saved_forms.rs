//! Files as people save them give the clean file's result.

use cl_core::diagnostic::ErrorKind;
use cl_core::source::Source;
use cl_core::system::System;

use crate::from_bytes;

const CLEAN: &str = "// Un four – “prêt” à 200 €.
/// Chaud devant.
component Four { states prêt, chaud; prêt -> chaud; }
prove sûr: exists x. Four@chaud(x) never Four@prêt(x);
";

#[track_caller]
fn assert_same(saved: impl AsRef<[u8]>) {
    let (clean, saved) =
        (from_bytes(CLEAN.as_bytes()).unwrap(), from_bytes(saved.as_ref()).unwrap());
    assert_eq!(saved, clean);
    // The check is vacuous, so this compares a line and a column too.
    assert_eq!(saved.warnings()[0], clean.warnings()[0]);
}

fn with_and_without_mark() -> [String; 2] {
    [format!("\u{feff}{CLEAN}"), CLEAN.to_owned()]
}

#[test]
fn a_byte_order_mark() {
    assert_same(&with_and_without_mark()[0]);
}

#[test]
fn utf_16() {
    for text in with_and_without_mark() {
        assert_same(Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
        assert_same(Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes)));
    }
}

#[test]
fn utf_32() {
    for text in with_and_without_mark() {
        assert_same(Vec::from_iter(text.chars().map(u32::from).flat_map(u32::to_le_bytes)));
        assert_same(Vec::from_iter(text.chars().map(u32::from).flat_map(u32::to_be_bytes)));
    }
}

#[test]
fn windows_1252() {
    let encode = |c| match c {
        '€' => 0x80,
        '“' => 0x93,
        '”' => 0x94,
        '–' => 0x96,
        _ => u8::try_from(c).unwrap(),
    };
    let bytes: Vec<u8> = CLEAN.chars().map(encode).collect();
    assert_eq!(Source::decode(&bytes).unwrap().text(), CLEAN);
    assert_same(bytes);
}

#[test]
fn a_comment_in_any_code_page_or_with_colours() {
    let high_bytes = Vec::from_iter(0x80..=0xff);
    assert_same([CLEAN.as_bytes(), b"// \x1b[1m", &high_bytes, b" rule\n"].concat());
}

#[test]
fn colours_outside_a_comment_are_named_as_the_cause() {
    let errors = System::parse(&CLEAN.replace("states", "\x1b[1mstates\x1b[0m")).unwrap_err();
    assert!(errors.len() == 1 && errors[0].message().contains("escape code"), "{errors}");
}

#[test]
fn line_ends() {
    assert_same(CLEAN.replace('\n', "\r\n"));
    assert_same(CLEAN.replace('\n', "\r"));
    assert_same(CLEAN.trim_end());
    assert_same(format!("{CLEAN}\x1a"));
}

#[test]
fn tabs() {
    assert_same(CLEAN.replace("; ", ";\t").replace(": ", ":\t"));
}

#[test]
fn unusual_spaces() {
    for space in ["\u{a0}", "\u{202f}", "\u{3000}", " \u{200b}"] {
        assert_same(CLEAN.replace(' ', space));
    }
}

#[test]
fn decomposed_accents() {
    assert_same(CLEAN.replace('ê', "e\u{302}"));
    assert_same(CLEAN.replacen('ê', "e\u{302}", 2));
}

#[test]
fn a_string_is_read_like_a_file() {
    let saved = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n").replace(' ', "\u{a0}"));
    assert_eq!(saved.parse(), from_bytes(CLEAN.as_bytes()));
}

#[test]
fn what_is_not_text_is_refused() {
    let files: [&[u8]; 5] = [
        b"\x7fELF\x02\x01\x01\0",
        b"\x89PNG\r\n\x1a\n\0\0",
        &[0; 64],
        b"\xff\xfea",
        b"\xff\xfe\0\xd8",
    ];
    for bytes in files {
        assert_eq!(Source::decode(bytes).unwrap_err().kind(), ErrorKind::Encoding, "{bytes:?}");
    }
}

#[test]
fn what_cannot_be_read_is_refused() {
    for path in ["no such file.cl", env!("CARGO_MANIFEST_DIR")] {
        let error = Source::read(path).unwrap_err();
        assert_eq!((error.kind(), error.location()), (ErrorKind::Io, None));
        assert!(error.message().contains(path));
    }
    #[cfg(unix)]
    assert_eq!(Source::read("/dev/zero").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn wide_text_without_a_mark_may_start_with_any_character() {
    for first in ["\u{3000}", "\u{200b}", "\u{2003}"] {
        let text = CLEAN.replacen("//", &format!("{first}// 漢字"), 1);
        assert_same(Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
        assert_same(Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes)));
        assert_same(Vec::from_iter(text.chars().map(u32::from).flat_map(u32::to_le_bytes)));
        assert_same(Vec::from_iter(text.chars().map(u32::from).flat_map(u32::to_be_bytes)));
    }
}

#[test]
fn a_file_within_the_limit_may_grow_when_it_is_decoded() {
    assert_same([CLEAN.as_bytes(), b"// ", &vec![0x80; 600_000]].concat());
}

#[test]
fn a_stray_byte_spoils_only_its_own_line() {
    for end in ["\n", "\r\n", "\r"] {
        assert_same([CLEAN.replace('\n', end).as_bytes(), b"// \xe9"].concat());
    }
}

#[test]
fn a_comment_ends_where_it_does_in_rust_or_the_file_is_refused() {
    for end in ['\r', '\u{85}', '\u{2028}', '\u{2029}'] {
        let text = format!("component L {{ states a; // old:{end} a -> a;\n}}\n");
        let error = &System::parse(&text).unwrap_err()[0];
        let code = format!("U+{:04X}", u32::from(end));
        assert!(error.message().contains(&code) && error.message().contains("line 1"), "{error}");
        assert_same(CLEAN.replace('\n', &end.to_string()));
        assert_same(format!("{CLEAN}// one{end}// two{end} \n"));
    }
    let parse = |comment: &str| System::parse(&format!("component L {{ states a; {comment} }}"));
    assert_eq!(parse("/* *\u{200b}/ a -> a; /\u{ad}* */"), parse(""));
}
