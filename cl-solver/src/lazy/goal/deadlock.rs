//! The goal of a deadlock: a stuck component, no internal step, and no step of an interaction whose
//! participants are all named.
//!
//! An *offer* is a test that such a step makes of a participant. A state is a flag, set while no
//! component is stuck, then a set of offers for each variable. For a placed variable those are the
//! tests that it passes; for a borrowed one, those that it must fail. Either way, fewer bits
//! deadlock in more contexts.

use std::ops::Range;

use cl_core::interner::Interner;
use cl_core::system::{ComponentTypeId, InteractionAtom, LocalSet, Var};
use smallvec::{SmallVec, smallvec};

use super::automaton::{Automaton, Input, State};
use super::letter::{Letter, Test};
use super::live_offers::LiveOffers;
use super::steps::Steps;
use crate::budget::{Exhausted, Meter};
use crate::joins::{Plan, Step};
use crate::lazy::bits;

pub(super) struct Deadlock {
    /// The words in a set of offers.
    words: usize,
    types: Vec<Type>,
    /// For each interaction type and each of its ways, the offer that each participant must make.
    ways: Vec<Vec<Vec<usize>>>,
    live: LiveOffers,
    _memory: Meter,
}

struct Type {
    offers: Interner<Test>,
    internal: Test,
    stuck: Test,
    /// The sets of offers that a component without an internal step can make.
    possible: Interner<Vec<u64>>,
}

impl Deadlock {
    /// `used` says which interaction types some instance has.
    pub fn new(
        plan: &Plan<'_>,
        steps: &Steps<'_>,
        used: &[bool],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let types = (0..steps.reachable.len()).map(ComponentTypeId::new).map(|ty| Type {
            offers: Interner::default(),
            internal: steps.internal(ty),
            stuck: steps.stuck(ty),
            possible: Interner::default(),
        });
        let mut types: Vec<Type> = types.collect();
        let (mut memory, mut bytes, mut ways) = (meter.sibling("offers"), 0, Vec::new());
        for (interaction, &used) in steps.system.interaction_types().iter().zip(used) {
            let mut own: Vec<Vec<usize>> = Vec::new();
            if used && !interaction.is_wide() {
                steps.for_each_way(interaction, meter, |way, _| {
                    let offers = interaction.parts.iter().zip(way.tests).map(|(part, test)| {
                        let (offers, size) =
                            (&mut types[part.ty.index()].offers, test.locals.bytes());
                        let (known, offer) = (offers.len(), offers.intern(test));
                        bytes += 32 + (offers.len() - known) * (64 + 2 * size);
                        offer
                    });
                    own.push(offers.collect());
                    memory.hold(own.len(), bytes)
                })?;
            }
            own.sort_unstable();
            own.dedup();
            ways.push(own);
        }
        let words = types.iter().map(|ty| ty.offers.len().div_ceil(64)).max().unwrap_or(0);
        for (index, (ty, reachable)) in types.iter_mut().zip(steps.reachable).enumerate() {
            let sides = [false, true].into_iter().take(1 + steps.of.iter().count());
            for (outside, local) in sides.flat_map(|o| reachable.iter().map(move |l| (o, l))) {
                let letter = Letter { ty: ComponentTypeId::new(index), local, outside };
                let known = ty.possible.len();
                ty.offers_of(letter, words).map(|offers| ty.possible.intern(offers));
                bytes += (ty.possible.len() - known) * (96 + 16 * words);
                meter.tick(5 + ty.offers.len() / 4)?;
                memory.hold(ty.possible.len(), bytes)?;
            }
        }
        bytes += 16 * words * plan.widths.iter().sum::<usize>();
        memory.hold(words, bytes)?;
        let live = LiveOffers::new(plan, words, &ways, meter)?;
        Ok(Self { words, types, ways, live, _memory: memory })
    }

    fn offers(&self, variable: usize) -> Range<usize> {
        1 + variable * self.words..1 + (variable + 1) * self.words
    }

