//! Every spec of the corpus is accepted, and every reject is refused as its first line says.

use cl_core::system::System;
use cl_testkit::corpus;

#[test]
fn each_file_is_accepted_or_refused_on_a_marked_line() {
    for (path, text) in corpus::files() {
        match (System::parse(&text), corpus::expected_error(&text)) {
            (Ok(system), None) => assert!(!system.checks().is_empty(), "{path:?}"),
            (Err(errors), Some(kind)) => {
                assert_eq!(errors[0].kind().to_string(), kind, "{path:?}: {errors}");
                let line = text.lines().nth(errors[0].line() - 1).unwrap();
                assert!(line.ends_with("// here"), "{path:?}: {errors}");
            }
            (result, _) => panic!("{path:?}: {result:?}"),
        }
    }
}
