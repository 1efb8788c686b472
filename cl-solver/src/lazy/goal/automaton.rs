//! Nondeterministic tree automata over the joins of a marked instance.

use cl_core::system::ComponentTypeId;
use smallvec::SmallVec;

use super::letter::{Letter, Test};
use super::memo::Memo;
use crate::budget::{Exhausted, Meter};
use crate::joins::{Plan, Step};

pub(crate) type State = SmallVec<[u64; 8]>;

/// A short list of numbered states.
pub(in crate::lazy) type Numbers = SmallVec<[u32; 4]>;

/// What a leaf of the joins has.
#[derive(Clone, Copy)]
pub(crate) enum Input {
    Empty,
    Borrowed(ComponentTypeId),
    Placed(Letter),
}

/// An automaton whose states are lists of words. A [`Table`] makes a [`Factor`] of it.
pub(crate) trait Automaton {
    /// The tests that it makes of a component of this type. It must treat two letters alike if they
    /// pass the same ones.
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test>;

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

/// One factor of the product that the keys are: an automaton that numbers its states and remembers
/// its joins. The methods mean what those of [`Automaton`] do.
pub(super) trait Factor {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test>;

    fn leaf(&mut self, input: Input, meter: &mut Meter) -> Result<Numbers, Exhausted>;

    fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
        meter: &mut Meter,
    ) -> Result<&[u32], Exhausted>;

    /// It is asked only about distinct states.
    fn covers(&self, state: u32, other: u32) -> bool;

    fn accepts(&self, state: u32) -> bool;
}

/// An [`Automaton`] with a table of the joins that have been asked for.
pub(super) struct Table<A> {
    pub automaton: A,
    pub memo: Memo<u64>,
}

impl<A> Table<A> {
    pub fn new(automaton: A, meter: &Meter) -> Self {
        Self { automaton, memo: Memo::new(meter) }
    }
}

impl<A: Automaton> Factor for Table<A> {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test> {
        self.automaton.tests(ty)
    }

    fn leaf(&mut self, input: Input, meter: &mut Meter) -> Result<Numbers, Exhausted> {
        self.automaton.leaf(input, meter)?.iter().map(|s| self.memo.number(s)).collect()
    }

    fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
        meter: &mut Meter,
    ) -> Result<&[u32], Exhausted> {
        if let Some(known) = self.memo.known(step, sides) {
            return Ok(self.memo.results(known));
        }
        let operands = sides.map(|side| self.memo.state(side));
        meter.tick(20 + operands[0].len() / 4)?;
        let states = self.automaton.join(&plan.steps[step], operands, meter)?;
        let results = self.memo.record(step, sides, states)?;
        Ok(self.memo.results(results))
    }

    fn covers(&self, state: u32, other: u32) -> bool {
        self.automaton.covers(self.memo.state(state), self.memo.state(other))
    }

    fn accepts(&self, state: u32) -> bool {
        self.automaton.accepts(self.memo.state(state))
    }
}
