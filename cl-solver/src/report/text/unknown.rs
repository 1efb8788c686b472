//! An unknown verdict: why, how far the search got, the suspect, and what to try.

use cl_core::system::Property;

use super::instance;
use super::page::{Page, count};
use crate::budget::{Exhausted, Resource};
use crate::options::Invariants;
use crate::report::{Reason, Report, Suspect, Unknown, Verdict};

pub(super) fn write(page: &mut Page, report: &Report, unknown: &Unknown) {
    page.paragraph(1, &format!("why: {}", unknown.reason));
    for note in &unknown.notes {
        note.lines().enumerate().for_each(|(at, line)| page.paragraph(1 + at.min(1), line));
    }
    if let Reason::Refused(_) | Reason::OutOfReach(_) = unknown.reason {
        return;
    }
    let searched = match unknown.complete_up_to {
        Some(size) if report.ranges.is_some() => {
            format!(
                "nothing goes wrong where components and ranged constants add up to at most {size}"
            )
        }
        Some(size) => format!("no instance of up to {} goes wrong", count(size, "component")),
        None => "the explicit search finished no size".to_owned(),
    };
    page.paragraph(1, &format!("how far: {searched}"));
    if let Some(cube) = &unknown.open_cube {
        page.paragraph(1, "open, a pattern that no lemma excluded (possibly unreachable):");
        page.pattern(2, cube);
    }
    if let Some(suspect) = &unknown.suspect {
        write_suspect(page, suspect);
    }
    page.paragraph(1, "what to try:");
    report.advice().iter().for_each(|advice| page.paragraph(2, &format!("- {advice}")));
}

impl Report {
    /// What to try after an unknown verdict, the likeliest remedy first.
    #[doc(hidden)]
    pub fn advice(&self) -> Vec<&'static str> {
        let Verdict::Unknown(Unknown { reason, notes, .. }) = &self.verdict else {
            return Vec::new();
        };
        let (Reason::InvariantsTooWeak(end) | Reason::Budget(end)) = reason else {
            return Vec::new();
        };
        let mut advice = Vec::new();
        if self.invariants != Invariants::All {
            advice.push("allow every kind of invariant, as the default does");
        }
        let is_starvation = matches!(self.property, Property::Starvation { .. });
        let is_liveness = is_starvation || matches!(self.property, Property::Forever(_));
        if is_liveness && !notes.is_empty() {
            advice.push(
                "if the design cannot stay as described, ask which step gets it out: is that move \
                 `may`, or can it be overtaken and so need `fair`?",
            );
        } else if !is_liveness && matches!(reason, Reason::InvariantsTooWeak(_)) {
            advice.push(
                "if the suspect is unreachable, ask why, and let the states say it: split a state \
                 that hides whether a component holds a token or owes a reply",
            );
        }
        advice.push(larger_budget(end));
        if is_starvation {
            advice.push(
                "split the wait at a state on the way: `@a until @b` and `@b until @c` together give \
                 `@a until @c`",
            );
        }
        if self.ranges.is_some() {
            let check = self.system.symbolic().check(&self.name);
            advice.push(match check.is_none_or(|check| check.has_bounded_ranges()) {
                true => {
                    "narrow the ranges, to one value at first: each choice is proved on its own"
                }
                false => "bound the ranges, as in `1..=8`: each choice is then proved on its own",
            });
        } else if self.greatest_size.is_none() {
            advice.push(
                "bound the size with `repeat 1..=4` to begin with, or an index that counts down: \
                 a finite family is searched to the end",
            );
        }
        advice
    }
}

fn write_suspect(page: &mut Page, suspect: &Suspect) {
    let size = count(suspect.instance.size(), "component");
    page.paragraph(1, "suspect, a bad marking that no invariant excluded (possibly unreachable):");
    page.table(2, &instance::marking_rows(&suspect.instance, suspect.local_marking()));
    page.paragraph(1, &format!("in this instance of {size}, from this start:"));
    instance::write(page, &suspect.instance, suspect.local_start());
}

fn larger_budget(end: &Exhausted) -> &'static str {
    match end.resource {
        Resource::Time => "allow more time: `#[timeout(600)]`, `.timeout(..)` or `--timeout`",
        Resource::Work => "allow more work: `#[work(..)]`, `.work(..)` or `--work`",
        Resource::Memory => "allow more memory: `#[memory(8192)]`, `.memory(..)` or `--memory`",
    }
}
