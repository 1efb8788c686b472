//! What is known when there is neither a proof nor a bug.

use std::fmt;

use cl_core::grammar::GrammarError;
use cl_core::instance::{Instance, LocalMarking, Marking};
use cl_core::system::{LocalId, StateId};

use crate::budget::Exhausted;

/// Why there is no verdict, and how far the verifier got.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub(crate) reason: Reason,
    pub(crate) complete_up_to: Option<usize>,
    pub(crate) suspect: Option<Suspect>,
    pub(crate) open_cube: Option<String>,
    pub(crate) notes: Vec<String>,
}

impl Unknown {
    pub(crate) fn new(reason: Reason) -> Self {
        Self { reason, complete_up_to: None, suspect: None, open_cube: None, notes: Vec::new() }
    }

    /// Keeps the shortest of the open patterns, and each note once.
    pub(crate) fn with_open_questions(mut self, questions: impl Iterator<Item = Question>) -> Self {
        for question in questions {
            match question {
                Question::Pattern(cube) => {
                    self.open_cube =
                        self.open_cube.into_iter().chain([cube]).min_by_key(String::len);
                }
                Question::Note(note) if !self.notes.contains(&note) => self.notes.push(note),
                Question::Note(_) => {}
            }
        }
        self
    }

    /// What the provers for liveness and for numbers could not settle, for people: who could stay
    /// where for ever, or which expression is not linear. A note may have several lines.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Why there is no verdict.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    /// No instance with at most this many components is wrong. `None` if no size was finished.
    pub fn complete_up_to(&self) -> Option<usize> {
        self.complete_up_to
    }

    /// The pattern that the search for lemmas could not exclude, if it got that far.
    pub fn open_cube(&self) -> Option<&str> {
        self.open_cube.as_deref()
    }

    /// The bad marking that the invariants could not exclude, if they got that far.
    pub fn suspect(&self) -> Option<&Suspect> {
        self.suspect.as_ref()
    }
}

/// What a prover left open.
pub(crate) enum Question {
    /// A pattern that no lemma excluded.
    Pattern(String),
    /// Sentences for the design's author.
    Note(String),
}

/// Why a verdict is unknown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reason {
    /// The suspect is unreachable, but no invariant excludes it, and the search for a real trace
    /// ended here.
    InvariantsTooWeak(Exhausted),
    /// A budget ran out first.
    Budget(Exhausted),
    /// The sentence, which was put together at run time, has no normal form.
    Refused(GrammarError),
    /// No budget would help: the chosen engine does not take the property, or a choice of constants
    /// has no tables. The text says which.
    OutOfReach(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvariantsTooWeak(end) => write!(f, "the invariants are too weak, and {end}"),
            Self::Budget(end) => end.fmt(f),
            Self::Refused(error) => error.fmt(f),
            Self::OutOfReach(why) => f.write_str(why),
        }
    }
}

/// A bad marking that the invariants could not exclude. It may well be unreachable.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) marking: Marking,
    local_start: LocalMarking,
    local_marking: LocalMarking,
}

#[doc(hidden)]
impl Suspect {
    pub(crate) fn new(
        instance: Instance,
        local_start: LocalMarking,
        local_marking: LocalMarking,
    ) -> Self {
        let (start, marking) = (instance.states(&local_start), instance.states(&local_marking));
        Self { instance, start, marking, local_start, local_marking }
    }

    /// The local state in which each component starts.
    pub fn local_start(&self) -> &[LocalId] {
        &self.local_start
    }

    /// The local state of each component.
    pub fn local_marking(&self) -> &[LocalId] {
        &self.local_marking
    }
}

impl Suspect {
    /// The instance that it belongs to.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The start from which the invariants cannot separate it.
    pub fn start(&self) -> &[StateId] {
        &self.start
    }

    /// The state of each component.
    pub fn marking(&self) -> &[StateId] {
        &self.marking
    }
}
