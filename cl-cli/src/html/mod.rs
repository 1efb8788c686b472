//! `--html`: one page that needs no network. Every text in it is escaped by `maud`.

mod bug;
mod components;
mod figures;
mod proof;

use cl_core::wording::count;
use cl_solver::{Report, Unknown, Verdict};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::outcome::{Checked, Outcome};
use crate::problem::{Kind, Problem};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn page(outcome: &Outcome) -> String {
    let files: Vec<&[Checked]> = outcome.checks.chunk_by(|a, b| a.file == b.file).collect();
    let title = match files[..] {
        [checks] => checks[0].file.clone(),
        _ => format!("{} files", files.len()),
    };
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
                header { h1 { (title) } p { (outcome.summary()) } }
                @for problem in outcome.errors.iter().chain(&outcome.warnings) { (notice(problem)) }
                (verdicts(&outcome.checks, files.len() > 1))
                @for (i, checked) in outcome.checks.iter().enumerate() { (section(i, checked)) }
                @for checks in &files { (components::section(&checks[0].file, checks[0].report.system())) }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string()
}

fn notice(problem: &Problem) -> Markup {
    html! { p.notice.error[problem.kind != Kind::Warning] { (problem) } }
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
                td { (crate::json::expected(report.expected())) }
                td { (badge(report)) }
                td { (evidence(report.verdict())) }
                td { @if report.passed() { span.pass { "✓ passes" } } @else { span.fail { "✗ fails" } } }
            } } }
        }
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
            format!("size {}, trace of length {}", bug.instance().size(), bug.steps().len())
        }
        Verdict::Unknown(unknown) => unknown.reason().to_string(),
    }
}

fn section(index: usize, Checked { file, report }: &Checked) -> Markup {
    let doc = report.system().check(report.name()).map_or("", |check| &check.doc);
    html! {
        section.check id={ "check-" (index) } {
            h2 { (report.name()) " " (badge(report)) " " small { (file) } }
            @if !doc.is_empty() { p.doc { (doc) } }
            @match report.verdict() {
                Verdict::Proved(evidence) => (proof::section(report, evidence)),
                Verdict::Violated(evidence) => (bug::section(report, evidence)),
                Verdict::Unknown(unknown) => (suspect(unknown)),
            }
            details open[matches!(report.verdict(), Verdict::Unknown(_))] {
                summary { "The report as text" }
                pre { (format!("{report:#}")) }
            }
        }
    }
}

fn suspect(unknown: &Unknown) -> Markup {
    html! {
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
