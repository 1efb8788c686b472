//! A check: a sentence, a property, and the verdict on which it passes.

use std::time::Duration;

use super::formula::Formula;
use super::property::Property;
use super::symbolic::{self, Attributes};

/// `prove name: sentence never property;`, or the same with `refute`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// The verdict on which it passes.
    pub expected: Expected,
    /// The sentence whose instances it speaks of.
    #[doc(hidden)]
    pub sentence: Formula,
    /// What must never be reached. With ranged constants, this is for their least choice.
    pub property: Property,
    /// Its `#[timeout(SECONDS)]`.
    pub timeout: Option<Duration>,
    /// Its `#[memory(MIB)]`.
    pub memory: Option<usize>,
    /// Whether it has the attribute that makes it run only when it is asked for by name.
    pub ignored: bool,
    /// The reason in its `#[ignore = "reason"]`.
    #[doc(hidden)]
    pub ignore_reason: Option<String>,
    /// Its `#[work(N)]`.
    #[doc(hidden)]
    pub work: Option<u64>,
    /// Whether it has `#[deny(warnings)]`.
    #[doc(hidden)]
    pub denies_warnings: bool,
    /// Its position in the symbolic spec, unless a handle put it together.
    pub(crate) written: Option<usize>,
    /// The variant whose local states its sentence and property speak of, unless it has no tables.
    pub(crate) variant: Option<usize>,
    pub(crate) has_ranges: bool,
}

#[doc(hidden)]
impl Check {
    /// A check that a handle puts together, for the declared constants.
    pub fn to_prove(name: String, sentence: Formula, property: Property) -> Self {
        Self {
            name,
            doc: String::new(),
            expected: Expected::Proved,
            sentence,
            property,
            timeout: None,
            memory: None,
            ignored: false,
            ignore_reason: None,
            work: None,
            denies_warnings: false,
            written: None,
            variant: Some(0),
            has_ranges: false,
        }
    }

    /// Whether it speaks of more than its tables do, so that a proof on those does not prove it.
    pub fn is_ranged(&self) -> bool {
        self.has_ranges || !self.has_tables()
    }

    /// Whether its least choice fits the limits. If not, its sentence has no normal form.
    pub fn has_tables(&self) -> bool {
        self.variant.is_some()
    }
}

/// A check's sentence and property, over the local states of one variant.
pub(crate) struct CheckTables {
    pub variant: usize,
    pub sentence: Formula,
    pub property: Property,
}

impl Check {
    /// The check at this position of the spec. It has no tables if they would pass a limit.
    pub(crate) fn of(spec: &symbolic::Spec, at: usize, tables: Option<CheckTables>) -> Self {
        let written = &spec.checks[at];
        let Attributes { timeout, memory, work, denies_warnings, ref ignore, .. } =
            written.attributes;
        let (variant, sentence, property) = match tables {
            Some(CheckTables { variant, sentence, property }) => {
                (Some(variant), sentence, property)
            }
            // Every marking contains the empty pattern, so no mistake can prove it.
            None => {
                let sentence = Formula { lacks_tables: true, ..Formula::default() };
                (None, sentence, Property::Pattern(Default::default()))
            }
        };
        Self {
            name: written.name.clone(),
            doc: written.doc.clone(),
            expected: written.expected,
            sentence,
            property,
            timeout,
            memory,
            ignored: ignore.is_some(),
            ignore_reason: ignore.clone().filter(|reason| !reason.is_empty()),
            work,
            denies_warnings,
            written: Some(at),
            variant,
            has_ranges: !written.ranges.is_empty(),
        }
    }
}

/// The verdict on which a check passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// `prove`.
    Proved,
    /// `refute`.
    Violated,
}
