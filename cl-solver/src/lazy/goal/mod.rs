//! What a summary must remember for the property: its *key*.

mod deadlock;
mod live_ports;
mod pattern;

use std::ops::Range;

use cl_core::interner::Interner;
use cl_core::system::{ComponentTypeId, Property, StateId};
use rustc_hash::FxHashMap;

use crate::budget::{Exhausted, Meter};
use crate::joins::{Plan, Step};

type Key = Vec<u64>;

/// A nondeterministic tree automaton that accepts the bad markings.
trait Goal {
    /// The key of a subtree that places nothing, and has this many variables.
    fn vacant(&self, variables: usize) -> Key;

    /// The keys of one component in this state.
    fn placed(&self, ty: ComponentTypeId, state: StateId) -> Vec<Key>;

    fn join(&self, step: &Step, sides: [&Key; 2], meter: &mut Meter)
    -> Result<Vec<Key>, Exhausted>;

    /// Whether every context that makes a bad marking of `other` also makes one of `key`.
    fn covers(&self, key: &Key, other: &Key) -> bool;

    /// Whether a whole instance with this key is in a bad marking.
    fn is_bad(&self, key: &Key) -> bool;
}

/// The goal, with its keys numbered and its joins remembered. Neither depends on the views, so
/// all rounds and strategies share them.
pub(super) struct Keys<'a> {
    goal: Box<dyn Goal + 'a>,
    keys: Interner<Key>,
    joins: FxHashMap<(u32, [u32; 2]), Range<u32>>,
    results: Vec<u32>,
    bytes: usize,
    meter: Meter,
}

impl<'a> Keys<'a> {
    pub fn new(plan: &Plan<'a>, property: &'a Property, meter: Meter) -> Self {
        let goal: Box<dyn Goal> = match property {
            Property::Deadlock => Box::new(deadlock::Deadlock::new(plan)),
            Property::DeadlockOf(_) => unimplemented!(),
            Property::Pattern(pattern) => Box::new(pattern::Pattern::new(pattern)),
        };
        let (keys, joins) = Default::default();
        Self { goal, keys, joins, results: Vec::new(), bytes: 0, meter }
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    pub fn vacant(&mut self, variables: usize) -> u32 {
        self.keys.intern(self.goal.vacant(variables)) as u32
    }

    pub fn placed(&mut self, ty: ComponentTypeId, state: StateId) -> Vec<u32> {
        self.goal.placed(ty, state).into_iter().map(|key| self.keys.intern(key) as u32).collect()
    }

    /// The keys that the step at `index` makes of these two.
    pub fn join(
        &mut self,
        index: usize,
        step: &Step,
        sides: [u32; 2],
    ) -> Result<Range<u32>, Exhausted> {
        if let Some(known) = self.joins.get(&(index as u32, sides)) {
            return Ok(known.clone());
        }
        self.meter.tick(20)?;
        let first = self.results.len() as u32;
        let operands = sides.map(|side| &self.keys[side as usize]);
        for key in self.goal.join(step, operands, &mut self.meter)? {
            let (known, bytes) = (self.keys.len(), 128 + 16 * key.len());
            self.results.push(self.keys.intern(key) as u32);
            self.bytes += 8 + (self.keys.len() - known) * bytes;
        }
        self.bytes += 64;
        self.meter.hold(self.keys.len(), self.bytes)?;
        let results = first..self.results.len() as u32;
        self.joins.insert((index as u32, sides), results.clone());
        Ok(results)
    }

    /// The key at a position that [`join`](Self::join) returned.
    pub fn result(&self, position: u32) -> u32 {
        self.results[position as usize]
    }

    pub fn covers(&self, key: u32, other: u32) -> bool {
        key == other || self.goal.covers(&self.keys[key as usize], &self.keys[other as usize])
    }

    pub fn is_bad(&self, key: u32) -> bool {
        self.goal.is_bad(&self.keys[key as usize])
    }
}
