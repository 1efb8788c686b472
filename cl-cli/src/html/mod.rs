//! `--html`: one page that needs no network. Every text in it is escaped by `maud`.

mod bug;
mod components;
mod figures;
mod proof;
mod statement;

use std::path::PathBuf;

use cl_core::wording::count;
use cl_solver::{Report, Unknown, Verdict};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::outcome::{Checked, Outcome};
use crate::problem::{Kind, Problem};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn page(files: &[PathBuf], outcome: &Outcome) -> String {
    let title = match files {
        [file] => file.display().to_string(),
        _ => count(files.len(), "file"),
    };
    let (checks, views) = (&outcome.checks, components::views(&outcome.checks));
    let view_of = |check: usize| views.iter().position(|view| view.checks.contains(&check));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (title) " · cl-verify" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body.one-file[files.len() == 1] {
                header { h1 { (title) } p { (summary(outcome)) } }
                @for problem in outcome.errors.iter().chain(&outcome.warnings) { (notice(problem)) }
                @if !checks.is_empty() { (verdicts(checks, files.len() > 1)) }
                @for (i, checked) in checks.iter().enumerate() { (section(i, checked, view_of(i).unwrap_or(0))) }
                @for (i, view) in views.iter().enumerate() { (components::section(i, view, checks)) }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string()
}

fn summary(outcome: &Outcome) -> String {
    match outcome.checks.is_empty() && !outcome.errors.is_empty() {
        true => format!("{}, so nothing was checked", count(outcome.errors.len(), "error")),
        false => outcome.summary(),
    }
}

fn notice(problem: &Problem) -> Markup {
    html! { p.notice.error[problem.kind != Kind::Warning] {
        (problem)
        @for label in &problem.labels {
            span { (label.file.as_deref().unwrap_or_default()) ":" (label.location.line) ": " (label.message) }
        }
        @if let Some(hint) = &problem.hint { span { "Hint: " (hint) } }
    } }
}

fn verdicts(checks: &[Checked], several_files: bool) -> Markup {
    html! {
        table.verdicts {
            thead { tr {
                @if several_files { th { "File" } }
                th { "Check" } th { "Expected" } th { "Verdict" } th { "Evidence" } th { "Result" }
            } }
            tbody { @for (i, Checked { file, report }) in checks.iter().enumerate() { tr {
                @if several_files { td { (file) } }
                td { a href={ "#check-" (i) } { (report.name()) } }
                td.expected { (crate::json::expected(report.expected())) }
                td { (badge(report)) }
                td.evidence { (evidence(report.verdict())) }
                td.result { (result(report)) }
            } } }
        }
    }
}

/// The words are those of the summary.
fn result(report: &Report) -> Markup {
    match report.verdict() {
        _ if report.passed() => html! { span.pass { "✓ passed" } },
        Verdict::Unknown(_) => html! { span.unknown { "? unknown" } },
        _ => html! { span.fail { "✗ failed" } },
    }
}

fn badge(report: &Report) -> Markup {
    html! { span class={ "badge " (report.verdict().as_str()) } { (report.verdict().as_str()) } }
}

fn evidence(verdict: &Verdict) -> String {
    match verdict {
        Verdict::Proved(proof) if proof.exhausted().is_some() => "a finite family, searched".into(),
        Verdict::Proved(proof) => {
            let mut grounds = crate::json::families(proof);
            let lemmas = proof.lemmas().len();
            grounds.extend((lemmas > 0).then(|| count(lemmas, "lemma")));
            if grounds.is_empty() { "no invariant needed".into() } else { grounds.join(", ") }
        }
        Verdict::Violated(bug) => {
            let (size, steps) = (count(bug.instance().size(), "component"), bug.steps().len());
            match bug.loop_from() {
                None => format!("{size}, trace of length {steps}"),
                Some(from) if from == steps => {
                    format!("{size}, at rest after {}", count(steps, "step"))
                }
                Some(from) => {
                    format!("{size}, trace of length {from}, loop of length {}", steps - from)
                }
            }
        }
        Verdict::Unknown(unknown) => unknown.reason().to_string(),
    }
}

fn section(index: usize, Checked { file, report }: &Checked, components: usize) -> Markup {
    html! {
        section.check id={ "check-" (index) } {
            h2 { (report.name()) " " (badge(report)) " " small { (file) } }
            (statement::of(report, components))
            @match report.verdict() {
                Verdict::Proved(evidence) => (proof::section(report, evidence)),
                Verdict::Violated(evidence) => (bug::section(report, evidence)),
                Verdict::Unknown(unknown) => (advice(report, unknown)),
            }
            details {
                summary { "The report as text" }
                pre { (format!("{report:#}")) }
            }
        }
    }
}

fn advice(report: &Report, unknown: &Unknown) -> Markup {
    let advice = report.advice();
    html! {
        .advice {
            @if !advice.is_empty() {
                h3 { "What to try next" }
                ul { @for each in &advice { li { (with_code(each)) } } }
            }
            h3 { "Why it is unknown" }
            p { (with_code(&unknown.reason().to_string())) }
            @for note in unknown.notes() { p.doc { (with_code(note)) } }
        }
        @if let Some(suspect) = unknown.suspect() {
            .viewer {
                (figures::canvas(&figures::marked(suspect.instance(), suspect.local_marking())))
                aside { p.note { "A bad marking that no invariant excluded. It is possibly unreachable." } }
            }
        }
        @if let Some(cube) = unknown.open_cube() {
            .lemmas { h3 { "The pattern that no lemma excluded" } code { (cube) } }
        }
    }
}

/// A sentence of a report, with what stands between backticks set as code.
fn with_code(text: &str) -> Markup {
    html! { @for (i, part) in text.split('`').enumerate() { @if i % 2 == 1 { code { (part) } } @else { (part) } } }
}
