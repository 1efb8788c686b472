//! A check: a sentence, a property, and the verdict on which it passes.

use std::time::Duration;

use super::formula::Formula;
use super::property::Property;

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
    /// What must never be reached.
    pub property: Property,
    /// Its `#[timeout(SECONDS)]`.
    pub timeout: Option<Duration>,
    /// Its `#[memory(MIB)]`.
    pub memory: Option<usize>,
    /// Whether it has the attribute that makes it run only when it is asked for by name.
    pub ignored: bool,
    /// Which values of the constants it is for. 0 is the declared ones.
    pub(crate) variant: usize,
}

impl Check {
    /// A check that a handle puts together, for the declared constants.
    #[doc(hidden)]
    pub fn to_prove(name: String, sentence: Formula, property: Property) -> Self {
        let (doc, expected) = (String::new(), Expected::Proved);
        let (timeout, memory) = (None, None);
        Self {
            name,
            doc,
            expected,
            sentence,
            property,
            timeout,
            memory,
            ignored: false,
            variant: 0,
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
