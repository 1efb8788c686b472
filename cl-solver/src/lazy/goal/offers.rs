//! A fast automaton for "none of these queries has a match", where each is one interaction atom with
//! a test of each of its components. A deadlock has such a query for each step that names everybody.
//!
//! An *offer* is one of those tests. A state is a set of offers for each variable of the interface.
//! For a placed variable those are the tests that it passes; for a borrowed one, those that it must
//! fail. Either way, a state with fewer bits is free of matches in more contexts.

use std::ops::Range;

use cl_core::interner::Interner;
use cl_core::system::{ComponentTypeId, InteractionAtom, Var};
use smallvec::{SmallVec, smallvec};

use super::alphabet::Alphabet;
use super::automaton::{Automaton, Input, State};
use super::letter::{Letter, Test};
use super::live_offers::LiveOffers;
use super::query::Query;
use crate::budget::{Exhausted, Meter};
use crate::joins::{Plan, Slot, Step};
use crate::lazy::bits;

pub(super) struct Offers {
    /// The words in a set of offers.
    words: usize,
    types: Vec<Type>,
    /// For each interaction type and each query on it, the offer that each participant must make.
    queries: Vec<Vec<Vec<usize>>>,
    live: LiveOffers,
    _memory: Meter,
}

#[derive(Default)]
struct Type {
    offers: Interner<Test>,
    /// The sets of offers that some letter makes.
    possible: Interner<State>,
}

impl Offers {
    /// Each query must be [one link](Query::is_one_link).
    pub fn new(
        plan: &Plan<'_>,
        forbidden: &[&Query],
        alphabets: &[Alphabet],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut types = Vec::from_iter(alphabets.iter().map(|_| Type::default()));
        let mut queries = vec![Vec::new(); plan.grammar.system().interaction_types().len()];
        let (mut memory, mut bytes) = (meter.sibling("offers"), 0);
        for query in forbidden {
            bytes += 2 * query.bytes();
            meter.tick(query.bytes() / 16)?;
            memory.hold(forbidden.len(), bytes)?;
            let tests = query.variables.iter().filter_map(|v| Some((v.ty, v.atom.clone()?)));
            let offers = tests.map(|(ty, test)| types[ty.index()].offers.intern(test));
            queries[query.links[0].ty.index()].push(Vec::from_iter(offers));
        }
        for own in &mut queries {
            own.sort_unstable();
            own.dedup();
        }
        let words = types.iter().map(|ty| ty.offers.len().div_ceil(64)).max().unwrap_or(0);
        for (ty, alphabet) in types.iter_mut().zip(alphabets) {
            for &letter in alphabet.letters() {
                let known = ty.possible.len();
                ty.possible.intern(ty.offers_of(letter, words));
                bytes += (ty.possible.len() - known) * (192 + 16 * words);
                meter.tick(5 + ty.offers.len() / 4)?;
                memory.hold(ty.possible.len(), bytes)?;
            }
        }
        bytes += 16 * words * plan.widths.iter().sum::<usize>();
        memory.hold(words, bytes)?;
        let live = LiveOffers::new(plan, words, &queries, meter)?;
        Ok(Self { words, types, queries, live, _memory: memory })
    }

    fn offers(&self, variable: usize) -> Range<usize> {
        variable * self.words..(variable + 1) * self.words
    }

    fn vacant(&self, variables: usize) -> State {
        smallvec![0; variables * self.words]
    }

    /// Both sides' states over the step's variables, unless one offers what the other forbids.
    fn merge(&self, step: &Step, states: [&[u64]; 2]) -> Option<State> {
        let mut offered = self.vacant(step.variables.len());
        let mut forbidden = offered.clone();
        for (side, state) in step.sides.iter().zip(states) {
            for (position, &Slot { variable, placed }) in side.iter().enumerate() {
                let into = if placed { &mut offered } else { &mut forbidden };
                bits::insert_all(&mut into[self.offers(variable)], &state[self.offers(position)]);
            }
        }
        if bits::intersect(&offered, &forbidden) {
            return None;
        }
        for range in (0..step.variables.len()).filter(|&v| !step.places(v)).map(|v| self.offers(v))
        {
            offered[range.clone()].copy_from_slice(&forbidden[range]);
        }
        Some(offered)
    }

