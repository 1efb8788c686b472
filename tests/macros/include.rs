//! `include`.

cl::cl! {
    mod mixed;

    include "corpus/suite/token_ring.cl";
    include "tests/macros/specs/utf16.cl";

    rule Kitchen() <- exists x. Four@prêt(x);
}

#[test]
fn included_and_inline_items_make_one_system() {
    mixed::Kitchen::never(mixed::Four::Prêt).verify().assert_violated();
    assert!(!mixed::system().checks().is_empty());
}

/// Cargo rebuilds when a file in the compiler's list of dependencies changes.
#[test]
fn an_included_file_is_a_dependency() {
    let list = std::env::current_exe().unwrap().with_extension("d");
    let list = std::fs::read_to_string(list).unwrap();
    for file in ["specs/utf16.cl", "specs/outer.cl", "shared/middle.cl", "shared/gate.cl"] {
        assert!(list.contains(file), "{file} is not in {list}");
    }
}

cl::cl! {
    mod nested;

    include "tests/macros/specs/outer.cl";

    interaction Pass(any Door.pass);
    refute twice: Door(_) never Door[passed == 2](_);
}

#[test]
fn a_warning_points_into_the_file_that_has_the_text() {
    let [warning] = nested::system().warnings() else { panic!("there is one warning") };
    let place = (warning.file(), warning.line(), warning.column());
    assert_eq!(place, (Some("tests/macros/specs/shared/middle.cl"), 4, 6));
    assert_eq!(warning.name(), "unused_rule");
}
