//! The subset construction on partial matches, and with it an automaton for "the query has no match".

use cl_core::system::ComponentTypeId;

use super::automaton::{Automaton, Factor, Input, Numbers, Table};
use super::letter::Test;
use super::memo::Memo;
use super::presence::Presence;
use super::query::Query;
use crate::budget::{Exhausted, Meter};
use crate::joins::Plan;

/// Sets of partial matches of some queries, by number.
///
/// A set that has a whole match in every context gets no number: nothing more needs to be known of it.
pub(super) struct MatchSets {
    pub matches: Table<Presence>,
    /// Each in increasing order.
    sets: Memo<u32>,
    /// For each set, a bit for each of its members modulo 64. Comparing those refutes most
    /// inclusions.
    digests: Vec<u64>,
}

impl MatchSets {
    pub fn new(queries: &[Query], meter: &mut Meter) -> Result<Self, Exhausted> {
        let matches = Table::new(Presence::new(queries, meter)?, meter);
        Ok(Self { matches, sets: Memo::new(meter), digests: Vec::new() })
    }

    pub fn number(&mut self, mut set: Vec<u32>) -> Result<Option<u32>, Exhausted> {
        set.sort_unstable();
        set.dedup();
        let is_whole_for_good = |&partial: &u32| {
            let (matcher, own) = self.matches.automaton.open(self.matches.memo.state(partial));
            matcher.is_monotone() && matcher.accepts(own)
        };
        if set.iter().any(is_whole_for_good) {
            return Ok(None);
        }
        let number = self.sets.number(&set)?;
        if number as usize == self.digests.len() {
            self.digests.push(set.iter().fold(0, |all, partial| all | 1 << (partial % 64)));
        }
        Ok(Some(number))
    }

    /// The set that a step makes of these two, if that has a number.
    pub fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
        meter: &mut Meter,
    ) -> Result<&[u32], Exhausted> {
        if let Some(known) = self.sets.known(step, sides) {
            return Ok(self.sets.results(known));
        }
        let mut set: Vec<u32> = Vec::new();
        let [lefts, rights] = sides.map(|side| self.sets.state(side));
        let query = |matches: &Table<Presence>, m: u32| matches.memo.state(m).last().copied();
        for &left in lefts {
            for &right in rights {
                if query(&self.matches, left) == query(&self.matches, right) {
                    set.extend(self.matches.join(plan, step, [left, right], meter)?);
                }
            }
            meter.tick(2 * rights.len())?;
            meter.fits(2 * size_of_val(&set[..]))?;
        }
        meter.tick(15 + 2 * set.len())?;
        let number = self.number(set)?;
        let results = self.sets.record_numbers(step, sides, number)?;
        Ok(self.sets.results(results))
    }

    pub fn is_empty(&self, set: u32) -> bool {
        self.digests[set as usize] == 0
    }

    #[inline]
    pub fn is_subset(&self, set: u32, other: u32) -> bool {
        if set == other || self.digests[set as usize] & !self.digests[other as usize] != 0 {
            return set == other;
        }
        let mut others = self.sets.state(other).iter();
        self.sets.state(set).iter().all(|m| others.find(|&other| other >= m) == Some(m))
    }

    /// Whether a whole instance with this set has a match.
    pub fn has_match(&self, set: u32) -> bool {
        self.sets.state(set).iter().any(|&partial| self.matches.accepts(partial))
    }
}

/// A state is the set of the subtree's partial matches. With fewer of them, more contexts are free
/// of matches.
pub(super) struct Absence(MatchSets);

impl Absence {
    pub fn new(query: &Query, meter: &mut Meter) -> Result<Self, Exhausted> {
        let sets = MatchSets::new(std::slice::from_ref(query), meter)?;
        assert!(sets.matches.automaton.is_exact(), "a forbidden query must not match too much");
        Ok(Self(sets))
    }
}

impl Factor for Absence {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test> {
        self.0.matches.tests(ty)
    }

    fn leaf(&mut self, input: Input, meter: &mut Meter) -> Result<Numbers, Exhausted> {
        let matches = self.0.matches.leaf(input, meter)?;
        Ok(self.0.number(matches.into_vec())?.into_iter().collect())
    }

    fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
        meter: &mut Meter,
    ) -> Result<&[u32], Exhausted> {
        self.0.join(plan, step, sides, meter)
    }

    fn covers(&self, state: u32, other: u32) -> bool {
        self.0.is_subset(state, other)
    }

    fn accepts(&self, state: u32) -> bool {
        !self.0.has_match(state)
    }
}
