//! A deterministic automaton for "each such component is the subject of some match".
//!
//! A state is a list of sets of partial matches. The first has those in which the subject is not
//! placed yet: they are what the subtree offers to the components outside it. Each further set
//! belongs to a component of the subtree whose demand is still open, and has the partial matches with
//! that component as the subject. Only the least of those sets are kept, since whatever completes a
//! match of a set completes one of each larger set too.

use cl_core::system::ComponentTypeId;

use super::absence::MatchSets;
use super::automaton::{Factor, Input, Numbers};
use super::letter::Test;
use super::memo::Memo;
use super::query::Demand;
use crate::budget::{Exhausted, Meter};
use crate::joins::Plan;

pub(super) struct Satisfaction {
    ty: ComponentTypeId,
    who: Test,
    sets: MatchSets,
    states: Memo<u32>,
}

impl Satisfaction {
    pub fn new(demand: &Demand, meter: &mut Meter) -> Result<Self, Exhausted> {
        let (sets, states) = (MatchSets::new(&demand.queries, meter)?, Memo::new(meter));
        Ok(Self { ty: demand.ty, who: demand.who.clone(), sets, states })
    }

    /// The state with these sets, unless a demand can no longer be met.
    fn state(&self, offered: Option<u32>, mut open: Numbers) -> Option<Numbers> {
        if open.iter().any(|&set| self.sets.is_empty(set)) {
            return None;
        }
        open.sort_unstable();
        open.dedup();
        let is_least = |&set: &u32| !open.iter().any(|&o| o != set && self.sets.is_subset(o, set));
        let offered = offered.expect("no match is whole without its subject");
        Some([offered].into_iter().chain(open.iter().copied().filter(is_least)).collect())
    }
}

impl Factor for Satisfaction {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test> {
        let mut tests = self.sets.matches.tests(ty);
        if ty == self.ty {
            tests.push(self.who.clone());
        }
        tests
    }

    fn leaf(&mut self, input: Input, meter: &mut Meter) -> Result<Numbers, Exhausted> {
        let matches = &mut self.sets.matches;
        let (own, offered) = matches.leaf(input, meter)?.into_iter().partition(|&partial| {
            let (matcher, state) = matches.automaton.open(matches.memo.state(partial));
            matcher.has_subject(state)
        });
        let demands = matches!(input, Input::Placed(l) if l.ty == self.ty && self.who.passes(l));
        let open = if demands { self.sets.number(own)? } else { None };
        let offered = self.sets.number(offered)?;
        let state = self.state(offered, open.into_iter().collect());
        state.iter().map(|state| self.states.number(state)).collect()
    }

    fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
        meter: &mut Meter,
    ) -> Result<&[u32], Exhausted> {
        if let Some(known) = self.states.known(step, sides) {
            return Ok(self.states.results(known));
        }
        let [left, right] = sides.map(|side| self.states.state(side));
        meter.tick(20 + (left.len() + right.len()).pow(2))?;
        let offered = self.sets.join(plan, step, [left[0], right[0]], meter)?.first().copied();
        let lefts = left[1..].iter().map(|&set| [set, right[0]]);
        let mut open = Numbers::new();
        for pair in lefts.chain(right[1..].iter().map(|&set| [left[0], set])) {
            open.extend_from_slice(self.sets.join(plan, step, pair, meter)?);
        }
        let results = self.states.record(step, sides, self.state(offered, open))?;
        Ok(self.states.results(results))
    }

    fn covers(&self, state: u32, other: u32) -> bool {
        let [ours, theirs] = [state, other].map(|state| self.states.state(state));
        let is_easier = |&set: &u32| theirs[1..].iter().any(|&o| self.sets.is_subset(o, set));
        self.sets.is_subset(theirs[0], ours[0]) && ours[1..].iter().all(is_easier)
    }

    fn accepts(&self, state: u32) -> bool {
        self.states.state(state)[1..].iter().all(|&set| self.sets.has_match(set))
    }
}