    /// Adds to `states` each way to keep a query from matching the interaction on `args`, and
    /// returns the work. If some participant already fails its test, that is `state` as it is.
    /// Otherwise one of the borrowed participants must fail it.
    fn block(
        &self,
        step: &Step,
        args: &[Var],
        query: &[usize],
        state: State,
        states: &mut Vec<State>,
    ) -> usize {
        let participants = args.iter().map(|var| var.index()).zip(query.iter().copied());
        let has =
            |variable: usize, offer: usize| bits::contains(&state[self.offers(variable)], offer);
        let mut work = 10 + states.len() * args.len();
        if participants.clone().any(|(v, offer)| step.places(v) != has(v, offer)) {
            keep_minimal(states, state);
            return work;
        }
        for (variable, offer) in participants.filter(|&(v, _)| !step.places(v)) {
            let (mut stronger, ty) = (state.clone(), &self.types[step.types[variable].index()]);
            let forbidden = &mut stronger[self.offers(variable)];
            bits::insert(forbidden, offer);
            work += ty.possible.len() * self.words / 4;
            if ty.close(forbidden) {
                keep_minimal(states, stronger);
            }
        }
        work
    }

    /// The state over the step's result, without the offers that nothing can take up any more.
    fn project(&self, step: &Step, state: &[u64]) -> State {
        let mut projected: State = State::with_capacity(step.kept.len() * self.words);
        for (position, &variable) in step.kept.iter().enumerate() {
            let live = self.live.outside(step.result_class, position);
            let (offers, placed) = (state[self.offers(variable)].iter(), step.places(variable));
            projected.extend(offers.zip(live).map(|(&o, live)| if placed { o & live } else { o }));
        }
        projected
    }
}

impl Type {
    fn offers_of(&self, letter: Letter, words: usize) -> State {
        let mut offers: State = smallvec![0; words];
        let passed = (0..self.offers.len()).filter(|&offer| self.offers[offer].passes(letter));
        passed.for_each(|offer| bits::insert(&mut offers, offer));
        offers
    }

    /// Forbidding some offers rules out the letters that make them. This also forbids each offer
    /// that only such letters make, so that states with one meaning are equal. Says whether any
    /// letter is left.
    fn close(&self, forbidden: &mut [u64]) -> bool {
        let mut made: Option<SmallVec<[u64; 2]>> = None;
        for offers in (0..self.possible.len()).map(|at| &self.possible[at]) {
            if !bits::intersect(offers, forbidden) {
                bits::insert_all(made.get_or_insert_with(|| smallvec![0; offers.len()]), offers);
            }
        }
        let Some(made) = made else { return false };
        forbidden.iter_mut().zip(made).for_each(|(word, offers)| *word = !offers);
        true
    }
}

fn keep_minimal(states: &mut Vec<State>, state: State) {
    if !states.iter().any(|kept| bits::is_subset(kept, &state)) {
        states.retain(|kept| !bits::is_subset(&state, kept));
        states.push(state);
    }
}

impl Automaton for Offers {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test> {
        self.types[ty.index()].offers.values().to_vec()
    }

    fn leaf(&self, input: Input, meter: &mut Meter) -> Result<Vec<State>, Exhausted> {
        Ok(match input {
            Input::Empty => vec![self.vacant(0)],
            Input::Borrowed(_) => vec![self.vacant(1)],
            Input::Placed(letter) => {
                let ty = &self.types[letter.ty.index()];
                meter.tick(5 + ty.offers.len() / 4)?;
                vec![ty.offers_of(letter, self.words)]
            }
        })
    }

    fn join(
        &self,
        step: &Step,
        sides: [&[u64]; 2],
        meter: &mut Meter,
    ) -> Result<Vec<State>, Exhausted> {
        let mut states: Vec<State> = self.merge(step, sides).into_iter().collect();
        for InteractionAtom { ty, args } in step.fireable() {
            for query in &self.queries[ty.index()] {
                for state in std::mem::take(&mut states) {
                    meter.tick(self.block(step, args, query, state, &mut states))?;
                }
            }
        }
        let mut results: Vec<State> = Vec::new();
        for state in states {
            meter.tick(5 + results.len())?;
            keep_minimal(&mut results, self.project(step, &state));
        }
        Ok(results)
    }

    fn covers(&self, state: &[u64], other: &[u64]) -> bool {
        bits::is_subset(state, other)
    }

    fn accepts(&self, _: &[u64]) -> bool {
        true
    }
}
