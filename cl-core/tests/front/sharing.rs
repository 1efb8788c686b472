//! `include`, templates and `std::`.

use std::fs;
use std::path::{Path, PathBuf};

use cl_core::diagnostic::{Diagnostic, Diagnostics, ErrorKind, File};
use cl_core::limits;
use cl_core::system::System;

/// Writes the files into a folder of this name, and gives the path of the first.
fn write(folder: &str, files: &[(&str, &str)]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sharing").join(folder);
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
    folder.join(files[0].0)
}

/// The only error, as its kind, and its place and those of its labels.
#[track_caller]
fn only(result: Result<System, Diagnostics>) -> (ErrorKind, Vec<String>, Diagnostic) {
    let errors = result.map(|_| ()).unwrap_err();
    let [error] = &errors[..] else { panic!("{errors}") };
    let places = error.location().into_iter().chain(error.labels().iter().map(|label| label.0));
    let places = places.map(|at| {
        let file =
            File::of(error.files(), at).map_or("", |file| file.name.rsplit('/').next().unwrap());
        format!("{file}:{}", at.line)
    });
    (error.kind(), places.collect(), error.clone())
}

const GATE: &str =
    "component Gate<N> {\n var passed: 0..=2 = 0;\n on pass if passed < N { passed += 1 }\n}";

