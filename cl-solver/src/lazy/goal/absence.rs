//! A deterministic automaton for "the query has no match", by the subset construction.
//!
//! A state is the set of the subtree's partial matches. With fewer of them, more contexts are free
//! of matches.

use cl_core::system::{ComponentTypeId, LocalSet};

use super::automaton::{Input, Table};
use super::matcher::Matcher;
use super::memo::Memo;
use super::query::Query;
use crate::budget::{Exhausted, Meter};
use crate::joins::Plan;

pub(super) struct Absence {
    matches: Table,
    /// Sets of matches, each in increasing order.
    sets: Memo<u32>,
    /// For each set, its members modulo 64. That settles most questions of inclusion.
    digests: Vec<u64>,
    /// Whether a whole match in a subtree is one in every context.
    monotone: bool,
}

impl Absence {
    pub fn new(query: Query, meter: &mut Meter) -> Result<Self, Exhausted> {
        let monotone = query.rests.is_empty();
        let matcher = Matcher::new(query, meter)?;
        assert!(matcher.is_exact(), "a forbidden query must not match too much");
        let (matches, sets) = (Table::new(matcher, meter), Memo::new(meter));
        Ok(Self { matches, sets, digests: Vec::new(), monotone })
    }

    pub fn sets(&self, ty: ComponentTypeId) -> Vec<&LocalSet> {
        self.matches.automaton.sets(ty)
    }

    /// The state of a leaf, unless it has a match whatever surrounds it.
    pub fn leaf(&mut self, input: Input, meter: &mut Meter) -> Result<Option<u32>, Exhausted> {
        let matches = self.matches.leaf(input, meter)?;
        let state = self.set(matches).map(|set| self.sets.number(&set)).transpose()?;
        Ok(state.inspect(|&state| self.digest(state)))
    }

    /// The state that a step makes of these two, unless it has a match whatever surrounds it.
    #[inline]
    pub fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
        meter: &mut Meter,
    ) -> Result<Option<u32>, Exhausted> {
        if let Some(known) = self.sets.known(step, sides) {
            return Ok(self.sets.results(known).first().copied());
        }
        let mut matches: Vec<u32> = Vec::new();
        let [lefts, rights] = sides.map(|side| self.sets.state(side));
        for &left in lefts {
            for &right in rights {
                let joined = self.matches.join(plan, step, [left, right], meter)?;
                matches.extend(self.matches.memo.results(joined));
            }
            meter.tick(2 * rights.len())?;
            meter.fits(2 * size_of_val(&matches[..]))?;
        }
        meter.tick(15 + 2 * matches.len())?;
        let results = self.sets.record(step, sides, self.set(matches))?;
        Ok(self.sets.results(results).first().copied().inspect(|&state| self.digest(state)))
    }

    fn set(&self, mut matches: Vec<u32>) -> Option<Vec<u32>> {
        matches.sort_unstable();
        matches.dedup();
        (!self.monotone || !matches.iter().any(|&m| self.matches.accepts(m))).then_some(matches)
    }

    fn digest(&mut self, state: u32) {
        if state as usize == self.digests.len() {
            self.digests.push(self.sets.state(state).iter().fold(0, |all, m| all | 1 << (m % 64)));
        }
    }

    /// Whether every partial match of `state` is one of `other`.
    #[inline]
    pub fn covers(&self, state: u32, other: u32) -> bool {
        if state == other || self.digests[state as usize] & !self.digests[other as usize] != 0 {
            return state == other;
        }
        let mut others = self.sets.state(other).iter();
        self.sets.state(state).iter().all(|m| others.find(|&other| other >= m) == Some(m))
    }

    /// Whether a whole instance with this state has no match.
    pub fn accepts(&self, state: u32) -> bool {
        !self.sets.state(state).iter().any(|&m| self.matches.accepts(m))
    }
}
