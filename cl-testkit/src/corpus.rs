//! The corpus on disk.

use std::fs;
use std::path::{Path, PathBuf};

/// The path and text of each `.cl` file in the corpus, in order.
pub fn files() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus");
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let folders = entries(&root).filter(|path| path.is_dir());
    let mut paths: Vec<_> = folders.flat_map(|folder| entries(&folder)).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cl"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The kind of error that the first line of a reject names.
pub fn expected_error(text: &str) -> Option<&str> {
    text.lines().next()?.strip_prefix("// error: ")
}
