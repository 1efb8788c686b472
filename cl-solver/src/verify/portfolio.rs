//! Which provers a check gets, and how long each waits for the likelier ones.

use cl_core::system::Property;

use super::by_lemmas::ByLemmas;
use super::by_sets::Lazy;
use super::by_wsks::Wsks;
use super::schedule::Entry;
use super::tables::Grammars;
use super::{by_firings, by_limit, by_numbers};
use crate::budget::{Budget, Exhausted};
use crate::lemmas::{Induction, Strategy};
use crate::options::{Engine, Invariants, Task};
use crate::prover::{Prover, Safety};
use crate::report::Question;
use crate::tuning::schedule::HEAD_START;

#[derive(Clone, Copy)]
enum Method {
    Wsks,
    /// The lazy engine, and then lemmas too if the task allows them.
    Sets,
    Lemmas(Strategy),
    Limit,
    Arithmetic(Arithmetic),
}

/// The provers that read the spec's expressions, and need no tables.
#[derive(Clone, Copy)]
enum Arithmetic {
    Numbers,
    Firings,
    Limit,
}

type Started<'a> = Result<Option<Box<dyn Prover + 'a>>, Exhausted>;

/// The provers for one choice of constants.
pub(super) fn for_tables<'a>(
    grammars: &'a Grammars,
    task: &'a Task,
    safety: &'a dyn Safety,
    budget: &'a Budget,
) -> Vec<Entry<'a>> {
    let entry = |(method, delay): (Method, u64)| {
        let start = move || method.start(grammars, task, safety, budget);
        let question = match method {
            Method::Wsks | Method::Sets | Method::Lemmas(_) => Question::Pattern,
            Method::Limit | Method::Arithmetic(_) => Question::Note,
        };
        Entry::new(delay * HEAD_START, question, Box::new(start))
    };
    methods(task).into_iter().map(entry).collect()
}

/// The provers for all choices of ranged constants at once.
pub(super) fn for_ranges<'a>(task: &'a Task, budget: &'a Budget) -> Vec<Entry<'a>> {
    let entry = |(method, delay): (Arithmetic, u64)| {
        Entry::new(delay * HEAD_START, Question::Note, Box::new(move || method.start(task, budget)))
    };
    arithmetic(task).into_iter().map(entry).collect()
}

fn arithmetic(task: &Task) -> Vec<(Arithmetic, u64)> {
    match (task.invariants, task.engine) {
        (Invariants::None | Invariants::Paper, _) | (_, Engine::Wsks) => Vec::new(),
        _ if task.symbolic().is_none() => Vec::new(),
        _ if task.is_liveness() => vec![(Arithmetic::Limit, 0), (Arithmetic::Firings, 0)],
        _ => vec![(Arithmetic::Numbers, 0), (Arithmetic::Firings, 0)],
    }
}

/// Sets suit components that atoms wire together, lemmas suit data and participants that no atom
/// names, and arithmetic suits counts.
fn methods(task: &Task) -> Vec<(Method, u64)> {
    let system = &task.system;
    let suits_lemmas = system.interaction_types().iter().any(|ty| ty.is_wide())
        || system.component_types().iter().any(|ty| !ty.fields.is_empty());
    let [plain, ordered, absent] =
        [Strategy::Plain, Strategy::Ordered, Strategy::Absent].map(Method::Lemmas);
    let mut methods = match (task.invariants, task.engine) {
        (Invariants::None, _) => Vec::new(),
        (_, Engine::Wsks) => vec![(Method::Wsks, 0)],
        _ if task.is_liveness() => vec![(Method::Limit, 0)],
        (Invariants::Paper, Engine::Lazy) => vec![(Method::Sets, 0)],
        (Invariants::Lemmas, Engine::Lazy) => vec![(plain, 0), (ordered, 1), (absent, 3)],
        (Invariants::All, Engine::Lazy) if suits_lemmas => {
            vec![(plain, 0), (ordered, 2), (Method::Sets, 2), (absent, 4)]
        }
        (Invariants::All, Engine::Lazy) => {
            vec![(Method::Sets, 0), (plain, 6), (ordered, 7), (absent, 9)]
        }
    };
    let counts = matches!(&task.property, Property::Pattern(pattern) | Property::Forever(pattern)
        if pattern.counting.is_some());
    let behind = match (counts, suits_lemmas) {
        (true, _) => 0,
        (false, true) => 3,
        (false, false) => 12,
    };
    let late = |(method, delay)| (Method::Arithmetic(method), behind + delay);
    methods.extend(arithmetic(task).into_iter().map(late));
    methods
}

impl Arithmetic {
    fn start<'a>(self, task: &'a Task, budget: &'a Budget) -> Started<'a> {
        match self {
            Self::Numbers => by_numbers::start(task, budget),
            Self::Firings => by_firings::start(task, budget),
            Self::Limit => by_limit::start_with_numbers(task, budget),
        }
    }
}

impl Method {
    fn start<'a>(
        self,
        grammars: &'a Grammars,
        task: &'a Task,
        safety: &'a dyn Safety,
        budget: &'a Budget,
    ) -> Started<'a> {
        let plain = &grammars.plain;
        Ok(Some(match self {
            Self::Arithmetic(method) => return method.start(task, budget),
            Self::Limit => return by_limit::start(plain, task, safety, budget),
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
                    (Strategy::Ordered | Strategy::Absent, _) => grammars.ordered(task, budget)?,
                };
                let Some(grammar) = grammar else { return Ok(None) };
                match &task.property {
                    Property::Pattern(pattern) => Box::new(ByLemmas::new(
                        pattern,
                        Induction::new(grammar, strategy, task.symmetry, budget)?,
                    )),
                    // A deadlock is no finite union of cubes, so the lazy engine finds its markings.
                    _ => Box::new(Lazy::new(grammar, task, &[], Some(strategy), budget)?),
                }
            }
        }))
    }
}
