//! Where a run stands, and what it says when a budget has run out.

use std::fmt;
use std::time::Duration;

/// A part of the work on a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The lazy engine computes the summaries of subtrees.
    Summaries,
    /// The lazy engine looks for a set of places that refutes a candidate.
    Refutation,
    /// The WSκS engine builds automata.
    Automata,
    /// Instances are listed by size.
    Enumeration,
    /// The markings of an instance are searched.
    Search,
    /// A verdict is checked a second way.
    CrossCheck,
    /// The sentence is brought into normal form.
    NormalForm,
    /// Lemmas are sought by induction over patterns.
    Lemmas,
    /// The argument is sought that no fair run settles in a bad limit.
    Limit,
    /// Linear facts about counts and constants are sought.
    Numbers,
}

/// What a budget limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resource {
    /// Wall-clock time.
    Time,
    /// The memory of the engines' tables.
    Memory,
    /// Counted work, which is the same on every machine.
    Work,
}

/// Where a run stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// What grows in that phase, as a plural noun: `markings`.
    pub what: &'static str,
    /// How many of those there are.
    pub count: usize,
    /// The time since it began.
    pub elapsed: Duration,
}

/// A budget ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exhausted {
    /// Which one.
    pub resource: Resource,
    /// Where the run stood.
    pub at: Progress,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Summaries => "the lazy engine",
            Self::Refutation => "the search for an invariant",
            Self::Automata => "the WSκS engine",
            Self::Enumeration => "the enumeration of instances",
            Self::Search => "the explicit search",
            Self::CrossCheck => "the cross-check",
            Self::NormalForm => "the normal form",
            Self::Lemmas => "the search for lemmas",
            Self::Limit => "the argument about limits",
            Self::Numbers => "the prover for numbers",
        })
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            0 => write!(f, "{}", self.phase),
            count => write!(f, "{}, at {count} {}", self.phase, self.what),
        }
    }
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let resource = match self.resource {
            Resource::Time => "time",
            Resource::Memory => "memory",
            Resource::Work => "work",
        };
        write!(f, "the {resource} budget ran out in {}", self.at)
    }
}

impl std::error::Error for Exhausted {}
