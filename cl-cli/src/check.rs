//! `cl-verify check`.

use std::path::Path;
use std::time::Instant;

use cl_core::check::Loading;
use cl_core::source::Source;
use cl_core::syntax::Reader;
use cl_core::system::System;
use cl_solver::{Disagreement, Query, Report};

use crate::outcome::{Checked, Ignored, Outcome};
use crate::problem::{Kind, Problem};
use crate::terminal::{self, Output, ProgressLine};
use crate::{args, html, json, spec};

pub fn run(args: &args::Check) -> Outcome {
    let mut outcome = Outcome { denies_warnings: args.deny_warnings, ..Outcome::default() };
    let mut output = Output::default();
    match spec_at_risk(args) {
        Some(problem) => outcome.raise(problem),
        None => check_all(args, &mut outcome, &mut output),
    }
    if args.json {
        json::print(&outcome, &mut output);
    } else if !outcome.checks.is_empty() || !outcome.ignored.is_empty() {
        output.print(outcome.summary());
    }
    outcome.finish(output);
    outcome
}

/// Checks run one after another, so that each has the machine to itself for its time.
fn check_all(args: &args::Check, outcome: &mut Outcome, output: &mut Output) {
    for (path, (system, source)) in load_all(args, outcome) {
        check_file(args, path, &system, &source, outcome, output);
    }
    if let Some(path) = &args.html
        && let Err(error) = std::fs::write(path, html::page(&args.files, outcome))
    {
        outcome.raise(Problem::cannot_write(path.display(), &error).in_file(path));
    }
}

/// Reads every file before any is checked, so that no mistake waits behind a long proof.
fn load_all<'a>(args: &'a args::Check, outcome: &mut Outcome) -> Vec<(&'a Path, (System, Source))> {
    let load = |path: &'a Path| {
        let deadline = args.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let loading =
            Loading { only: &args.only, deadline, memory_mib: args.memory, ..Loading::default() };
        Some((path, spec::load(path, loading, outcome)?))
    };
    let specs: Vec<_> = args.files.iter().map(AsRef::as_ref).filter_map(load).collect();
    let systems = || specs.iter().map(|(_, (system, _))| system);
    // A file that could not be read may have had the check.
    let all_read = outcome.errors.is_empty();
    let is_missing = |name: &&String| systems().all(|system| system.check(name).is_none());
    for name in args.only.iter().filter(|_| all_read).filter(is_missing) {
        let problem = spec::no_such_check(name, systems());
        outcome.raise(if let [path] = &args.files[..] { problem.in_file(path) } else { problem });
    }
    specs
}

fn check_file(
    args: &args::Check,
    path: &Path,
    system: &System,
    source: &Source,
    outcome: &mut Outcome,
    output: &mut Output,
) {
    let ignored = system.checks().iter().filter(|check| check.ignored && args.only.is_empty());
    outcome.ignored.extend(ignored.map(|check| Ignored {
        file: path.display().to_string(),
        name: check.name.clone(),
        reason: check.ignore_reason.clone(),
    }));
    let chosen = system.checks().iter().filter(|check| match args.only.is_empty() {
        true => !check.ignored,
        false => args.only.contains(&check.name),
    });
    for (i, name) in chosen.map(|check| check.name.as_str()).enumerate() {
        if i == 0 && args.files.len() > 1 && !args.json {
            output.print(terminal::heading(path));
        }
        let query = Query::of_check(system, name).expect("the name is that of a check");
        match decide(name, args.configure(query).reader(Reader::Caller)) {
            Ok(report) => {
                if !args.json {
                    output.print(terminal::report(&report));
                }
                // The system's own warnings come first, and were shown when it was loaded.
                let found = &report.system().warnings()[system.warnings().len()..];
                spec::warn(path, source, system, found, outcome);
                outcome.checks.push(Checked { file: path.display().to_string(), report });
            }
            Err(disagreement) => outcome.raise(
                Problem::new(Kind::Disagreement, format!("{name}: {disagreement}"))
                    .with_hint("this is a bug in cl-verify, and the check has no verdict")
                    .in_file(path),
            ),
        }
    }
}

fn decide(name: &str, query: Query) -> Result<Report, Disagreement> {
    match ProgressLine::on_terminal(name) {
        Some(line) => query.on_progress(line.observer()).try_verify(),
        None => query.try_verify(),
    }
}

/// The error for a page that would overwrite a spec. That happens with `--html *.cl`, where the
/// page's name is forgotten and the first spec takes its place.
fn spec_at_risk(args: &args::Check) -> Option<Problem> {
    let page = args.html.as_ref()?;
    let existing = page.canonicalize().ok()?;
    let is_input = args.files.iter().any(|file| file.canonicalize().is_ok_and(|f| f == existing));
    (is_input || page.extension().is_some_and(|end| end == "cl")).then(|| {
        let message = format!("`--html` would write its page over the spec {}", page.display());
        Problem::new(Kind::Usage, message).with_hint("name the page: `--html report.html`")
    })
}
