//! The lazy engine's entry point. It runs up to three *strategies* in turns. Each is a [`Learner`]
//! with its own order of families, and they share the model and the keys.

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::system::Pattern;

use super::goal::{Keys, Target};
use super::learner::{Event, Learner};
use super::model::Model;
use super::quotient::Quotient;
use super::refute::{Refutation, Refuter};
use crate::budget::{Budget, Exhausted, Phase, Resource};
use crate::candidate::Candidate;
use crate::joins::Leaf;
use crate::report::Proof;
use crate::tuning::lazy::{HEAD_START, HEAD_START_A_NODE, TURN};

/// The family that each strategy tries first. The choice can change a check's time a thousandfold
/// either way, so the strategies share the work.
fn favourites(target: &Target) -> [Family; 3] {
    // A pattern usually has one token too many, and a marking without steps lacks one.
    if target.forbids_nothing() {
        [Family::Mutex, Family::Trap, Family::Siphon]
    } else {
        [Family::Trap, Family::Mutex, Family::Siphon]
    }
}

pub(crate) struct Prover<'a> {
    model: Model<'a>,
    keys: Keys,
    target: Target,
    lemmas: Vec<Pattern>,
    /// How many of the lemmas have been added to the keys.
    forbidden: usize,
    uses_sets: bool,
    learners: Vec<Learner>,
    /// The learner that moved last.
    current: usize,
    right_below: u64,
}

impl<'a> Prover<'a> {
    /// `families` must include traps, or be empty. If it is empty, every candidate is irrefutable.
    pub fn new(
        grammar: &'a Grammar,
        target: Target,
        families: &[Family],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let favourites =
            favourites(&target).into_iter().filter(|favourite| families.contains(favourite));
        let learners = favourites.map(|favourite| {
            let mut order = families.to_vec();
            order.sort_by_key(|&family| family != favourite);
            Learner::new(order, budget)
        });
        let mut learners: Vec<Learner> = learners.collect();
        if families.is_empty() {
            learners.push(Learner::new(Vec::new(), budget));
        }
        let model = Model::new(grammar, budget)?;
        let keys = Keys::new(&model, &target, budget.meter(Phase::Summaries, "keys"))?;
        Ok(Self {
            model,
            keys,
            target,
            lemmas: Vec::new(),
            forbidden: 0,
            uses_sets: !families.is_empty(),
            learners,
            current: 0,
            right_below: 0,
        })
    }

    /// Takes it as proved that no reachable marking has the pattern, so no later candidate has it.
    /// The sets learned so far are kept.
    ///
    /// A lemma may speak of order only if the grammar is ordered.
    pub fn exclude(&mut self, lemma: Pattern) {
        assert!(self.model.plan.grammar.is_ordered() || !lemma.condition.uses_order());
        self.lemmas.push(lemma);
        self.learners.iter_mut().for_each(Learner::restart);
    }

    /// Gives a small step to the strategy that is furthest behind. An error is final.
    pub fn step(&mut self) -> Result<Event, Exhausted> {
        if let Some(lemma) = self.lemmas.get(self.forbidden) {
            self.keys.forbid(lemma)?;
            self.forbidden += 1;
            return Ok(Event::Paused);
        }
        let head_start = HEAD_START + HEAD_START_A_NODE * self.model.plan.nodes.len() as u64;
        let behind = |&at: &usize| self.learners[at].recent_work() + at as u64 * head_start;
        self.current = (0..self.learners.len()).min_by_key(behind).expect("traps are a favourite");
        let learner = &mut self.learners[self.current];
        let event = learner.step(&self.model, &mut self.keys);
        self.right_below = self.right_below.max(learner.right_below);
        match event {
            // Dropping this strategy frees its memory, with which the others may still succeed.
            Err(exhausted) if exhausted.resource == Resource::Memory && self.learners.len() > 1 => {
                self.learners.remove(self.current);
                self.current = 0;
                Ok(Event::Paused)
            }
            event => event,
        }
    }

    pub fn rounds(&self) -> usize {
        self.learners.iter().map(|learner| learner.rounds).sum()
    }

    /// No instance with fewer components than this is wrong.
    pub fn right_below(&self) -> usize {
        usize::try_from(self.right_below).unwrap_or(usize::MAX)
    }

    /// The proof, once a step has said that there is one. It rests on the patterns in `excluded`.
    pub fn take_proof(&mut self) -> Proof {
        let learner = &mut self.learners[self.current];
        let (invariants, excluded) = learner.take_reasons(
            &self.model,
            &self.target,
            &mut self.keys,
            std::mem::take(&mut self.lemmas),
        );
        let mut families: Vec<Family> = invariants.iter().map(|set| set.family).collect();
        if self.uses_sets && self.skips_unreachable_states() {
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
            Event::Paused | Event::Candidate(_) | Event::Unrefuted(_) => {}
            Event::Irrefutable(candidate) => return Ok(Some(candidate)),
            Event::Proved => return Ok(None),
        }
    }
}
