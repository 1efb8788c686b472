//! What a person sees. Colours are dropped where the stream is no terminal, or `NO_COLOR` is set.

mod output;
mod progress;
mod snippet;

use std::path::Path;

use anstyle::{AnsiColor, Style};
use cl_solver::{Report, Verdict};

pub use output::Output;
pub use progress::ProgressLine;
pub use snippet::show_problems;

pub fn heading(path: &Path) -> String {
    let style = Style::new().bold().underline();
    format!("{style}{}{style:#}", path.display())
}

/// The report with its headline in colour, and a blank line after it.
pub fn report(report: &Report) -> String {
    let colour = match report.verdict() {
        _ if report.passed() => AnsiColor::Green,
        Verdict::Unknown(_) => AnsiColor::Yellow,
        _ => AnsiColor::Red,
    };
    let style = colour.on_default().bold();
    let text = format!("{report:#}\n");
    let (headline, rest) = text.split_once('\n').unwrap_or_default();
    format!("{style}{headline}{style:#}\n{rest}")
}
