//! What the compiler says of a block. `TRYBUILD=overwrite` renews the snapshots under `ui/`.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use cl_testkit::corpus;

#[test]
fn errors_match_their_snapshots_and_the_corpus_builds_inline() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (rejects, specs): (Vec<_>, Vec<_>) =
        corpus::files().into_iter().partition(|(_, text)| corpus::expected_error(text).is_some());

    let case = |path: &Path| root.join("tests/macros/ui/corpus").join(path.file_name().unwrap());
    for (path, text) in &rejects {
        let program = format!("cl::cl! {{ mod spec; {text}}}\n\nfn main() {{}}\n");
        fs::write(case(path).with_extension("rs"), program).unwrap();
    }
    for (name, bytes) in INCLUDED {
        fs::write(scratch.join(name), bytes).unwrap();
    }
    fs::write(scratch.join("corpus_inline.rs"), inline_program(&specs)).unwrap();

    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/macros/ui/*.rs");
    cases.compile_fail("tests/macros/ui/corpus/*.rs");
    cases.pass(scratch.join("corpus_inline.rs"));
    drop(cases);

    for (path, text) in &rejects {
        let snapshot = fs::read_to_string(case(path).with_extension("stderr")).unwrap();
        let kind = corpus::expected_error(text).unwrap();
        assert!(snapshot.starts_with(&format!("error: {kind}: ")), "{snapshot}");
        assert!(!snapshot.contains("error: note"), "{snapshot}");
        let place = snapshot.lines().find(|line| line.contains("--> ")).unwrap();
        let line: usize = place.split(':').nth(1).unwrap().parse().unwrap();
        assert!(text.lines().nth(line - 1).unwrap().ends_with("// here"), "{snapshot}");
    }
}

/// The files that `ui/include.rs` and `ui/templates.rs` read.
const INCLUDED: [(&str, &[u8]); 8] = [
    ("chicken.cl", b"include \"egg.cl\";"),
    ("egg.cl", b"// An egg.\ninclude \"chicken.cl\";"),
    ("dangling.cl", b"include \"nowhere.cl\";"),
    ("binary.cl", b"\x7fELF\x02\x01\x01\0\0\0"),
    ("pasted.cl", "rule Empty() ← emp;".as_bytes()),
    ("unfinished.cl", b"\nrule Empty() <- emp"),
    ("lamp.cl", b"component Lamp { states on; }"),
    ("misspelt.cl", b"// A lamp.\nrule One(x) <- Lamb(x);"),
];

/// A program that has each spec in `cl!`, and compares that with what the file reader builds. It
/// also runs the checks of the designs.
fn inline_program(specs: &[(PathBuf, String)]) -> String {
    let (mut blocks, mut main) = (String::new(), String::new());
    let mut designs = corpus::expected();
    designs.retain(|row| row.file.starts_with("designs/") && row.needs != "open");
    assert!(!designs.is_empty());
    for (at, (path, text)) in specs.iter().enumerate() {
        writeln!(blocks, "cl::cl! {{ mod spec_{at}; {text} }}").unwrap();
        writeln!(main, "same(spec_{at}::system(), {path:?});").unwrap();
        for row in designs.iter().filter(|row| path.ends_with(&row.file)) {
            writeln!(main, "spec_{at}::checks::{}().verify().assert_passed();", row.check).unwrap();
        }
    }
    format!(
        "#![deny(warnings)]
        {blocks}
        fn same(inline: &cl::System, path: &str) {{
            let read = cl::System::parse(cl::Source::read(path).unwrap().text()).unwrap();
            assert_eq!(inline, &read, \"{{path}}\");
        }}
        fn main() {{ {main} }}"
    )
}
