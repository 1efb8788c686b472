//! From a path to a system with checks.

use std::path::Path;

use cl_core::check::Loading;
use cl_core::diagnostic::{Diagnostic, ErrorKind};
use cl_core::source::Source;
use cl_core::syntax::Reader;
use cl_core::system::{Check, System, Warning};

use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};
use crate::terminal::Output;

/// Names of checks that a hint lists.
const LISTED: usize = 12;

/// Runs a command that works on one check of a file: the one named `only`, or else the first.
pub fn with_one_check(
    path: &Path,
    only: Option<&String>,
    command: impl FnOnce(&System, &Check, &mut Output) -> Result<(), Box<Problem>>,
) -> Outcome {
    let (mut outcome, mut output) = (Outcome::default(), Output::default());
    let loading = Loading { only: only.map_or(&[], std::slice::from_ref), ..Loading::default() };
    let Some((system, _)) = load(path, loading, &mut outcome) else { return outcome };
    let name = only.unwrap_or(&system.checks()[0].name);
    let done = match system.check(name) {
        Some(check) => command(&system, check, &mut output),
        None => Err(no_such_check(name, [&system].into_iter()).into()),
    };
    if let Err(problem) = done {
        outcome.raise(problem.in_file(path));
    }
    outcome.finish(output);
    outcome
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

/// Shows warnings with their source lines, and keeps them in `outcome`.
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
