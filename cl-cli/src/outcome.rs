//! Everything that a run found, and the exit status that follows from it.

use std::process::ExitCode;

use cl_solver::{Report, Verdict};

use crate::problem::{Kind, Problem};
use crate::terminal;

#[derive(Default)]
pub struct Outcome {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    pub checks: Vec<Checked>,
}

pub struct Checked {
    pub file: String,
    pub report: Report,
}

impl Outcome {
    /// Shows problems on standard error, with their lines of `source`, and keeps them.
    pub fn raise_in(&mut self, source: &str, problems: Vec<Problem>) {
        terminal::show_problems(source, &problems);
        for problem in problems {
            match problem.kind {
                Kind::Warning => self.warnings.push(problem),
                _ => self.errors.push(problem),
            }
        }
    }

    /// The same for a problem that has no line.
    pub fn raise(&mut self, problem: Problem) {
        self.raise_in("", vec![problem]);
    }

    pub fn exit_code(&self) -> ExitCode {
        let [_, opposite, unknown] = self.tally();
        ExitCode::from(match () {
            () if self.errors.iter().any(|error| error.kind == Kind::Disagreement) => 4,
            () if !self.errors.is_empty() => 2,
            () if opposite > 0 => 1,
            () if unknown > 0 => 3,
            () => 0,
        })
    }

    /// `2 passed, 1 failed, 0 unknown`.
    pub fn summary(&self) -> String {
        let [passed, opposite, unknown] = self.tally();
        let errors = match self.errors.len() {
            0 => String::new(),
            1 => ", 1 error".to_owned(),
            n => format!(", {n} errors"),
        };
        format!("{passed} passed, {opposite} failed, {unknown} unknown{errors}")
    }

    /// The checks that passed, that got the opposite verdict, and that are unknown.
    fn tally(&self) -> [usize; 3] {
        let reports = || self.checks.iter().map(|checked| &checked.report);
        let passed = reports().filter(|report| report.passed()).count();
        let unknown = reports().filter(|r| matches!(r.verdict(), Verdict::Unknown(_))).count();
        [passed, self.checks.len() - passed - unknown, unknown]
    }
}
