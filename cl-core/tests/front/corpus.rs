//! Every spec of the corpus is accepted, and every reject is refused as its first line says.

use std::fs;
use std::path::{Path, PathBuf};

use cl_core::system::System;

/// The path and text of each `.cl` file of the corpus, in order.
pub fn files() -> Vec<(PathBuf, String)> {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus");
    let folders = entries(&root).filter(|path| path.is_dir());
    let mut paths: Vec<_> = folders.flat_map(|folder| entries(&folder)).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cl"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn each_file_is_accepted_or_refused_on_a_marked_line() {
    for (path, text) in files() {
        let expected = text.lines().next().and_then(|line| line.strip_prefix("// error: "));
        match (System::parse(&text), expected) {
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
