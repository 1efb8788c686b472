//! What the verifier is asked, and with which options.

use std::sync::Arc;
use std::time::Duration;

use cl_core::diagnostic::Location;
use cl_core::family::Family;
use cl_core::syntax::Reader;
use cl_core::system::starvation::Flagged;
use cl_core::system::{Expected, Formula, Property, System, symbolic};

use crate::budget::{Budget, Observer};

/// What decides the verification condition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Learns only the invariants that the proof needs.
    #[default]
    Lazy,
    /// Writes the paper's WSκS formula and decides it as written. Slower, and independent.
    Wsks,
}

/// Which invariant families a proof may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invariants {
    /// None: only the explicit search runs.
    None,
    /// Traps and mutexes.
    Paper,
    /// Those, and siphons, counting up to three, parity, lemmas, and arithmetic.
    #[default]
    All,
    /// Only lemmas, with counts too: patterns that are never reached, and that are inductive together.
    Lemmas,
}

impl Invariants {
    pub(crate) fn families(self) -> &'static [Family] {
        match self {
            Self::None | Self::Lemmas => &[],
            Self::Paper => Family::PAPER,
            Self::All => Family::ALL,
        }
    }
}

/// A query without its marker type.
#[derive(Clone)]
pub(crate) struct Task {
    pub system: System,
    pub name: String,
    pub expected: Expected,
    pub sentence: Formula,
    pub property: Property,
    /// Whether the system has a check of this name that says the same.
    pub is_written: bool,
    /// Whether the tables above are only those of the check's least choice, or of none.
    pub is_ranged: bool,
    /// What the check says, if the property above is `forever` of a hidden flag.
    pub starvation: Option<Arc<Starving>>,
    pub denies_warnings: bool,
    pub engine: Engine,
    pub invariants: Invariants,
    pub symmetry: bool,
    pub cross_check: usize,
    pub timeout: Option<Duration>,
    pub work: Option<u64>,
    pub memory_mib: usize,
    pub observer: Option<Observer>,
    /// Where the check is written or the query is made, and in which file or module if that is known.
    pub location: Location,
    pub origin: &'static str,
    /// For a pattern that Rust code put together, the call that added each component atom.
    pub callers: Vec<&'static std::panic::Location<'static>>,
    /// Whether the warnings that the run finds go to the terminal, as they do in a test.
    pub show_warnings: bool,
    /// The parser with which the checkers read printed lemmas back.
    pub reader: Reader,
}

/// A check of starvation, and the system in which a flag makes it one of `forever`.
pub(crate) struct Starving {
    pub flagged: Flagged,
    pub system: System,
    pub property: Property,
}

impl Task {
    /// The system as the user wrote it, without the flag that stands for a starvation.
    pub fn written(&self) -> &System {
        self.starvation.as_ref().map_or(&self.system, |written| &written.system)
    }

    /// The check as it is written, unless a handle or a prover put this task together.
    pub fn symbolic(&self) -> Option<&symbolic::Check> {
        self.written().symbolic().check(&self.name).filter(|_| self.is_written)
    }

    /// The written check, if it has ranged constants and so speaks of more than this task's tables do.
    pub fn ranged(&self) -> Option<&symbolic::Check> {
        if self.is_ranged { self.symbolic() } else { None }
    }

    pub fn is_liveness(&self) -> bool {
        use symbolic::Property::{Forever, Starvation};
        match self.ranged() {
            // Its least choice may have no tables, and then the property above says nothing.
            Some(check) => matches!(check.property, Forever(_) | Starvation { .. }),
            None => matches!(self.property, Property::Forever(_) | Property::Starvation { .. }),
        }
    }

    /// The task of deciding another property of the same instances.
    pub fn claim(&self, property: Property) -> Self {
        Self { property, is_written: false, is_ranged: false, starvation: None, ..self.clone() }
    }

    /// Its budget, whose clock starts now. A budget of work lifts the default time limit.
    pub fn budget(&self) -> Budget {
        let default = if self.work.is_some() { Duration::MAX } else { Budget::DEFAULT_TIMEOUT };
        Budget::observed(self.timeout.unwrap_or(default), self.memory_mib, self.observer.clone())
            .within_work(self.work.unwrap_or(u64::MAX))
    }
}
