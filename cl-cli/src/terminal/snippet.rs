//! Errors and warnings with their source lines, on standard error.

use std::io::Write;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use cl_core::diagnostic::{File, Location};

use crate::problem::{Kind, Label, Problem};

/// Problems of one file that are shown. `--json` has them all.
const MOST_PROBLEMS: usize = 30;
/// Bytes of a line, past which only a window of `WINDOW` characters around the token is shown.
const LONG_LINE: usize = 400;
const WINDOW: usize = 90;

/// `source` is the spec's own text, and `files` are those that it includes.
pub fn show_problems(source: &str, files: &[File], problems: &[Problem]) {
    if problems.is_empty() {
        return;
    }
    let texts = [source].into_iter().chain(files.iter().map(|file| file.text.as_str()));
    let lines: Vec<Vec<&str>> = texts.map(|text| text.split('\n').collect()).collect();
    let render = |problem| Renderer::styled().render(&[group(problem, &lines)]) + "\n\n";
    let mut text: String = problems.iter().take(MOST_PROBLEMS).map(render).collect();
    if problems.len() > MOST_PROBLEMS {
        text += &format!("... and {} more\n\n", problems.len() - MOST_PROBLEMS);
    }
    // If standard error fails, there is nowhere left to say so.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// `lines` has the lines of each file, by the number that a location gives it.
fn group<'a>(problem: &'a Problem, lines: &[Vec<&str>]) -> Group<'a> {
    let mut group = Group::with_title(match problem.kind {
        Kind::Warning => Level::WARNING.primary_title(&problem.message),
        kind => Level::ERROR.primary_title(&problem.message).id(kind.to_string()),
    });
    let lines_at = |at: Location| lines.get(at.file).map_or(&[][..], Vec::as_slice);
    match (&problem.file, problem.location) {
        (Some(file), Some(at)) => {
            let (near, far): (Vec<&Label>, Vec<&Label>) =
                problem.labels.iter().partition(|label| label.location.file == at.file);
            group = with_source(group, file, Some(at), &near, lines_at(at));
            for label in far {
                let file = label.file.as_deref().unwrap_or_default();
                group = with_source(group, file, None, &[label], lines_at(label.location));
            }
        }
        (Some(file), None) => group = group.element(Origin::path(file)),
        (None, _) => {}
    }
    let allow = |name| Level::NOTE.message(format!("`#[allow({name})]` silences it"));
    group
        .elements(problem.name.map(allow))
        .elements(problem.hint.as_ref().map(|hint| Level::HELP.with_name("hint").message(hint)))
}

/// Marks the token and the other parties. The renderer is given only the lines that span them.
fn with_source<'a>(
    group: Group<'a>,
    file: &'a str,
    primary: Option<Location>,
    labels: &[&'a Label],
    lines: &[&str],
) -> Group<'a> {
    let at = primary.unwrap_or_else(|| labels[0].location);
    let line = |number: usize| lines.get(number.wrapping_sub(1)).copied().unwrap_or_default();
    let marked = || labels.iter().map(|label| label.location.line).chain([at.line]);
    if marked().any(|number| line(number).len() > LONG_LINE) {
        let note = |Label { location: at, message, .. }: &Label| {
            format!("{}:{}: {message}", at.line, at.column)
        };
        return (group.element(Origin::path(file).line(at.line).char_column(at.column)))
            .element(window(line(at.line), at))
            .elements(labels.iter().map(|label| Level::NOTE.message(note(label))));
    }
    let (first, last) = (marked().min().unwrap_or(1), marked().max().unwrap_or(1));
    let shown: Vec<&str> =
        (first..=last).map(line).map(|l| &l[..offset_of(l, LONG_LINE + 1)]).collect();
    let span = |at: Location| {
        let before: usize = shown[..at.line - first].iter().map(|line| line.len() + 1).sum();
        let token = token(line(at.line), at);
        before + token.start..before + token.end
    };
    let others = labels
        .iter()
        .map(|label| AnnotationKind::Context.span(span(label.location)).label(&label.message));
    let snippet = Snippet::source(shown.join("\n")).path(file).line_start(first);
    let primary = primary.map(|at| AnnotationKind::Primary.span(span(at)));
    group.element(snippet.annotations(primary).annotations(others))
}

/// The part of a long line that is around the token.
fn window(line: &str, at: Location) -> Snippet<'static, Annotation<'static>> {
    let first = at.column.saturating_sub(WINDOW / 2).max(1);
    let (from, to, token) =
        (offset_of(line, first), offset_of(line, first + WINDOW), token(line, at));
    let [before, after] = [from > 0, to < line.len()].map(|cut| if cut { "..." } else { "" });
    let shifted = |offset: usize| offset.min(to) - from + before.len();
    Snippet::source(format!("{before}{}{after}", &line[from..to]))
        .line_start(at.line)
        .annotation(AnnotationKind::Primary.span(shifted(token.start)..shifted(token.end)))
}

/// The bytes of a token in its first line.
fn token(line: &str, at: Location) -> Range<usize> {
    let start = offset_of(line, at.column);
    start..if at.end_line == at.line {
        offset_of(line, at.end_column).max(start)
    } else {
        line.len()
    }
}

/// The offset of the character in a column, which counts from 1.
fn offset_of(line: &str, column: usize) -> usize {
    line.char_indices().nth(column.saturating_sub(1)).map_or(line.len(), |(offset, _)| offset)
}
