//! The WSκS engine, as a [`Prover`].

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::wsks::Inexpressible;

use crate::budget::{Budget, Exhausted};
use crate::candidate::Candidate;
use crate::options::{Engine, Invariants, Task};
use crate::prover::{Event, Prover};
use crate::report::{Proof, Reason};
use crate::{lazy, wsks};

/// Why the engine does not take the task, if it is asked to and does not.
pub(super) fn refusal(task: &Task) -> Option<Reason> {
    if task.engine != Engine::Wsks || task.invariants == Invariants::None {
        return None;
    }
    let why = match Inexpressible::of(&task.system, &task.property) {
        Some(why) => why.to_string(),
        None => {
            task.ranged().map(|_| "the WSκS engine does not take ranged constants".to_owned())?
        }
    };
    Some(Reason::OutOfReach(format!("{why}: use the default engine")))
}

/// The WSκS engine. It starts with the paper's formula, and adds a family only when a model needs
/// it. It cannot pause, so it leaves a part of the time to the explicit search.
pub(super) struct Wsks<'a> {
    grammar: &'a Grammar,
    task: &'a Task,
    budget: Budget,
    families: Vec<Family>,
    model: Option<Candidate>,
    is_stuck: bool,
    rounds: usize,
}

impl<'a> Wsks<'a> {
    pub fn new(grammar: &'a Grammar, task: &'a Task, budget: &Budget) -> Self {
        let budget = budget.within(budget.time_left() / 5 * 4);
        let allowed = task.invariants.families();
        let families =
            Family::PAPER.iter().copied().filter(|each| allowed.contains(each)).collect();
        Self { grammar, task, budget, families, model: None, is_stuck: false, rounds: 0 }
    }
}

impl Prover for Wsks<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        if self.is_stuck {
            return Ok(Event::Stuck(None));
        } else if let Some(model) = self.model.take() {
            let mut unused = self.task.invariants.families().to_vec();
            unused.retain(|family| !self.families.contains(family));
            let family = lazy::refuting_family(&model, &unused, &self.budget)?;
            self.families.extend(family);
            self.is_stuck = family.is_none();
            return Ok(if self.is_stuck { Event::Suspect(model) } else { Event::Paused });
        }
        self.rounds += 1;
        self.model = wsks::decide(self.grammar, &self.task.property, &self.families, &self.budget)?;
        Ok(match self.model.clone() {
            Some(model) => Event::Candidate(model),
            None => Event::Proved(Proof {
                families: self.families.clone(),
                prover: "wsks",
                ..Proof::empty()
            }),
        })
    }

    fn rounds(&self) -> usize {
        self.rounds
    }
}
