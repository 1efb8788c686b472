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
    assert!(std::fs::read_to_string(list).unwrap().contains("specs/utf16.cl"));
}
