//! The loop of the lazy engine: find a candidate, refute it, learn the views of the set, and start
//! again.

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::system::Pattern;

use super::goal::{Keys, Target};
use super::learned::{LearnedSet, drop_accidents, drop_needless_lemmas};
use super::model::Model;
use super::quotient::Quotient;
use super::refute::{Refutation, Refuter};
use super::round::{Outcome, Round};
use super::views::Views;
use super::witness::Witness;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::joins::Leaf;
use crate::report::Proof;
use crate::tuning::lazy::TURN;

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

pub(crate) struct Prover<'a> {
    model: Model<'a>,
    keys: Keys,
    target: Target,
    lemmas: Vec<Pattern>,
    /// How many of the lemmas have been added to the keys.
    forbidden: usize,
    /// In the order in which they are tried.
    families: Vec<Family>,
    views: Views,
    sets: Vec<LearnedSet>,
    stage: Stage,
    rounds: usize,
    right_below: u64,
    /// The work of all rounds and refutations, which bounds that of tidying the proof.
    work: u64,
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

impl<'a> Prover<'a> {
    /// `families` must include traps, or be empty. If it is empty, every candidate is irrefutable.
    pub fn new(
        grammar: &'a Grammar,
        target: Target,
        families: &[Family],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        // The first family can change a check's time a thousandfold. A pattern usually has one token
        // too many, which a mutex refutes, and a marking without steps lacks one, which a trap does.
        let first = if target.forbids_nothing() && families.contains(&Family::Mutex) {
            Family::Mutex
        } else {
            Family::Trap
        };
        let mut families = families.to_vec();
        families.sort_by_key(|&family| family != first);
        let model = Model::new(grammar, budget)?;
        Ok(Self {
            keys: Keys::new(&model, &target, budget.meter(Phase::Summaries, "keys"))?,
            views: Views::new(&model.plan, budget.meter(Phase::Summaries, "views")),
            model,
            target,
            lemmas: Vec::new(),
            forbidden: 0,
            families,
            sets: Vec::new(),
            stage: Stage::Starting,
            rounds: 0,
            right_below: 0,
            work: 0,
            budget: budget.clone(),
        })
    }

    /// Takes it as proved that no reachable marking has the pattern, so no later candidate has it.
    /// The sets learned so far are kept.
    ///
    /// A lemma may speak of order only if the grammar is ordered.
    pub fn exclude(&mut self, lemma: Pattern) {
        assert!(self.model.plan.grammar.is_ordered() || !lemma.condition.uses_order());
        self.lemmas.push(lemma);
        self.stage = Stage::Starting;
    }

    /// Takes one step, of not much more than a [`TURN`]. An error is final.
    pub fn step(&mut self) -> Result<Event, Exhausted> {
        if let Some(lemma) = self.lemmas.get(self.forbidden) {
            self.keys.forbid(lemma)?;
            self.forbidden += 1;
            return Ok(Event::Paused);
        }
        let before = self.budget.work();
        let (stage, event) = match std::mem::replace(&mut self.stage, Stage::Starting) {
            Stage::Starting => {
                self.rounds += 1;
                let meter = self.budget.meter(Phase::Summaries, "summaries");
                let round = Round::new(&self.model, &self.views, &mut self.keys, meter)?;
                (Stage::Summarising(Box::new(round)), Event::Paused)
            }
            Stage::Summarising(round) => self.summarise(round)?,
            Stage::Found(witness) => {
                let net = &self.model.net;
                let refuter = Refuter::new(net, &witness.candidate, &self.families, &self.budget)?;
                (Stage::Refuting(witness, Box::new(refuter)), Event::Paused)
            }
            Stage::Refuting(witness, refuter) => self.refute(witness, refuter)?,
        };
        self.stage = stage;
        self.work += self.budget.work() - before;
        Ok(event)
    }

