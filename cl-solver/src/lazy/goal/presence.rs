//! Automata for "one of these queries has a match".

use cl_core::system::ComponentTypeId;

use super::automaton::{Automaton, Factor, Input, Numbers, State};
use super::letter::Test;
use super::matcher::Matcher;
use super::query::Query;
use crate::budget::{Exhausted, Meter};
use crate::joins::{Plan, Step};

/// Guesses a query and a match of it. A state is the matcher's, and then the query's position.
pub(super) struct Presence(Vec<Matcher>);

impl Presence {
    pub fn new(queries: &[Query], meter: &mut Meter) -> Result<Self, Exhausted> {
        let matchers = queries.iter().map(|query| Matcher::new(query.clone(), meter));
        matchers.collect::<Result<_, _>>().map(Self)
    }

    /// Whether it accepts nothing but matches.
    pub fn is_exact(&self) -> bool {
        self.0.iter().all(Matcher::is_exact)
    }

    /// The matcher that a state belongs to, and its own state.
    pub fn open<'s>(&self, state: &'s [u64]) -> (&Matcher, &'s [u64]) {
        let (&query, own) = state.split_last().expect("a state ends in its query's position");
        (&self.0[query as usize], own)
    }
}

impl Automaton for Presence {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test> {
        self.0.iter().flat_map(|matcher| matcher.tests(ty)).collect()
    }

    fn leaf(&self, input: Input, meter: &mut Meter) -> Result<Vec<State>, Exhausted> {
        let mut states: Vec<State> = Vec::new();
        for (matcher, query) in self.0.iter().zip(0..) {
            for mut state in matcher.leaf(input, meter)? {
                state.push(query);
                states.push(state);
            }
        }
        Ok(states)
    }

    fn join(
        &self,
        step: &Step,
        [left, right]: [&[u64]; 2],
        meter: &mut Meter,
    ) -> Result<Vec<State>, Exhausted> {
        if left.last() != right.last() {
            return Ok(Vec::new());
        }
        let (matcher, own) = self.open(left);
        let mut states = matcher.join(step, [own, self.open(right).1], meter)?;
        states.iter_mut().for_each(|state| state.extend(left.last().copied()));
        Ok(states)
    }

    fn covers(&self, state: &[u64], other: &[u64]) -> bool {
        let (matcher, own) = self.open(state);
        state.last() == other.last() && matcher.covers(own, self.open(other).1)
    }

    fn accepts(&self, state: &[u64]) -> bool {
        let (matcher, own) = self.open(state);
        matcher.accepts(own)
    }
}

/// The common case in which each query is one component atom, as for the stuck component of a
/// deadlock. One flag then does, which is set once the subtree has such a component.
pub(super) struct Somewhere(Vec<(ComponentTypeId, Test)>);

const FOUND: u32 = 1;

impl Somewhere {
    pub fn new(queries: &[Query]) -> Option<Self> {
        let atoms = queries.iter().map(|q| q.lone_atom().map(|(ty, test)| (ty, test.clone())));
        atoms.collect::<Option<_>>().map(Self)
    }
}

impl Factor for Somewhere {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test> {
        self.0.iter().filter(|atom| atom.0 == ty).map(|(_, test)| test.clone()).collect()
    }

    fn leaf(&mut self, input: Input, _: &mut Meter) -> Result<Numbers, Exhausted> {
        let found = matches!(input, Input::Placed(letter)
            if self.0.iter().any(|(ty, test)| *ty == letter.ty && test.passes(letter)));
        Ok(Numbers::from_slice(&[found.into()]))
    }

    fn join(
        &mut self,
        _: &Plan<'_>,
        _: usize,
        sides: [u32; 2],
        _: &mut Meter,
    ) -> Result<&[u32], Exhausted> {
        Ok(if sides.contains(&FOUND) { &[FOUND] } else { &[0] })
    }

    fn covers(&self, state: u32, _: u32) -> bool {
        state == FOUND
    }

    fn accepts(&self, state: u32) -> bool {
        state == FOUND
    }
}
