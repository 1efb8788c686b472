//! What resolving the data of one spec has cost, against the limits and the caller's budget.

use std::time::Instant;

use proc_macro2::Span;

use super::loading::Loading;
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;

/// The steps and the moves that any budget allows. They cover a spec of ordinary size.
const FREE_STEPS: usize = 1 << 23;
const FREE_MOVES: usize = 1 << 18;
/// What a move takes while its table is sorted.
const MOVE_BYTES: usize = 24;

/// Each piece of work is paid for before it is done.
#[derive(Default)]
pub(super) struct Cost {
    steps: usize,
    moves: usize,
    deadline: Option<Instant>,
    memory_mib: Option<usize>,
    /// If so, an error has been reported, and more work would only repeat it.
    is_spent: bool,
}

impl Cost {
    pub fn within(loading: Loading) -> Self {
        Self { deadline: loading.deadline, memory_mib: loading.memory_mib, ..Self::default() }
    }

    pub fn spend(&mut self, span: Span, times: usize, each: usize) -> Result<(), Fault> {
        self.steps = self.steps.saturating_add(times.saturating_mul(each));
        if self.steps > limits::EVALUATION_STEPS {
            return self.refuse(Fault::limit(span, "steps to evaluate the spec's data", limits::EVALUATION_STEPS).hint("each expression is tried on all values of its variables: make their ranges smaller"));
        }
        self.keep_time(span)
    }

    /// Looks at the clock, unless the spec is of ordinary size.
    pub fn keep_time(&mut self, span: Span) -> Result<(), Fault> {
        if self.steps > FREE_STEPS
            && self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            return self.refuse(over_budget(span, "time", "--timeout"));
        }
        Ok(())
    }

    pub fn add_moves(&mut self, span: Span, count: usize) -> Result<(), Fault> {
        self.moves += count;
        if self.moves > limits::LOCAL_MOVES {
            self.refuse(Fault::limit(span, "moves between local states", limits::LOCAL_MOVES))
        } else if self.moves > FREE_MOVES
            && self.memory_mib.is_some_and(|mib| (self.moves * MOVE_BYTES) >> 20 >= mib)
        {
            self.refuse(over_budget(span, "memory", "--memory"))
        } else {
            Ok(())
        }
    }

    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    fn refuse(&mut self, fault: Fault) -> Result<(), Fault> {
        self.is_spent = true;
        Err(fault)
    }
}

fn over_budget(span: Span, resource: &str, flag: &str) -> Fault {
    let message = format!("the {resource} budget ran out while this was tried on all its values");
    Fault::new(ErrorKind::Limit, span, message)
        .hint(format!("raise `{flag}`, or make the ranges smaller"))
}
