//! Everything that a run found, and the exit status that follows from it.

use std::process::ExitCode;

use cl_core::diagnostic::File;
use cl_solver::{Report, Verdict};

use crate::problem::{Kind, Problem};
use crate::terminal::{self, Output};

#[derive(Default)]
pub struct Outcome {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    pub checks: Vec<Checked>,
    pub ignored: Vec<Ignored>,
    pub denies_warnings: bool,
}

pub struct Checked {
    pub file: String,
    pub report: Report,
}

/// A check that was not run, because of its attribute.
pub struct Ignored {
    pub file: String,
    pub name: String,
    pub reason: Option<String>,
}

impl Outcome {
    /// Shows problems on standard error, with their lines of `source` or of the files that it
    /// includes, and keeps them.
    pub fn raise_in(&mut self, source: &str, files: &[File], problems: Vec<Problem>) {
        terminal::show_problems(source, files, &problems);
        for problem in problems {
            match problem.kind {
                Kind::Warning => self.warnings.push(problem),
                _ => self.errors.push(problem),
            }
        }
    }

    /// The same for a problem that has no line.
    pub fn raise(&mut self, problem: Problem) {
        self.raise_in("", &[], vec![problem]);
    }

    /// Ends the output, and raises its failure if it had one.
    pub fn finish(&mut self, output: Output) {
        if let Some(error) = output.failure() {
            self.raise(Problem::cannot_write("to standard output", &error));
        }
    }

    pub fn exit_code(&self) -> ExitCode {
        let [_, opposite, unknown] = self.tally();
        let disagreement = self.errors.iter().any(|error| error.kind == Kind::Disagreement);
        let failed = opposite > 0 || self.denied() > 0;
        let worst_first =
            [(disagreement, 4), (!self.errors.is_empty(), 2), (failed, 1), (unknown > 0, 3)];
        ExitCode::from(worst_first.iter().find(|status| status.0).map_or(0, |status| status.1))
    }

    /// `2 passed, 1 failed, 0 unknown`.
    pub fn summary(&self) -> String {
        let [passed, opposite, unknown] = self.tally();
        let errors = match self.errors.len() {
            0 => String::new(),
            1 => ", 1 error".to_owned(),
            n => format!(", {n} errors"),
        };
        let ignored = match self.ignored.len() {
            0 => String::new(),
            n => format!(", {n} ignored"),
        };
        let denied = match self.denied() {
            0 => String::new(),
            1 => ", 1 warning denied".to_owned(),
            n => format!(", {n} warnings denied"),
        };
        format!("{passed} passed, {opposite} failed, {unknown} unknown{ignored}{errors}{denied}")
    }

    fn denied(&self) -> usize {
        if self.denies_warnings { self.warnings.len() } else { 0 }
    }

    /// The checks that passed, that got the opposite verdict, and that are unknown.
    fn tally(&self) -> [usize; 3] {
        let reports = || self.checks.iter().map(|checked| &checked.report);
        let passed = reports().filter(|report| report.passed()).count();
        let unknown = reports().filter(|r| matches!(r.verdict(), Verdict::Unknown(_))).count();
        [passed, self.checks.len() - passed - unknown, unknown]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No spec makes the engines disagree, so the binary's own tests cannot show this.
    #[test]
    fn a_disagreement_outranks_bad_input() {
        let errors = [Kind::Usage, Kind::Disagreement].map(|kind| Problem::new(kind, "")).into();
        assert_eq!(Outcome { errors, ..Outcome::default() }.exit_code(), ExitCode::from(4));
    }
}
