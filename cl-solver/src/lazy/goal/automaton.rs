//! Nondeterministic tree automata over the joins of a marked instance.

use std::ops::Range;

use cl_core::system::{ComponentTypeId, LocalSet};
use smallvec::SmallVec;

use super::letter::Letter;
use super::memo::Memo;
use crate::budget::{Exhausted, Meter};
use crate::joins::{Plan, Step};

pub(super) type State = SmallVec<[u64; 8]>;

/// What a leaf of the joins has.
#[derive(Clone, Copy)]
pub(super) enum Input {
    Empty,
    Borrowed(ComponentTypeId),
    Placed(Letter),
}

pub(super) trait Automaton {
    /// All that it can tell of a component of this type is in which of these sets it is.
    fn sets(&self, ty: ComponentTypeId) -> Vec<&LocalSet>;

    fn leaf(&self, input: Input, meter: &mut Meter) -> Result<Vec<State>, Exhausted>;

    fn join(
        &self,
        step: &Step,
        sides: [&[u64]; 2],
        meter: &mut Meter,
    ) -> Result<Vec<State>, Exhausted>;

    /// Whether every context in which `other` is accepted also accepts `state`.
    fn covers(&self, state: &[u64], other: &[u64]) -> bool;

    /// Whether it accepts a whole instance with this state.
    fn accepts(&self, state: &[u64]) -> bool;
}

/// An automaton with its states numbered and its joins remembered.
pub(super) struct Table {
    pub automaton: Box<dyn Automaton>,
    pub memo: Memo<u64>,
}

impl Table {
    pub fn new(automaton: impl Automaton + 'static, meter: &Meter) -> Self {
        Self { automaton: Box::new(automaton), memo: Memo::new(meter) }
    }

    pub fn leaf(&mut self, input: Input, meter: &mut Meter) -> Result<Vec<u32>, Exhausted> {
        self.automaton.leaf(input, meter)?.iter().map(|s| self.memo.number(s)).collect()
    }

    /// Where the memo has the states that a step makes of these two.
    #[inline]
    pub fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
        meter: &mut Meter,
    ) -> Result<Range<u32>, Exhausted> {
        if let Some(known) = self.memo.known(step, sides) {
            return Ok(known);
        }
        let operands = sides.map(|side| self.memo.state(side));
        meter.tick(20 + operands[0].len() / 4)?;
        let states = self.automaton.join(&plan.steps[step], operands, meter)?;
        self.memo.record(step, sides, states)
    }

    #[inline]
    pub fn covers(&self, state: u32, other: u32) -> bool {
        state == other || self.automaton.covers(self.memo.state(state), self.memo.state(other))
    }

    pub fn accepts(&self, state: u32) -> bool {
        self.automaton.accepts(self.memo.state(state))
    }
}
