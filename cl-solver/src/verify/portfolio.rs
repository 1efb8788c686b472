//! Which provers a check gets, and how long each waits for the likelier ones.
//!
//! The number beside a method is its delay, in units of [`HEAD_START`]: it gets its first turn when
//! each method with no delay has done that much work, or has given up.

use cl_core::system::Property;

use super::by_sets::Lazy;
use super::by_wsks::Wsks;
use super::schedule::Entry;
use super::tables::Grammars;
use super::{by_cases, by_firings, by_lemmas, by_limit, by_numbers, by_sets};
use crate::budget::{Budget, Exhausted};
use crate::lemmas::Strategy;
use crate::options::{Engine, Invariants, Task};
use crate::prover::{Prover, Safety};
use crate::report::Question;
use crate::tuning::schedule::HEAD_START;

#[derive(Clone, Copy)]
enum Method {
    Wsks,
    /// The lazy engine, and then lemmas too if the task allows them.
    Sets,
    /// The same, on the parts of a large pattern or the layers of a local deadlock.
    Pieces,
    Lemmas(Strategy),
    /// Lemmas for what is no finite union of patterns: the lazy engine finds the markings to exclude.
    Markings(Strategy),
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
            Method::Wsks
            | Method::Sets
            | Method::Pieces
            | Method::Lemmas(_)
            | Method::Markings(_) => Question::Pattern,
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
    let mut provers: Vec<Entry> = arithmetic(task).into_iter().map(entry).collect();
    if task.invariants != Invariants::None {
        let start = Box::new(move || Ok(by_cases::start(task, budget)));
        provers.push(Entry::new(3 * HEAD_START, Question::Note, start));
    }
    provers
}

fn arithmetic(task: &Task) -> Vec<(Arithmetic, u64)> {
    let is_allowed = matches!(task.invariants, Invariants::All | Invariants::Lemmas);
    if !is_allowed || task.engine == Engine::Wsks || task.symbolic().is_none() {
        return Vec::new();
    }
    let general = if task.is_liveness() { Arithmetic::Limit } else { Arithmetic::Numbers };
    // Counting firings suits counters that only grow. Elsewhere, equations are the better proof to read.
    match by_firings::suits(task.written().symbolic()) {
        true => vec![(Arithmetic::Firings, 0), (general, 8)],
        false => vec![(general, 0), (Arithmetic::Firings, 8)],
    }
}

/// Sets suit components that atoms wire together, lemmas suit data and participants that no atom
/// names, and arithmetic suits counts.
fn methods(task: &Task) -> Vec<(Method, u64)> {
    let system = &task.system;
    let suits_lemmas = system.interaction_types().iter().any(|ty| ty.has_unnamed_parts())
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
    // The cube of a marking has a rest already, so the last strategy would add nothing there.
    let on_markings = |&(method, delay): &(Method, u64)| match method {
        Method::Lemmas(strategy @ (Strategy::Plain | Strategy::Ordered)) => {
            Some((Method::Markings(strategy), delay))
        }
        _ => None,
    };
    let disables_steps = match &task.property {
        Property::Deadlock | Property::DeadlockOf(_) => true,
        Property::Goal(goal) => !goal.disabled.is_empty(),
        _ => false,
    };
    if disables_steps {
        methods.extend(Vec::from_iter(methods.iter().filter_map(on_markings)));
    }
    if methods.iter().any(|(method, _)| matches!(method, Method::Sets | Method::Lemmas(_))) {
        methods.push((Method::Pieces, 3));
    }
    let counts = matches!(&task.property, Property::Pattern(pattern) | Property::Forever(pattern)
        if pattern.counting.is_some());
    let is_wired = system.interaction_types().iter().any(|ty| ty.ports.len() > 1);
    let behind = match (counts, suits_lemmas) {
        (true, _) => 0,
        // Arithmetic forgets the wiring, which an argument about limits comes to only late.
        (false, _) if task.is_liveness() && is_wired => 40,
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
            Self::Pieces => return by_sets::start_in_pieces(grammars, task, budget),
            Self::Sets => return by_sets::start(grammars, task, budget),
            Self::Lemmas(strategy) => return by_lemmas::start(grammars, task, strategy, budget),
            Self::Markings(strategy) => {
                let grammar = match strategy {
                    Strategy::Plain => Some(plain),
                    Strategy::Ordered | Strategy::Absent => grammars.ordered(task, budget)?,
                };
                let Some(grammar) = grammar else { return Ok(None) };
                Box::new(Lazy::new(grammar, task, &[], Some(strategy), budget)?)
            }
        }))
    }
}
