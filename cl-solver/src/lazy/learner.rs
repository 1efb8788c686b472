//! One strategy's loop: find a candidate, refute it, learn the views of the set, and start again.

use cl_core::family::Family;

use super::goal::Keys;
use super::learned::{LearnedSet, drop_accidents};
use super::model::Model;
use super::refute::{Refutation, Refuter};
use super::round::{Outcome, Round};
use super::views::Views;
use super::witness::Witness;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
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
    sets: Vec<LearnedSet>,
    pub rounds: usize,
    /// No instance smaller than this is wrong.
    pub right_below: u64,
    /// The work of the stages that are over, and this learner's part of the work on keys.
    past_work: u64,
    restarted_at: u64,
    budget: Budget,
}

enum Stage {
    Starting,
    Summarising(Box<Round>),
    Found(Box<Witness>),
    Refuting(Box<Witness>, Box<Refuter>),
}

impl Stage {
    fn work(&self) -> u64 {
        match self {
            Self::Starting | Self::Found(_) => 0,
            Self::Summarising(round) => round.work(),
            Self::Refuting(_, refuter) => refuter.work(),
        }
    }
}

impl Learner {
    pub fn new(families: Vec<Family>, budget: &Budget) -> Self {
        Self {
            families,
            views: Views::new(budget.meter(Phase::Summaries, "views")),
            stage: Stage::Starting,
            sets: Vec::new(),
            rounds: 0,
            right_below: 0,
            past_work: 0,
            restarted_at: 0,
            budget: budget.clone(),
        }
    }

    pub fn work(&self) -> u64 {
        self.past_work + self.views.work() + self.stage.work()
    }

    /// The work since the last [`restart`](Self::restart).
    pub fn recent_work(&self) -> u64 {
        self.work() - self.restarted_at
    }

    /// Drops the present round or candidate, and keeps the views.
    pub fn restart(&mut self) {
        self.past_work += std::mem::replace(&mut self.stage, Stage::Starting).work();
        self.restarted_at = self.work();
    }

    /// The sets that explain the proof, once a step has said that there is one.
    pub fn into_invariants(mut self, model: &Model<'_>, keys: &mut Keys) -> Vec<Invariant> {
        let fuel = self.work();
        drop_accidents(&mut self.sets, model, keys, fuel, &self.budget);
        self.sets.into_iter().map(|set| set.into_invariant(model)).collect()
    }

    /// Takes one step, of not much more than `fuel` units of work.
    pub fn step(
        &mut self,
        model: &Model<'_>,
        keys: &mut Keys,
        fuel: u64,
    ) -> Result<Event, Exhausted> {
        let (plan, budget, mut event) = (&model.plan, &self.budget, Event::Paused);
        let before = keys.work();
        self.stage = match std::mem::replace(&mut self.stage, Stage::Starting) {
            Stage::Starting => {
                self.rounds += 1;
                self.views.open(plan);
                let meter = budget.meter(Phase::Summaries, "summaries");
                Stage::Summarising(Box::new(Round::new(model, &self.views, keys, meter)?))
            }
            Stage::Summarising(mut round) => {
                let outcome = round.advance(plan, &self.views, keys, fuel)?;
                self.right_below = self.right_below.max(round.due);
                match outcome {
                    Outcome::Paused => Stage::Summarising(round),
                    Outcome::Empty => {
                        self.past_work += round.work();
                        event = Event::Proved;
                        Stage::Starting
                    }
                    Outcome::Candidate(root) => {
                        let meter = budget.meter(Phase::Summaries, "components of a candidate");
                        let witness = Witness::new(plan, &round, root, meter)?;
                        self.past_work += round.work() + witness.work();
                        if self.families.is_empty() {
                            event = Event::Irrefutable(witness.candidate);
                            Stage::Starting
                        } else {
                            event = Event::Candidate(witness.candidate.clone());
                            Stage::Found(Box::new(witness))
                        }
                    }
                }
            }
            Stage::Found(witness) => {
                let refuter = Refuter::new(&model.net, &witness.candidate, &self.families, budget)?;
                Stage::Refuting(witness, Box::new(refuter))
            }
            Stage::Refuting(witness, mut refuter) => {
                match refuter.advance(&model.net, &witness.candidate)? {
                    Refutation::Paused => Stage::Refuting(witness, refuter),
                    Refutation::None => {
                        self.past_work += refuter.work();
                        event = Event::Irrefutable(witness.candidate);
                        Stage::Starting
                    }
                    Refutation::Found(family, weights) => {
                        self.past_work += refuter.work();
                        let set = LearnedSet { witness, family, weights };
                        set.add_views(model, &mut self.views)?;
                        self.sets.push(set);
                        Stage::Starting
                    }
                }
            }
        };
        self.past_work += keys.work() - before;
        Ok(event)
    }
}
