//! The lazy engine. It decides the verification condition exactly, without writing it down.
//!
//! A tree automaton ([`views`]) reads a derivation that is labelled with a start and a bad marking,
//! and guesses a set of places that refutes the marking. A [`round`] looks for a labelled
//! derivation that the automaton rejects. If there is none, the check is proved. If there is one,
//! a set that does refute it is sought in its finite net ([`refute`]), and the automaton learns
//! that set's views ([`learner`]). There are finitely many views, so this ends.

mod counts;
mod goal;
mod learner;
mod lesson;

mod refute;
mod round;

mod summaries;
mod views;
mod weights;
mod witness;

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::system::Property;

use self::goal::Keys;
pub(crate) use self::learner::Event;
use self::learner::Learner;
use self::refute::{Refutation, Refuter};
use crate::budget::{Budget, Exhausted, Phase, Resource};
use crate::candidate::Candidate;
use crate::joins::{Leaf, Plan};
use crate::report::Proof;

/// The family that each strategy tries first. The choice can change a check's time a thousandfold
/// either way, so the strategies share the work.
fn favourites(property: &Property) -> [Family; 3] {
    // A deadlock usually lacks a token that must be there, and a pattern has one too many.
    match property {
        Property::Deadlock => [Family::Trap, Family::Mutex, Family::Siphon],
        Property::DeadlockOf(_) => unimplemented!(),
        Property::Pattern(_) => [Family::Mutex, Family::Trap, Family::Siphon],
    }
}

/// The work by which each strategy is ahead of the next, and more for each node of the plan. Most
/// checks need only the first.
const HEAD_START: u64 = 300_000;
const HEAD_START_A_NODE: u64 = 2_000;

const SLICE: u64 = 20_000;

pub(crate) struct Prover<'a> {
    plan: Plan<'a>,
    keys: Keys<'a>,
    learners: Vec<Learner>,
    /// The learner that moved last.
    current: usize,
    /// The work of the learners that ran out of memory.
    lost_work: u64,
    right_below: u64,
}

impl<'a> Prover<'a> {
    /// `families` must include traps.
    pub fn new(
        grammar: &'a Grammar,
        property: &'a Property,
        families: &[Family],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let favourites =
            favourites(property).into_iter().filter(|favourite| families.contains(favourite));
        let learners = favourites.map(|favourite| {
            let mut order = families.to_vec();
            order.sort_by_key(|&family| family != favourite);
            Learner::new(order, budget)
        });
        let plan = Plan::new(grammar, budget.meter(Phase::Summaries, "joins"))?;
        Ok(Self {
            keys: Keys::new(&plan, property, budget.meter(Phase::Summaries, "keys")),
            plan,
            learners: learners.collect(),
            current: 0,
            lost_work: 0,
            right_below: 0,
        })
    }

    /// Gives a small step to the strategy that is furthest behind.
    pub fn step(&mut self) -> Result<Event, Exhausted> {
        let head_start = HEAD_START + HEAD_START_A_NODE * self.plan.nodes.len() as u64;
        let behind = |&index: &usize| self.learners[index].work() + index as u64 * head_start;
        self.current = (0..self.learners.len()).min_by_key(behind).expect("traps are a favourite");
        let learner = &mut self.learners[self.current];
        let event = learner.step(&self.plan, &mut self.keys, SLICE);
        self.right_below = self.right_below.max(learner.right_below);
        match event {
            Err(exhausted) if exhausted.resource == Resource::Memory && self.learners.len() > 1 => {
                self.lost_work += self.learners.remove(self.current).work();
                self.current = 0;
                Ok(Event::Paused)
            }
            event => event,
        }
    }

    pub fn work(&self) -> u64 {
        self.lost_work + self.learners.iter().map(Learner::work).sum::<u64>()
    }

    pub fn rounds(&self) -> usize {
        self.learners.iter().map(|learner| learner.rounds).sum()
    }

    /// No instance with fewer components than this is wrong.
    pub fn right_below(&self) -> usize {
        usize::try_from(self.right_below).unwrap_or(usize::MAX)
    }

    /// The proof, once a step has said that there is one.
    pub fn into_proof(mut self) -> Proof {
        let learner = self.learners.swap_remove(self.current);
        let invariants = learner.into_invariants(&self.plan, &mut self.keys);
        let mut families: Vec<Family> = invariants.iter().map(|set| set.family).collect();
        families.extend(self.skips_unreachable_states().then_some(Family::Trap));
        families.sort_unstable();
        families.dedup();
        Proof { families, invariants, exhausted: None }
    }

    /// Whether rounds leave out a state that its component cannot reach, which is a use of a trap.
    fn skips_unreachable_states(&self) -> bool {
        self.plan.nodes.iter().any(|node| {
            let Some(Leaf::Placed(ty, starts)) = node.leaf else { return false };
            let reachable = &self.plan.reachable[ty.index()];
            starts.iter().any(|q| reachable[q.index()].len() < reachable.len())
        })
    }
}

/// One of `families` with a set that refutes the candidate.
pub(crate) fn refuting_family(
    candidate: &Candidate,
    families: &[Family],
    budget: &Budget,
) -> Result<Option<Family>, Exhausted> {
    let mut refuter = Refuter::new(candidate, families, budget)?;
    loop {
        match refuter.advance(candidate)? {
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
    property: &Property,
    families: &[Family],
    budget: &Budget,
) -> Result<Option<Candidate>, Exhausted> {
    let mut prover = Prover::new(grammar, property, families, budget)?;
    loop {
        match prover.step()? {
            Event::Paused | Event::Candidate(_) => {}
            Event::Irrefutable(candidate) => return Ok(Some(candidate)),
            Event::Proved => return Ok(None),
        }
    }
}
