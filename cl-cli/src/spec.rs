//! From a path to a system with checks.

use std::path::Path;

use cl_core::check::Loading;
use cl_core::diagnostic::{Diagnostic, ErrorKind};
use cl_core::source::Source;
use cl_core::syntax::Reader;
use cl_core::system::{System, Warning};

use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};

/// Names of checks that a hint lists.
const LISTED: usize = 12;

/// The system of a file of which at most one check is needed.
pub fn load_for(only: &[String], path: &Path, outcome: &mut Outcome) -> Option<System> {
    let loading = Loading { only, ..Loading::default() };
    load(path, loading, outcome).map(|(system, _)| system)
}

/// The file's system and text, or `None` if it has errors. Those and its warnings go to `outcome`.
pub fn load(path: &Path, loading: Loading, outcome: &mut Outcome) -> Option<(System, Source)> {
    let error = |diagnostic: &Diagnostic| Problem::from(diagnostic).in_file(path);
    let source = Source::read(path).map_err(|unread| outcome.raise(error(&unread))).ok()?;
    let system = System::load(&source, Loading { reader: Reader::Caller, ..loading })
        .map_err(|errors| {
            outcome.raise_in(source.text(), errors[0].files(), errors.iter().map(error).collect())
        })
        .ok()?;
    if system.checks().is_empty() {
        outcome.raise(error(&Diagnostic::no_check()));
        return None;
    }
    warn(path, &source, &system, system.warnings(), outcome);
    Some((system, source))
}

pub fn warn(
    path: &Path,
    source: &Source,
    system: &System,
    warnings: &[Warning],
    outcome: &mut Outcome,
) {
    let warnings = warnings.iter().map(|warning| Problem::from(warning).in_file(path));
    outcome.raise_in(source.text(), system.files(), warnings.collect());
}

/// The error for an `--only` that none of the systems has.
pub fn no_such_check<'a>(name: &str, systems: impl Iterator<Item = &'a System>) -> Problem {
    let mut names: Vec<&str> = systems.flat_map(System::checks).map(|c| c.name.as_str()).collect();
    names.sort_unstable();
    names.dedup();
    if names.len() > LISTED {
        names.splice(LISTED.., ["..."]);
    }
    Problem::new(Kind::Input(ErrorKind::UnknownName), format!("no check is named `{name}`"))
        .with_hint(format!("the checks are: {}", names.join(", ")))
}
