//! Errors and warnings with their source lines, on standard error.

use std::io::Write;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use cl_core::diagnostic::Location;

use crate::problem::{Kind, Problem};

/// Problems of one file that are shown. `--json` has them all.
const MOST: usize = 30;
/// Bytes of a line, past which only a window of `WINDOW` characters around the token is shown.
const LONG: usize = 400;
const WINDOW: usize = 90;

pub fn show_problems(source: &str, problems: &[Problem]) {
    if problems.is_empty() {
        return;
    }
    let lines: Vec<&str> = source.split('\n').collect();
    let render = |problem| Renderer::styled().render(&[group(problem, &lines)]) + "\n\n";
    let mut text: String = problems.iter().take(MOST).map(render).collect();
    if problems.len() > MOST {
        text += &format!("... and {} more\n\n", problems.len() - MOST);
    }
    // If standard error fails, there is nowhere left to say so.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn group<'a>(problem: &'a Problem, lines: &[&'a str]) -> Group<'a> {
    let mut group = Group::with_title(match problem.kind {
        Kind::Warning => Level::WARNING.primary_title(&problem.message),
        kind => Level::ERROR.primary_title(&problem.message).id(kind.to_string()),
    });
    if let Some(file) = &problem.file {
        group = match problem.location {
            Some(at) => with_source(group, file, at, &problem.labels, lines),
            None => group.element(Origin::path(file)),
        };
    }
    group.elements(problem.hint.as_ref().map(|hint| Level::HELP.with_name("hint").message(hint)))
}

/// Marks the token and the other parties. The renderer is given only the lines that have a mark.
fn with_source<'a>(
    group: Group<'a>,
    file: &'a str,
    at: Location,
    labels: &'a [(Location, String)],
    lines: &[&'a str],
) -> Group<'a> {
    let line = |at: Location| lines.get(at.line.wrapping_sub(1)).copied().unwrap_or_default();
    let snippet = |at: Location,
                   kind: AnnotationKind,
                   label: Option<&'a str>|
     -> Snippet<'a, Annotation<'a>> {
        let (text, token) = excerpt(line(at), at);
        Snippet::source(text).line_start(at.line).annotation(kind.span(token).label(label))
    };
    let whole = line(at).len() <= LONG;
    let (beside, apart): (Vec<_>, Vec<_>) =
        labels.iter().partition(|l| whole && l.0.line == at.line);
    let first =
        snippet(at, AnnotationKind::Primary, None).annotations(beside.iter().map(|(at, label)| {
            AnnotationKind::Context.span(excerpt(line(*at), *at).1).label(label)
        }));
    let group = match whole {
        true => group.element(first.path(file)),
        false => {
            group.element(Origin::path(file).line(at.line).char_column(at.column)).element(first)
        }
    };
    group.elements(
        apart.iter().map(|(at, label)| snippet(*at, AnnotationKind::Context, Some(label))),
    )
}

/// What is shown of a line, and the bytes of the token in that.
fn excerpt(line: &str, at: Location) -> (String, Range<usize>) {
    let byte = |column: usize| {
        line.char_indices().nth(column.saturating_sub(1)).map_or(line.len(), |c| c.0)
    };
    let start = byte(at.column);
    let end = if at.end_line == at.line { byte(at.end_column).max(start) } else { line.len() };
    if line.len() <= LONG {
        return (line.to_owned(), start..end);
    }
    let first = at.column.saturating_sub(WINDOW / 2).max(1);
    let (from, to) = (byte(first), byte(first + WINDOW));
    let cut = |is_cut: bool| if is_cut { "..." } else { "" };
    let text = format!("{}{}{}", cut(from > 0), &line[from..to], cut(to < line.len()));
    let shift = cut(from > 0).len();
    (text, start - from + shift..end.min(to) - from + shift)
}
