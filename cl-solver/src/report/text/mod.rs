//! The text of a report.

use std::fmt;

use cl_core::system::Expected;

use super::Report;

/// A report, held against an expected verdict.
pub(super) struct Text<'a> {
    pub report: &'a Report,
    pub expected: Expected,
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { name, verdict, .. } = self.report;
        write!(f, "{name}: {} (expected {:?})", verdict.as_str(), self.expected)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Text { report: self, expected: self.expected }.fmt(f)
    }
}