#[test]
fn a_file_is_relative_to_its_includer_and_is_read_once() {
    let path = write(
        "once",
        &[
            (
                "main.cl",
                r#"include "lib/a.cl"; include "lib/../lib/b.cl"; prove p: A(_) * B(_) never deadlock;"#,
            ),
            ("lib/a.cl", r#"include "b.cl"; component A = Gate<1>; include "./b.cl";"#),
            ("lib/b.cl", &format!("{GATE} component B {{ on spare; }}")),
        ],
    );
    let system = System::read(&path).unwrap();
    assert!(system.component_types().iter().map(|ty| &ty.name).eq(["B", "A"]));
    assert_eq!((system.files().len(), system.warnings()), (2, &[][..]));
}

#[test]
fn each_error_points_into_the_file_that_has_the_text() {
    for (text, kind, places) in [
        ("\n\nrule P() <- Q();", ErrorKind::UnknownName, &["deep.cl:3"][..]),
        ("\nrule P() <- ;", ErrorKind::Syntax, &["deep.cl:2"]),
        ("\nrule P() ← emp;", ErrorKind::Syntax, &["deep.cl:2"]),
        ("(\n]", ErrorKind::Syntax, &["deep.cl:2", "deep.cl:1"]),
        ("\n\ncomponent Lamp { }", ErrorKind::DuplicateName, &["deep.cl:3", ":2"]),
        ("\ninclude \"nowhere.cl\";", ErrorKind::Io, &["deep.cl:2"]),
        ("include \".\";", ErrorKind::Io, &["deep.cl:1"]),
        ("\ninclude \"deep.cl\";", ErrorKind::Syntax, &["deep.cl:2"]),
        ("\ninclude \"main.cl\";", ErrorKind::Syntax, &["deep.cl:2"]),
    ] {
        let main = "include \"middle.cl\";\ncomponent Lamp { }";
        let path = write(
            "errors",
            &[("main.cl", main), ("middle.cl", "include \"deep.cl\";"), ("deep.cl", text)],
        );
        let (found, at, error) = only(System::read(path));
        assert!(found == kind && at == places, "{text}: {error}");
        assert!(
            error.file().unwrap().ends_with("deep.cl") && error.to_string().contains("deep.cl:")
        );
    }
}

#[test]
fn a_cycle_is_spelt_out() {
    let path = write("cycle", &[("a.cl", "include \"b.cl\";"), ("b.cl", "include \"a.cl\";")]);
    let (.., error) = only(System::read(&path));
    let message = error.message().replace(&format!("{}/", path.parent().unwrap().display()), "");
    assert_eq!(message, "this closes a cycle: a.cl includes b.cl includes a.cl");
}

#[test]
fn a_warning_points_into_its_file_and_an_include_can_allow_it() {
    let warnings = |main: &str| {
        let path = write(
            "warnings",
            &[("main.cl", main), ("lib.cl", "\n component C { on p; } interaction I(C.p);")],
        );
        System::read(path).unwrap().warnings().to_vec()
    };
    let [warning] = &warnings("include \"lib.cl\";")[..] else { panic!("`I` is unused") };
    assert!(warning.file().unwrap().ends_with("lib.cl") && warning.line() == 2);
    assert_eq!(warnings("#[allow(unused_interaction)] include \"lib.cl\";"), []);
}

#[test]
fn an_instantiation_is_its_template_with_the_arguments_written_in() {
    let tables = |items: &str| {
        let text = format!(
            "const passed = 1; const K = 1; {items} prove p with K = 0: A(_) never deadlock;"
        );
        let system = System::parse(&text).unwrap();
        [
            system.component_types().to_vec(),
            system.for_check(&system.checks()[0]).component_types().to_vec(),
        ]
    };
    // The argument's `passed` is the constant, and its `+` binds before the template's `*`.
    let template = GATE.replace("< N", "< N * 2 - 2");
    assert_eq!(
        tables(&format!("component A = Gate<passed + K>; {template}")),
        tables("component A { var passed: 0..=2 = 0; on pass if passed < 2 * K { passed += 1 } }")
    );
}

#[test]
fn an_argument_follows_a_range() {
    let text = "const N = 2; component Jobs = std::Channel<N + 1>; prove p with N = 5..: Jobs(_) never deadlock;";
    let system = System::parse(text).unwrap();
    let check = &system.symbolic().checks[0];
    let chosen = system.choose(check, &check.choice(&[40]).unwrap(), &mut |_| true).unwrap();
    assert_eq!(chosen.system.component_types()[0].fields[0].domain.high, 41);
}

#[test]
fn an_error_in_a_template_points_at_its_text_and_at_the_use() {
    use ErrorKind::*;
    for (items, kind, places) in [
        ("component A = Gate<2>;\ncomponent B = Gate<3>;", OutOfRange, &[":3", ":6"][..]),
        ("component A = Gate<true>;", Type, &[":3", ":5"]),
        (
            "const K = 1; component A = Gate<K>;\nprove p with K = 3: A(_) never deadlock;",
            OutOfRange,
            &[":3", ":5"],
        ),
        ("component A = Gate<4 / 0>;", OutOfRange, &[":5", ":5"]),
        ("component A = Gate<NOTHING>;", UnknownName, &[":5"]),
        ("component A = std::Semaphore<-1>;", OutOfRange, &["<std>:13", ":5"]),
        (
            "component T<N> { states a, a; }\ncomponent A = T<1>;",
            DuplicateName,
            &[":5", ":5", ":6"],
        ),
        ("component A = Gate;", Arity, &[":5", ":1"]),
        ("component A = Gate<1, 2>;", Arity, &[":5", ":1"]),
        ("component A = std::Mutex<1>;", Arity, &[":5", "<std>:2"]),
        ("component A = Gates<1>;", UnknownName, &[":5"]),
        ("component A = std::Gate<1>;", UnknownName, &[":5"]),
        ("component T<N, N> { }", DuplicateName, &[":5", ":5"]),
        ("component Gate = Gate<1>;", DuplicateName, &[":5", ":1"]),
        ("interaction I(Gate.pass);\nrule P() <- Gate(_);", UnknownName, &[":5", ":1"]),
        ("prove p: emp never if count(Gate) > 0;", UnknownName, &[":5", ":1"]),
        ("rule P() <- repeat 2 { Gate<1>(_) };", UnknownName, &[":5", ":1"]),
        ("rule P() <- std::Mutex(_);", Syntax, &[":5"]),
    ] {
        let (found, at, error) = only(System::parse(&format!("{GATE}\n{items}")));
        assert!(found == kind && at == places, "{items}: {error}");
    }
}

#[test]
fn includes_and_copies_are_limited() {
    let chain = |count: usize| {
        let texts = (0..=count).map(|at| {
            (
                format!("{at}.cl"),
                if at < count { format!("include \"{}.cl\";", at + 1) } else { String::new() },
            )
        });
        let texts = Vec::from_iter(texts);
        System::read(write(
            "chain",
            &Vec::from_iter(texts.iter().map(|(name, text)| (&**name, &**text))),
        ))
    };
    assert_eq!(chain(limits::INCLUDED_FILES).unwrap().files().len(), limits::INCLUDED_FILES);
    assert_eq!(only(chain(limits::INCLUDED_FILES + 1)).0, ErrorKind::Limit);

    let (uses, terms) = (vec!["N"; 2_000].join(" + "), vec!["1"; 2_000].join(" + "));
    let text = format!("component T<N> {{ on _ if {uses} > 0; }} component A = T<{terms}>;");
    assert_eq!(only(System::parse(&text)).0, ErrorKind::Limit);
}

#[test]
fn the_manual_shows_the_text_of_each_template() {
    let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/std.md");
    let manual = fs::read_to_string(manual).unwrap();
    let system = System::parse("component Lock = std::Mutex;").unwrap();
    let templates = Vec::from_iter(system.files()[0].text.trim().split("\n\n"));
    assert_eq!(templates.len(), 8);
    for template in templates {
        assert!(manual.contains(&format!("```text\n{template}\n```")), "{template}");
    }
}
