//! Everything that a run found, and the exit status that follows from it.

use std::process::ExitCode;

use cl_core::diagnostic::File;
use cl_core::wording::count;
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

/// How many checks ended in each way.
struct Tally {
    passed: usize,
    /// Those that got the opposite of the expected verdict.
    failed: usize,
    unknown: usize,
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
        let Tally { failed, unknown, .. } = self.tally();
        ExitCode::from(if self.errors.iter().any(|error| error.kind == Kind::Disagreement) {
            4
        } else if !self.errors.is_empty() {
            2
        } else if failed > 0 || self.denied() > 0 {
            1
        } else if unknown > 0 {
            3
        } else {
            0
        })
    }

    /// `2 passed, 1 failed, 0 unknown`.
    pub fn summary(&self) -> String {
        let Tally { passed, failed, unknown } = self.tally();
        let mut text = format!("{passed} passed, {failed} failed, {unknown} unknown");
        if !self.ignored.is_empty() {
            text += &format!(", {} ignored", self.ignored.len());
        }
        if !self.errors.is_empty() {
            text += &format!(", {}", count(self.errors.len(), "error"));
        }
        if self.denied() > 0 {
            text += &format!(", {} denied", count(self.denied(), "warning"));
        }
        text
    }

    fn denied(&self) -> usize {
        if self.denies_warnings { self.warnings.len() } else { 0 }
    }

    fn tally(&self) -> Tally {
        let reports = || self.checks.iter().map(|checked| &checked.report);
        let passed = reports().filter(|report| report.passed()).count();
        let unknown = reports().filter(|r| matches!(r.verdict(), Verdict::Unknown(_))).count();
        Tally { passed, failed: self.checks.len() - passed - unknown, unknown }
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
