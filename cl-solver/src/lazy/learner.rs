//! One strategy's loop: find a candidate, refute it, learn the views of the set, and start again.

use cl_core::family::Family;
use cl_core::system::Pattern;

use super::goal::{Keys, Target};
use super::learned::{LearnedSet, drop_accidents, drop_needless_lemmas};
use super::model::Model;
use super::refute::{Refutation, Refuter};
use super::round::{Outcome, Round};
use super::views::Views;
use super::witness::Witness;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::report::Invariant;
use crate::tuning::lazy::TURN;

/// What the lazy engine has come to.
pub(crate) enum Event {
    /// Nothing yet.
    Paused,
    /// A candidate that is about to be refuted, if it can be. No smaller instance is wrong.
    Candidate(Candidate),
    /// The same candidate again, once each family has had a turn at it and some are still
    /// undecided. They may take very long, so a lemma is worth seeking. Further steps go on with
    /// the families.
    Unrefuted(Candidate),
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
    /// All the work of its steps, which includes what they added to the shared keys.
    work: u64,
    /// What `work` was at the last [`restart`](Self::restart).
    restarted_at: u64,
    budget: Budget,
}

enum Stage {
    /// A new round is to begin.
    Starting,
    Summarising(Box<Round>),
    /// The caller has been told of a candidate, and may search it before any refutation begins.
    Found(Box<Witness>),
    Refuting(Box<Witness>, Box<Refuter>),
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
            work: 0,
            restarted_at: 0,
            budget: budget.clone(),
        }
    }

    /// The work since the last [`restart`](Self::restart).
    pub fn recent_work(&self) -> u64 {
        self.work - self.restarted_at
    }

    /// Drops the present round or candidate, and keeps the views.
    pub fn restart(&mut self) {
        self.stage = Stage::Starting;
        self.restarted_at = self.work;
    }

    /// The sets and the lemmas that explain the proof, once a step has said that there is one.
    pub fn take_reasons(
        &mut self,
        model: &Model<'_>,
        target: &Target,
        keys: &mut Keys,
        mut lemmas: Vec<Pattern>,
    ) -> (Vec<Invariant>, Vec<Pattern>) {
        let fuel = self.work;
        if let Some(fewer) =
            drop_needless_lemmas(&mut lemmas, &self.sets, model, target, fuel, &self.budget)
        {
            *keys = fewer;
        }
        drop_accidents(&mut self.sets, model, keys, fuel, &self.budget);
        (self.sets.drain(..).map(|set| set.into_invariant(model)).collect(), lemmas)
    }

    /// Takes one step, of not much more than a [`TURN`].
    pub fn step(&mut self, model: &Model<'_>, keys: &mut Keys) -> Result<Event, Exhausted> {
        let before = self.budget.work();
        let (stage, event) = match std::mem::replace(&mut self.stage, Stage::Starting) {
            Stage::Starting => {
                self.rounds += 1;
                self.views.open(&model.plan);
                let meter = self.budget.meter(Phase::Summaries, "summaries");
                let round = Round::new(model, &self.views, keys, meter)?;
                (Stage::Summarising(Box::new(round)), Event::Paused)
            }
            Stage::Summarising(mut round) => {
                let outcome = round.advance(&model.plan, &self.views, keys, TURN)?;
                self.after_round(model, round, outcome)?
            }
            Stage::Found(witness) => {
                let refuter =
                    Refuter::new(&model.net, &witness.candidate, &self.families, &self.budget)?;
                (Stage::Refuting(witness, Box::new(refuter)), Event::Paused)
            }
            Stage::Refuting(witness, refuter) => self.refute(model, witness, refuter)?,
        };
        self.stage = stage;
        self.work += self.budget.work() - before;
        Ok(event)
    }

    fn after_round(
        &mut self,
        model: &Model<'_>,
        round: Box<Round>,
        outcome: Outcome,
    ) -> Result<(Stage, Event), Exhausted> {
        self.right_below = self.right_below.max(round.right_below);
        let root = match outcome {
            Outcome::Paused => return Ok((Stage::Summarising(round), Event::Paused)),
            Outcome::Empty => return Ok((Stage::Starting, Event::Proved)),
            Outcome::Candidate(root) => root,
        };
        let meter = self.budget.meter(Phase::Summaries, "components of a candidate");
        let witness = Witness::new(&model.plan, &round, root, meter)?;
        if self.families.is_empty() {
            return Ok((Stage::Starting, Event::Irrefutable(witness.candidate)));
        }
        let event = Event::Candidate(witness.candidate.clone());
        Ok((Stage::Found(Box::new(witness)), event))
    }

    fn refute(
        &mut self,
        model: &Model<'_>,
        witness: Box<Witness>,
        mut refuter: Box<Refuter>,
    ) -> Result<(Stage, Event), Exhausted> {
        let tried = refuter.has_tried_each();
        let event = match refuter.advance(&model.net, &witness.candidate, TURN)? {
            Refutation::Paused => {
                let slow = !tried && refuter.has_tried_each();
                let event =
                    if slow { Event::Unrefuted(witness.candidate.clone()) } else { Event::Paused };
                return Ok((Stage::Refuting(witness, refuter), event));
            }
            Refutation::None => Event::Irrefutable(witness.candidate),
            Refutation::Found(family, weights) => {
                let set = LearnedSet { witness, family, weights };
                set.add_views(model, &mut self.views)?;
                self.sets.push(set);
                Event::Paused
            }
        };
        Ok((Stage::Starting, event))
    }
}
