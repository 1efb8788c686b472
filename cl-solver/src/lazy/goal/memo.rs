//! The states of a tree automaton by number, and the joins that have been computed on them.

use std::hash::Hash;
use std::ops::Range;

use cl_core::interner::Interner;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Exhausted, Meter};

/// The memory of each apart from its cells, with the spare room of its tables.
const STATE_BYTES: usize = 128;
const JOIN_BYTES: usize = 64;

pub(super) struct Memo<T> {
    states: Interner<SmallVec<[T; 4]>>,
    joins: FxHashMap<(u32, [u32; 2]), Range<u32>>,
    results: Vec<u32>,
    bytes: usize,
    /// It declares the memory. The work is counted by whoever asks.
    memory: Meter,
}

impl<T: Copy + Eq + Hash> Memo<T> {
    pub fn new(meter: &Meter) -> Self {
        let (states, joins) = Default::default();
        Self { states, joins, results: Vec::new(), bytes: 0, memory: meter.sibling("keys") }
    }

    #[inline]
    pub fn state(&self, number: u32) -> &[T] {
        &self.states[number as usize]
    }

    pub fn number(&mut self, state: &[T]) -> Result<u32, Exhausted> {
        if let Some(known) = self.states.get(state) {
            return Ok(known as u32);
        }
        self.bytes += STATE_BYTES + 2 * size_of_val(state);
        self.memory.hold(self.states.len() + 1, self.bytes)?;
        Ok(self.states.intern(SmallVec::from_slice(state)) as u32)
    }

    /// Where the results of a join are, if it has been [recorded](Self::record).
    #[inline]
    pub fn known(&self, step: usize, sides: [u32; 2]) -> Option<Range<u32>> {
        self.joins.get(&(step as u32, sides)).cloned()
    }

    pub fn record(
        &mut self,
        step: usize,
        sides: [u32; 2],
        states: impl IntoIterator<Item = impl AsRef<[T]>>,
    ) -> Result<Range<u32>, Exhausted> {
        let first = self.results.len() as u32;
        for state in states {
            let number = self.number(state.as_ref())?;
            self.results.push(number);
        }
        self.end_join(step, sides, first)
    }

    /// Records a join whose results have their numbers already.
    pub fn record_numbers(
        &mut self,
        step: usize,
        sides: [u32; 2],
        numbers: impl IntoIterator<Item = u32>,
    ) -> Result<Range<u32>, Exhausted> {
        let first = self.results.len() as u32;
        self.results.extend(numbers);
        self.end_join(step, sides, first)
    }

    fn end_join(
        &mut self,
        step: usize,
        sides: [u32; 2],
        first: u32,
    ) -> Result<Range<u32>, Exhausted> {
        let results = first..self.results.len() as u32;
        self.bytes += JOIN_BYTES + 8 * results.len();
        self.memory.hold(self.states.len(), self.bytes)?;
        self.joins.insert((step as u32, sides), results.clone());
        Ok(results)
    }

    #[inline]
    pub fn results(&self, range: Range<u32>) -> &[u32] {
        &self.results[range.start as usize..range.end as usize]
    }
}
