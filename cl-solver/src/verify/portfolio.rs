//! Which provers a task gets, and what share of the work.

use std::cell::OnceCell;

use cl_core::grammar::Grammar;
use cl_core::system::Property;

use super::by_lemmas::ByLemmas;
use super::by_sets::Lazy;
use super::by_wsks::Wsks;
use super::normal_form::normal_form;
use crate::budget::{Budget, Exhausted};
use crate::lemmas::{Induction, Strategy};
use crate::options::{Engine, Invariants, Task};
use crate::prover::Prover;

/// The work by which the favourite is ahead of the next: a few milliseconds.
const HEAD_START: u64 = 400_000;

/// The normal form of a sentence, and on demand one that keeps the order of its components.
pub(super) struct Grammars<'a> {
    pub plain: &'a Grammar,
    task: &'a Task,
    budget: &'a Budget,
    ordered: OnceCell<Option<Grammar>>,
}

impl<'a> Grammars<'a> {
    pub fn new(plain: &'a Grammar, task: &'a Task, budget: &'a Budget) -> Self {
        Self { plain, task, budget, ordered: OnceCell::new() }
    }

    /// `None` if keeping the order takes it past a limit, or the budget.
    pub fn ordered(&self) -> Option<&Grammar> {
        if self.plain.is_ordered() {
            return Some(self.plain);
        }
        self.ordered.get_or_init(|| normal_form(self.task, true, self.budget).ok()).as_ref()
    }
}

#[derive(Clone, Copy)]
pub(super) enum Method {
    Wsks,
    /// The lazy engine, and then lemmas too if the task allows them.
    Sets,
    Lemmas(Strategy),
}

/// A prover's turn is due when nobody has a smaller sum of its delay and its work.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub method: Method,
    pub delay: u64,
}

/// Sets suit components that atoms wire together, and lemmas suit data and wide participants.
pub(super) fn shares(task: &Task) -> Vec<Share> {
    let system = &task.system;
    let suits_lemmas = system.interaction_types().iter().any(|ty| ty.is_wide())
        || system.component_types().iter().any(|ty| !ty.fields.is_empty());
    let [plain, ordered, absent] =
        [Strategy::Plain, Strategy::Ordered, Strategy::Absent].map(Method::Lemmas);
    let methods: &[(Method, u64)] = match (task.invariants, task.engine) {
        (Invariants::None, _) => &[],
        (Invariants::Lemmas, _) => &[(plain, 0), (ordered, 1), (absent, 3)],
        (Invariants::Paper, Engine::Lazy) => &[(Method::Sets, 0)],
        (Invariants::Paper, Engine::Wsks) => &[(Method::Wsks, 0)],
        (Invariants::All, Engine::Wsks) => {
            &[(Method::Wsks, 0), (plain, 1), (ordered, 2), (absent, 4)]
        }
        (Invariants::All, Engine::Lazy) if suits_lemmas => {
            &[(plain, 0), (ordered, 2), (Method::Sets, 2), (absent, 4)]
        }
        (Invariants::All, Engine::Lazy) => {
            &[(Method::Sets, 0), (plain, 6), (ordered, 7), (absent, 9)]
        }
    };
    methods.iter().map(|&(method, starts)| Share { method, delay: starts * HEAD_START }).collect()
}

impl Method {
    /// `None` if the method does not apply.
    pub fn start<'a>(
        self,
        grammars: &'a Grammars,
        budget: &'a Budget,
    ) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
        let (plain, task) = (grammars.plain, grammars.task);
        Ok(Some(match self {
            Self::Wsks => Box::new(Wsks::new(plain, task, budget)),
            Self::Sets => {
                let strategy = (task.invariants == Invariants::All).then_some(Strategy::Plain);
                Box::new(Lazy::new(plain, task, task.invariants.families(), strategy, budget)?)
            }
            Self::Lemmas(strategy) => {
                let grammar = match (strategy, &task.property) {
                    (Strategy::Plain, _) => Some(plain),
                    // The cube of a marking has a rest already.
                    (Strategy::Absent, Property::Deadlock | Property::DeadlockOf(_)) => None,
                    (Strategy::Ordered | Strategy::Absent, _) => grammars.ordered(),
                };
                let Some(grammar) = grammar else { return Ok(None) };
                match &task.property {
                    Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => {
                        todo!()
                    }
                    Property::Pattern(pattern) => Box::new(ByLemmas::new(
                        pattern,
                        Induction::new(grammar, strategy, task.symmetry, budget)?,
                    )),
                    // A deadlock is no finite union of cubes, so the lazy engine finds its markings.
                    Property::Deadlock | Property::DeadlockOf(_) => {
                        Box::new(Lazy::new(grammar, task, &[], Some(strategy), budget)?)
                    }
                }
            }
        }))
    }
}
