//! The corpus on disk.

use std::fs;
use std::path::{Path, PathBuf};

/// A row of `expected.tsv`: the true verdict of a check.
pub struct Expected {
    /// The file, as `folder/file.cl`.
    pub file: String,
    /// The check's name.
    pub check: String,
    /// `proved` or `violated`.
    pub verdict: String,
    /// For a proof, `paper`, `more`, `lemmas`, `finite`, `fairness`, `numbers`, `fairness+numbers`
    /// or `open`. Otherwise `-`.
    pub needs: String,
    /// For a violation, the least size, which includes the ranged constants.
    pub size: Option<usize>,
    /// For a violation of safety, that size and the fewest steps at it. A lasso has no fewest.
    pub least: Option<(usize, usize)>,
}

impl Expected {
    /// `folder/file.cl::check`.
    pub fn name(&self) -> String {
        format!("{}::{}", self.file, self.check)
    }

    /// Whether its proof needs this, alone or beside something else.
    pub fn needs(&self, method: &str) -> bool {
        self.needs.split('+').any(|needed| needed == method)
    }

    /// The text of its file.
    pub fn spec(&self) -> String {
        read(&self.file)
    }
}

/// Where a file of the corpus is.
pub fn path(file: &str) -> String {
    format!("{}/../corpus/{file}", env!("CARGO_MANIFEST_DIR"))
}

/// The text of a file of the corpus.
pub fn read(file: &str) -> String {
    fs::read_to_string(path(file)).unwrap()
}

/// The cells of a table, below its header.
pub fn table<const COLUMNS: usize>(file: &str) -> Vec<[String; COLUMNS]> {
    let cells = |line: &str| line.split('\t').map(str::to_owned).collect::<Vec<_>>().try_into();
    read(file).lines().skip(1).map(|line| cells(line).unwrap()).collect()
}

/// Every check of the corpus.
pub fn expected() -> Vec<Expected> {
    let row = |[file, check, verdict, needs, size, steps]: [String; 6]| {
        let least = size.parse().ok().zip(steps.parse().ok());
        Expected { file, check, verdict, needs, size: size.parse().ok(), least }
    };
    table("expected.tsv").into_iter().map(row).collect()
}

/// The path and text of each `.cl` file in the corpus, in order.
pub fn files() -> Vec<(PathBuf, String)> {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let folders = entries(path("").as_ref()).filter(|path| path.is_dir());
    let mut paths: Vec<_> = folders.flat_map(|folder| entries(&folder)).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cl"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The kind of error that the first line of a reject names.
pub fn expected_error(text: &str) -> Option<&str> {
    text.lines().next()?.strip_prefix("// error: ")
}
