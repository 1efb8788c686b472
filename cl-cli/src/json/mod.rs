//! `--json`, in format 1. Fields may be added, but none may go or change its meaning.

mod evidence;
mod stream;

use cl_core::system::Expected;
use cl_solver::{Proof, Verdict};
use serde_json::{Value, json};

use self::stream::Json;
use crate::outcome::{Checked, Ignored, Outcome};
use crate::problem::{Label, Problem};
use crate::terminal::Output;

pub fn print(outcome: &Outcome, output: &mut Output) {
    output.stream(|out| document(outcome).write(out).and_then(|()| writeln!(out)));
}

fn document(outcome: &Outcome) -> Json<'_> {
    let ignored = outcome.ignored.iter().map(|Ignored { file, name, reason }| match reason {
        Some(reason) => json!({ "file": file, "name": name, "reason": reason }),
        None => json!({ "file": file, "name": name }),
    });
    Json::from(json!({
        "format": 1,
        "errors": outcome.errors.iter().map(problem).collect::<Value>(),
        "warnings": outcome.warnings.iter().map(problem).collect::<Value>(),
    }))
    .with("checks", Json::list(outcome.checks.iter().map(check)))
    .with("ignored", Json::list(ignored))
}

fn problem(problem: &Problem) -> Value {
    // An error about a whole file stands at its start, so that an editor can still go there.
    let start = problem.file.as_ref().map(|_| 1);
    json!({
        "file": problem.file,
        "line": problem.location.map(|at| at.line).or(start),
        "column": problem.location.map(|at| at.column).or(start),
        "kind": problem.kind.to_string(),
        "message": problem.message,
        "hint": problem.hint,
        "name": problem.name,
        "related": problem.labels.iter().map(related).collect::<Value>(),
    })
}

fn related(Label { file, location, message }: &Label) -> Value {
    json!({ "file": file, "line": location.line, "column": location.column, "message": message })
}

fn check(Checked { file, report }: &Checked) -> Json<'_> {
    let (proof, bug, unknown) = match report.verdict() {
        Verdict::Proved(proof) => (Some(proof), None, None),
        Verdict::Violated(bug) => (None, Some(bug), None),
        Verdict::Unknown(unknown) => (None, None, Some(unknown)),
    };
    let cross_check = report.cross_check();
    Json::from(json!({
        "file": file,
        "name": report.name(),
        "expected": expected(report.expected()),
        "verdict": report.verdict().as_str(),
        "passed": report.passed(),
        "seconds": report.elapsed().as_secs_f64(),
        "work": report.work(),
        "markings": report.markings(),
        "rounds": report.rounds(),
        "invariants": proof.map(families).unwrap_or_default(),
        "lemmas": proof.map(Proof::lemmas).unwrap_or_default(),
        "prover": proof.map(Proof::prover),
        "argument": proof.map(Proof::argument).unwrap_or_default(),
        "exhausted": proof.and_then(Proof::exhausted),
        "greatest_size": report.greatest_size(),
        "reason": unknown.map(|unknown| unknown.reason().to_string()),
        "open_cube": unknown.and_then(|unknown| unknown.open_cube()),
        "notes": unknown.map(|unknown| unknown.notes()).unwrap_or_default(),
        "complete_up_to": unknown.and_then(|unknown| unknown.complete_up_to()),
        "cross_check": {
            "instances": cross_check.instances(),
            "cut_short": cross_check.is_cut_short(),
            "z3": cross_check.z3_instances() > 0,
            "z3_instances": cross_check.z3_instances(),
            "z3_not_checked": cross_check.z3_not_checked(),
        },
    }))
    .with("suspect", unknown.and_then(|unknown| unknown.suspect()).map(evidence::suspect))
    .with("counterexample", bug.map(evidence::counterexample))
}

pub fn expected(expected: Expected) -> &'static str {
    match expected {
        Expected::Proved => "proved",
        Expected::Violated => "violated",
    }
}

/// The names of the proof's families and other methods. The odd and the even family share a name,
/// which is listed once.
pub fn families(proof: &Proof) -> Vec<String> {
    let mut families = proof.families().to_vec();
    families.sort_unstable();
    let mut names: Vec<String> = families.iter().map(ToString::to_string).collect();
    names.dedup();
    names.extend(proof.methods().iter().map(|&method| method.to_owned()));
    names
}
