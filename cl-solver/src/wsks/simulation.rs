//! Which states of a nondeterministic automaton are worth no more than others.
//!
//! A state simulates another if, on either side, beside any sibling and under any letter, it leads
//! to states that simulate those that the other leads to, and accepts if the other does. Any tree
//! above that accepts the other then accepts it too, so a set needs only its best states.

use rustc_hash::FxHashMap;

use super::allocation::Allocation;
use super::automaton::{Automaton, LEFT, RIGHT};
use super::diagram::{Kind, Node};
use super::sets::SetDiagrams;
use crate::budget::{Budget, Exhausted};

/// A relation on the numbers below a size.
struct Relation {
    size: usize,
    pairs: Vec<bool>,
}

impl Relation {
    fn full(size: usize, allocation: &mut Allocation) -> Result<Self, Exhausted> {
        allocation.allocate(size * size)?;
        Ok(Self { size, pairs: vec![true; size * size] })
    }

    fn has(&self, low: u32, high: u32) -> bool {
        self.pairs[low as usize * self.size + high as usize]
    }

    /// Drops the pairs of distinct numbers that fail the test, and says whether there were any.
    fn retain(
        &mut self,
        mut test: impl FnMut(u32, u32) -> Result<bool, Exhausted>,
    ) -> Result<bool, Exhausted> {
        let mut changed = false;
        for (low, row) in (0..).zip(self.pairs.chunks_mut(self.size)) {
            for (high, pair) in (0..).zip(row) {
                if *pair && low != high && !test(low, high)? {
                    (*pair, changed) = (false, true);
                }
            }
        }
        Ok(changed)
    }
}

/// The greatest simulation, which is a preorder.
pub(super) struct Simulation {
    states: Relation,
    allocation: Allocation,
}

impl Simulation {
    /// The work on sets that takes about as long as [`new`](Self::new). It is never worth so much
    /// memory that the budget could fail for its sake.
    pub fn cost(automaton: &Automaton, budget: &Budget) -> u64 {
        let states = automaton.states.len() as u64;
        let size = (automaton.table.len() + automaton.branches.len()) as u64;
        if states * size > budget.memory_left() as u64 / 8 { u64::MAX } else { states * size / 128 }
    }

    /// `table` takes the place of the automaton's own, with sets at its leaves.
    pub fn new(
        automaton: &Automaton,
        table: &[Node],
        sets: &SetDiagrams,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut allocation = Allocation::new(budget);
        allocation.states = automaton.states.len();
        let [rows, columns] = automaton.roles;
        let mut roles =
            [Relation::full(rows, &mut allocation)?, Relation::full(columns, &mut allocation)?];
        let mut this =
            Self { states: Relation::full(automaton.states.len(), &mut allocation)?, allocation };
        this.follow(automaton, &roles)?;
        loop {
            let mut round = Round {
                states: &this.states,
                sets,
                known: FxHashMap::default(),
                allocation: Allocation::new(budget),
            };
            let at = |left: usize, right: usize| table[left * columns + right];
            roles[LEFT].retain(|p, q| {
                round.all((0..columns).map(|r| [p, q].map(|l| at(l as usize, r))))
            })?;
            roles[RIGHT]
                .retain(|p, q| round.all((0..rows).map(|l| [p, q].map(|r| at(l, r as usize)))))?;
            if !this.follow(automaton, &roles)? {
                return Ok(this);
            }
        }
    }

    /// Keeps the pairs of states whose roles and acceptance are in order.
    fn follow(&mut self, automaton: &Automaton, roles: &[Relation; 2]) -> Result<bool, Exhausted> {
        self.states.retain(|low, high| {
            self.allocation.work(1)?;
            let (low, high) = (automaton.state(low), automaton.state(high));
            let ordered = |side: usize| roles[side].has(low.roles[side], high.roles[side]);
            Ok(low.accepting <= high.accepting && ordered(LEFT) && ordered(RIGHT))
        })
    }

    /// The states of the set that no other simulates, with the first of those that are equivalent.
    pub fn best(&mut self, set: &[u32]) -> Result<Vec<u32>, Exhausted> {
        let mut best = Vec::new();
        for &p in set {
            self.allocation.work(set.len() / 4)?;
            let beats = |&q: &u32| self.states.has(p, q) && !self.states.has(q, p);
            if !set.iter().any(beats) {
                best.extend((0..=p).find(|&q| self.states.has(p, q) && self.states.has(q, p)));
            }
        }
        best.sort_unstable();
        best.dedup();
        Ok(best)
    }
}

/// Compares diagrams under the relation so far.
struct Round<'a> {
    states: &'a Relation,
    sets: &'a SetDiagrams,
    known: FxHashMap<[Node; 2], bool>,
    allocation: Allocation,
}

impl Round<'_> {
    fn all(&mut self, pairs: impl Iterator<Item = [Node; 2]>) -> Result<bool, Exhausted> {
        for [low, high] in pairs {
            if !self.is_below(low, high)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_below(&mut self, low: Node, high: Node) -> Result<bool, Exhausted> {
        self.allocation.work(1)?;
        if low == high || low == SetDiagrams::NOTHING {
            return Ok(true);
        }
        if let Some(&known) = self.known.get(&[low, high]) {
            return Ok(known);
        }
        self.allocation.entry(size_of::<([Node; 2], bool)>())?;
        let below = if let (Kind::Leaf(low), Kind::Leaf(high)) = (low.kind(), high.kind()) {
            let (low, high) = (self.sets.members(low), self.sets.members(high));
            self.allocation.work(low.len() * high.len() / 8)?;
            low.iter().all(|&p| high.iter().any(|&q| self.states.has(p, q)))
        } else {
            let branches = self.sets.branches();
            let track = low.test(branches).track.min(high.test(branches).track);
            let (low, high) = (low.cofactors(branches, track), high.cofactors(branches, track));
            self.is_below(low.0, high.0)? && self.is_below(low.1, high.1)?
        };
        self.known.insert([low, high], below);
        Ok(below)
    }
}
