//! The text of a report: a headline, then one indented section for each thing worth knowing.

mod bug;
mod instance;
mod invariants;
mod page;
mod proof;
mod simulation;
mod unknown;

use std::fmt;

use cl_core::system::{Expected, Warning};

use super::cross_check::CrossCheck;
use super::verdict::{Report, Verdict};
use page::{Page, abridge, count};

/// Warnings past which some are left out.
const WARNINGS: usize = 12;

/// A report, held against an expected verdict.
pub(super) struct Text<'a> {
    pub report: &'a Report,
    pub expected: Expected,
}

impl fmt::Display for Report {
    /// The alternate form, `{:#}`, leaves out the warnings, for a caller that shows them itself.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Text { report: self, expected: self.expected }.fmt(f)
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.report;
        let mut page = Page::new(self.headline());
        match &report.verdict {
            Verdict::Proved(proof) => proof::write(&mut page, proof),
            Verdict::Violated(bug) => bug::write(&mut page, report, bug),
            Verdict::Unknown(unknown) => unknown::write(&mut page, report, unknown),
        }
        if !matches!(report.verdict, Verdict::Unknown(_)) || report.cross_check.instances > 0 {
            page.paragraph(1, &format!("cross-check: {}", report.cross_check));
        }
        if !f.alternate() {
            warnings(&mut page, report);
        }
        f.write_str(&page.finish())
    }
}

fn warnings(page: &mut Page, report: &Report) {
    let all: Vec<_> = report.warnings().collect();
    let show = |warning: &&Warning| format!("warning: {warning} [{}]", warning.name());
    for text in abridge(&all, WARNINGS, show, |n| format!("... {n} more warnings ...")) {
        page.paragraph(1, &text);
    }
}

impl Text<'_> {
    fn headline(&self) -> String {
        let outcome = match (&self.report.verdict, self.expected) {
            (Verdict::Proved(_), Expected::Proved) => match self.report.greatest_size {
                None => match self.report.ranges() {
                    Some(ranges) => &format!("proved for every size, with {ranges}"),
                    None => "proved for every size",
                },
                Some(usize::MAX) => "proved for a finite family",
                Some(size) => {
                    &format!("proved for a finite family, of up to {}", count(size, "component"))
                }
            },
            (Verdict::Proved(_), Expected::Violated) => "proved, but expected to be violated",
            (Verdict::Violated(_), Expected::Violated) => "violated, as expected",
            (Verdict::Violated(_), Expected::Proved) => "violated, but expected to be proved",
            (Verdict::Unknown(_), Expected::Proved) => "unknown, but expected to be proved",
            (Verdict::Unknown(_), Expected::Violated) => "unknown, but expected to be violated",
        };
        let denied = if self.report.has_denied_warning() {
            ", but it denies warnings and has one"
        } else {
            ""
        };
        format!("{}: {outcome}{denied}", self.report.name)
    }
}

impl fmt::Display for CrossCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.instances {
            0 => f.write_str("no instance was searched")?,
            n => write!(f, "the explicit search agrees on {}", count(n, "instance"))?,
        }
        if self.cut_short {
            f.write_str(" (cut short)")?;
        }
        match (self.z3_instances, self.z3_not_checked) {
            (0, 0) => f.write_str("; z3 did not run"),
            (0, open) => write!(f, "; z3 gave no answer on {}", count(open, "instance")),
            (agreed, 0) => write!(f, "; z3 agrees on {}", count(agreed, "instance")),
            (agreed, open) => write!(f, "; z3 agrees on {agreed} and gave no answer on {open}"),
        }
    }
}
