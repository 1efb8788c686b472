//! Bounds on what is spent on data and normal forms before any check runs.

use std::time::Instant;

use crate::grammar::Spent;
use crate::syntax::Reader;
use crate::tuning::reading::{FREE_BYTES, FREE_STEPS, FREE_TABLE_BYTES, FREE_TABLE_STEPS};

/// A sentence that does not fit is left to be judged when it is verified, under that budget. By
/// default every sentence is judged.
#[derive(Clone, Copy, Debug, Default)]
pub struct Loading<'a> {
    /// The checks that will be run, or none for all. The others get only what is always allowed.
    pub only: &'a [String],
    /// When to stop.
    pub deadline: Option<Instant>,
    /// The memory for one sentence.
    pub memory_mib: Option<usize>,
    /// The thread that does the work.
    pub reader: Reader,
}

/// A budget of the caller's that has run out.
#[derive(Clone, Copy)]
pub(super) struct RanOut {
    pub resource: &'static str,
    /// The flag of `cl-verify` that raises it.
    pub flag: &'static str,
}

impl Loading<'_> {
    /// Whether a check will be run. A predicate that is judged for its own sake has no name.
    pub(super) fn needs(&self, check: Option<&str>) -> bool {
        self.only.is_empty() || self.only.iter().any(|name| Some(name.as_str()) == check)
    }

    /// The budget that making tables has passed, if any.
    pub(super) fn stops_tables(&self, spent: Spent) -> Option<RanOut> {
        if spent.bytes > FREE_TABLE_BYTES
            && self.memory_mib.is_some_and(|mib| spent.bytes >> 20 >= mib)
        {
            Some(RanOut { resource: "memory", flag: "--memory" })
        } else if spent.steps > FREE_TABLE_STEPS
            && self.deadline.is_some_and(|end| Instant::now() >= end)
        {
            Some(RanOut { resource: "time", flag: "--timeout" })
        } else {
            None
        }
    }

    /// Whether work on a normal form may go on. One that is not `needed` gets only the free steps.
    pub(super) fn allows(&self, spent: Spent, needed: bool) -> bool {
        let fits = |mib: usize| spent.bytes <= mib.saturating_mul(1 << 20).max(FREE_BYTES);
        let in_time = || needed && self.deadline.is_none_or(|deadline| Instant::now() < deadline);
        self.memory_mib.is_none_or(fits) && (spent.steps <= FREE_STEPS || in_time())
    }
}