    fn vacant(&self, variables: usize) -> State {
        let mut state: State = smallvec![0; 1 + variables * self.words];
        state[0] = 1;
        state
    }

    /// Both sides' states over the step's variables, unless one offers what the other forbids.
    fn merge(&self, step: &Step, states: [&[u64]; 2]) -> Option<State> {
        let mut offered = self.vacant(step.variables.len());
        let mut forbidden = offered.clone();
        for (side, state) in step.sides.iter().zip(states) {
            for (position, &(variable, placed)) in side.iter().enumerate() {
                let into = if placed { &mut offered } else { &mut forbidden };
                bits::insert_all(&mut into[self.offers(variable)], &state[self.offers(position)]);
            }
        }
        if bits::meet(&offered[1..], &forbidden[1..]) {
            return None;
        }
        for range in (0..step.variables.len()).filter(|&v| !step.places(v)).map(|v| self.offers(v))
        {
            offered[range.clone()].copy_from_slice(&forbidden[range]);
        }
        offered[0] = states[0][0] & states[1][0];
        Some(offered)
    }

    /// Adds to `states` the weakest strengthenings of `state` under which the way is blocked.
    /// Gives its work.
    fn block(
        &self,
        step: &Step,
        args: &[Var],
        way: &[usize],
        state: State,
        states: &mut Vec<State>,
    ) -> usize {
        let participants = args.iter().map(|var| var.index()).zip(way.iter().copied());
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
        let mut projected: State = State::with_capacity(1 + step.kept.len() * self.words);
        projected.push(state[0]);
        for (position, &variable) in step.kept.iter().enumerate() {
            let live = self.live.outside(step.classes[2], position);
            let (offers, placed) = (state[self.offers(variable)].iter(), step.places(variable));
            projected.extend(offers.zip(live).map(|(&o, live)| if placed { o & live } else { o }));
        }
        projected
    }
}

impl Type {
    /// `None` for a letter that has an internal step.
    fn offers_of(&self, letter: Letter, words: usize) -> Option<Vec<u64>> {
        let mut offers = (!self.internal.passes(letter)).then(|| vec![0; words])?;
        let passed = (0..self.offers.len()).filter(|&offer| self.offers[offer].passes(letter));
        passed.for_each(|offer| bits::insert(&mut offers, offer));
        Some(offers)
    }

    /// Forbids too each offer that only the excluded letters make. Says whether any letter is left.
    fn close(&self, forbidden: &mut [u64]) -> bool {
        let mut made: Option<SmallVec<[u64; 2]>> = None;
        for offers in (0..self.possible.len()).map(|at| &self.possible[at]) {
            if !bits::meet(offers, forbidden) {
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

impl Automaton for Deadlock {
    fn sets(&self, ty: ComponentTypeId) -> Vec<&LocalSet> {
        let ty = &self.types[ty.index()];
        let offers = (0..ty.offers.len()).map(|offer| &ty.offers[offer]);
        offers.chain([&ty.internal, &ty.stuck]).map(|test| &test.locals).collect()
    }

    fn leaf(&self, input: Input, meter: &mut Meter) -> Result<Vec<State>, Exhausted> {
        Ok(match input {
            Input::Empty => vec![self.vacant(0)],
            Input::Borrowed(_) => vec![self.vacant(1)],
            Input::Placed(letter) => {
                let ty = &self.types[letter.ty.index()];
                meter.tick(5 + ty.offers.len() / 4)?;
                let flag = [u64::from(!ty.stuck.passes(letter))];
                Vec::from_iter(
                    ty.offers_of(letter, self.words).map(|o| flag.into_iter().chain(o).collect()),
                )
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
        for InteractionAtom { ty, args } in step.firing() {
            for way in &self.ways[ty.index()] {
                for state in std::mem::take(&mut states) {
                    meter.tick(self.block(step, args, way, state, &mut states))?;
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

    fn accepts(&self, state: &[u64]) -> bool {
        state[0] == 0
    }
}
