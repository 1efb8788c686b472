//! One strategy's loop: find a candidate, refute it, learn the views of the set, and start again.

use cl_core::family::Family;

use super::goal::Keys;
use super::lesson::{Lesson, drop_accidents};
use super::refute::{Refutation, Refuter};
use super::round::{Outcome, Round};
use super::views::Views;
use super::witness::Witness;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::joins::Plan;
use crate::report::Invariant;

/// What the lazy engine has come to.
pub(crate) enum Event {
    /// Nothing yet.
    Paused,
    /// A candidate that is about to be refuted, if it can be. No smaller instance is wrong.
    Candidate(Candidate),
    /// A candidate that no set of any family refutes. No smaller instance is wrong.
    Irrefutable(Candidate),
    /// No instance is wrong.
    Proved,
}

pub(super) struct Learner {
    /// In the order of preference that makes this strategy what it is.
    families: Vec<Family>,
    views: Views,
    stage: Stage,
    lessons: Vec<Lesson>,
    pub rounds: usize,
    /// No instance smaller than this is wrong.
    pub right_below: u64,
    /// The work of the stages that are over, and this learner's part of the work on keys.
    past_work: u64,
    budget: Budget,
}

enum Stage {
    Starting,
    Summarising(Box<Round>),
    Found(Box<Witness>),
    Refuting(Box<Witness>, Box<Refuter>),
}

impl Learner {
    pub fn new(families: Vec<Family>, budget: &Budget) -> Self {
        Self {
            families,
            views: Views::new(budget.meter(Phase::Summaries, "views")),
            stage: Stage::Starting,
            lessons: Vec::new(),
            rounds: 0,
            right_below: 0,
            past_work: 0,
            budget: budget.clone(),
        }
    }

    pub fn work(&self) -> u64 {
        let current = match &self.stage {
            Stage::Starting | Stage::Found(_) => 0,
            Stage::Summarising(round) => round.work(),
            Stage::Refuting(_, refuter) => refuter.work(),
        };
        self.past_work + self.views.work() + current
    }

    /// The sets that explain the proof, once a step has said that there is one.
    pub fn into_invariants(mut self, plan: &Plan<'_>, keys: &mut Keys<'_>) -> Vec<Invariant> {
        let fuel = self.work();
        drop_accidents(&mut self.lessons, plan, keys, fuel, &self.budget);
        self.lessons.into_iter().map(Lesson::into_invariant).collect()
    }

    /// Takes one step, of not much more than `fuel` units of work.
    pub fn step(
        &mut self,
        plan: &Plan<'_>,
        keys: &mut Keys<'_>,
        fuel: u64,
    ) -> Result<Event, Exhausted> {
        let (budget, mut event) = (&self.budget, Event::Paused);
        self.stage = match std::mem::replace(&mut self.stage, Stage::Starting) {
            Stage::Starting => {
                self.rounds += 1;
                self.views.open(plan);
                let meter = budget.meter(Phase::Summaries, "summaries");
                Stage::Summarising(Box::new(Round::new(plan, &self.views, keys, meter)?))
            }
            Stage::Summarising(mut round) => {
                let before = keys.work();
                let outcome = round.advance(plan, &self.views, keys, fuel)?;
                self.past_work += keys.work() - before;
                self.right_below = self.right_below.max(round.due);
                match outcome {
                    Outcome::Paused => Stage::Summarising(round),
                    Outcome::Empty => {
                        self.past_work += round.work();
                        return Ok(Event::Proved);
                    }
                    Outcome::Candidate(root) => {
                        let meter = budget.meter(Phase::Summaries, "components of a candidate");
                        let witness = Witness::new(plan, &round, root, meter)?;
                        self.past_work += round.work() + witness.work();
                        event = Event::Candidate(witness.candidate.clone());
                        Stage::Found(Box::new(witness))
                    }
                }
            }
            Stage::Found(witness) => {
                let refuter = Refuter::new(&witness.candidate, &self.families, budget)?;
                Stage::Refuting(witness, Box::new(refuter))
            }
            Stage::Refuting(witness, mut refuter) => match refuter.advance(&witness.candidate)? {
                Refutation::Paused => Stage::Refuting(witness, refuter),
                Refutation::None => return Ok(Event::Irrefutable(witness.candidate)),
                Refutation::Found(family, set) => {
                    self.past_work += refuter.work();
                    let lesson = Lesson { witness, family, set };
                    lesson.teach(plan, &mut self.views)?;
                    self.lessons.push(lesson);
                    Stage::Starting
                }
            },
        };
        Ok(event)
    }
}