    fn summarise(&mut self, mut round: Box<Round>) -> Result<(Stage, Event), Exhausted> {
        let outcome = round.advance(&self.model.plan, &self.views, &mut self.keys, TURN)?;
        self.right_below = self.right_below.max(round.right_below);
        let root = match outcome {
            Outcome::Paused => return Ok((Stage::Summarising(round), Event::Paused)),
            Outcome::Empty => return Ok((Stage::Starting, Event::Proved)),
            Outcome::Candidate(root) => root,
        };
        let meter = self.budget.meter(Phase::Summaries, "components of a candidate");
        let witness = Witness::new(&self.model.plan, &round, root, meter)?;
        if self.families.is_empty() {
            return Ok((Stage::Starting, Event::Irrefutable(witness.candidate)));
        }
        let event = Event::Candidate(witness.candidate.clone());
        Ok((Stage::Found(Box::new(witness)), event))
    }

    fn refute(
        &mut self,
        witness: Box<Witness>,
        mut refuter: Box<Refuter>,
    ) -> Result<(Stage, Event), Exhausted> {
        let event = match refuter.advance(&self.model.net, &witness.candidate, TURN)? {
            Refutation::Paused => return Ok((Stage::Refuting(witness, refuter), Event::Paused)),
            Refutation::None => Event::Irrefutable(witness.candidate),
            Refutation::Found(family, weights) => {
                let set = LearnedSet { witness, family, weights };
                set.add_views(&self.model, &mut self.views)?;
                self.sets.push(set);
                Event::Paused
            }
        };
        Ok((Stage::Starting, event))
    }

    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// No instance with fewer components than this is wrong.
    pub fn right_below(&self) -> usize {
        usize::try_from(self.right_below).unwrap_or(usize::MAX)
    }

    /// The proof, once a step has said that there is one. It rests on the patterns in `excluded`.
    pub fn take_proof(&mut self) -> Proof {
        let Self { model, keys, target, sets, work, budget, .. } = self;
        let mut excluded = std::mem::take(&mut self.lemmas);
        if let Some(fewer) = drop_needless_lemmas(&mut excluded, sets, model, target, *work, budget)
        {
            *keys = fewer;
        }
        drop_accidents(sets, model, keys, *work, budget);
        let invariants = Vec::from_iter(sets.drain(..).map(|set| set.into_invariant(model)));
        let mut families: Vec<Family> = invariants.iter().map(|set| set.family).collect();
        if !self.families.is_empty() && self.skips_unreachable_states() {
            families.push(Family::Trap);
        }
        families.sort_unstable();
        families.dedup();
        Proof { prover: "lazy", families, invariants, excluded, ..Proof::empty() }
    }

    /// Whether rounds leave out a local state that its component cannot reach from its start. The
    /// states that it can reach are a trap, so the proof then uses that family.
    fn skips_unreachable_states(&self) -> bool {
        self.model.plan.nodes.iter().any(|node| {
            let Some(Leaf::Placed(ty, starts)) = &node.leaf else { return false };
            !self.model.each_reaches_all(*ty, starts)
        })
    }
}

/// One of `families` with a set that refutes the candidate.
pub(crate) fn refuting_family(
    candidate: &Candidate,
    families: &[Family],
    budget: &Budget,
) -> Result<Option<Family>, Exhausted> {
    let (system, mut meter) =
        (candidate.instance.system(), budget.meter(Phase::Refutation, "moves"));
    let mut used: Vec<bool> = vec![false; system.interaction_types().len()];
    candidate.instance.interactions().iter().for_each(|atom| used[atom.ty.index()] = true);
    let locals = system.component_types().iter().map(|ty| ty.behaviour.all()).collect();
    let net = Quotient::new(system, locals, &used, &mut meter)?;
    let mut refuter = Refuter::new(&net, candidate, families, budget)?;
    loop {
        match refuter.advance(&net, candidate, TURN)? {
            Refutation::Paused => {}
            Refutation::None => return Ok(None),
            Refutation::Found(family, _) => return Ok(Some(family)),
        }
    }
}

/// The smallest model of the verification condition, with no help from the explicit search.
#[cfg(test)]
pub(crate) fn decide(
    grammar: &Grammar,
    property: &cl_core::system::Property,
    families: &[Family],
    budget: &Budget,
) -> Result<Option<Candidate>, Exhausted> {
    let mut prover =
        Prover::new(grammar, super::tests::target(grammar, property), families, budget)?;
    loop {
        match prover.step()? {
            Event::Paused | Event::Candidate(_) => {}
            Event::Irrefutable(candidate) => return Ok(Some(candidate)),
            Event::Proved => return Ok(None),
        }
    }
}
