//! The product of a goal with the absence of each forbidden query.
//!
//! A key is a state of each, the goal's first. None depends on the views, so all rounds and
//! strategies share them, and a new lemma leaves the tables of the other factors as they are.

use std::ops::Range;

use cl_core::system::{ComponentTypeId, InteractionTypeId, LocalId, LocalSet, Pattern, Property};
use smallvec::SmallVec;

use super::absence::Absence;
use super::automaton::{Input, Table};
use super::deadlock::Deadlock;
use super::letter::{Letter, Partition};
use super::matcher::Matcher;
use super::memo::Memo;
use super::query::Query;
use super::steps::Steps;
use crate::budget::{Exhausted, Meter};
use crate::joins::Plan;
use crate::lazy::model::Model;

pub(in crate::lazy) struct Keys {
    goal: Table,
    forbidden: Vec<Absence>,
    /// Whether a component may be outside a frozen set.
    local: bool,
    alphabets: Vec<Alphabet>,
    product: Memo<u32>,
    meter: Meter,
}

/// The reachable local states of one type, in the classes that no factor tells apart.
struct Alphabet {
    ty: ComponentTypeId,
    locals: Vec<LocalId>,
    partition: Partition,
    /// For each class, the keys of a component inside the frozen set and outside it.
    keys: Vec<[Vec<Vec<u32>>; 2]>,
    /// The same by their numbers.
    numbers: Vec<Vec<u32>>,
}

impl Keys {
    pub fn new(
        model: &Model<'_>,
        property: &Property,
        mut meter: Meter,
    ) -> Result<Self, Exhausted> {
        let (goal, queries) = goal(model, property, &mut meter)?;
        let local = matches!(property, Property::DeadlockOf(_));
        let product = Memo::new(&meter);
        let mut keys =
            Self { goal, forbidden: Vec::new(), local, alphabets: Vec::new(), product, meter };
        for (ty, reachable) in model.reachable.iter().enumerate() {
            let alphabet = keys.alphabet(ComponentTypeId::new(ty), reachable)?;
            keys.alphabets.push(alphabet);
        }
        queries.into_iter().try_for_each(|query| keys.add_factor(query))?;
        keys.renumber()?;
        Ok(keys)
    }

    /// From now on no marking with this pattern is bad. The numbers of the keys so far are void.
    pub fn forbid(&mut self, pattern: &Pattern) -> Result<(), Exhausted> {
        self.add_factor(pattern.into())?;
        self.renumber()
    }

    fn alphabet(
        &mut self,
        ty: ComponentTypeId,
        reachable: &LocalSet,
    ) -> Result<Alphabet, Exhausted> {
        let locals: Vec<LocalId> = reachable.iter().collect();
        let partition = classes(&locals, self.goal.automaton.sets(ty), &mut self.meter)?;
        let mut keys: Vec<[Vec<Vec<u32>>; 2]> = vec![Default::default(); partition.firsts.len()];
        for (keys, &first) in keys.iter_mut().zip(&partition.firsts) {
            for (side, input) in inputs(ty, locals[first], self.local) {
                let states = self.goal.leaf(input, &mut self.meter)?;
                keys[side] = states.into_iter().map(|state| vec![state]).collect();
            }
        }
        Ok(Alphabet { ty, locals, partition, keys, numbers: Vec::new() })
    }

    fn add_factor(&mut self, query: Query) -> Result<(), Exhausted> {
        let meter = &mut self.meter;
        let (mut factor, mut bytes) = (Absence::new(query, meter)?, 0);
        for Alphabet { ty, locals, partition, keys, .. } in &mut self.alphabets {
            let own = classes(locals, factor.sets(*ty), meter)?;
            let mut states: Vec<[Option<u32>; 2]> = vec![[None; 2]; own.firsts.len()];
            for (states, &first) in states.iter_mut().zip(&own.firsts) {
                for (side, input) in inputs(*ty, locals[first], self.local) {
                    states[side] = factor.leaf(input, meter)?;
                }
            }
            let before = partition.classes.clone();
            // A class without keys needs no more splitting.
            let live = |at: usize| keys[before[at] as usize].iter().any(|keys| !keys.is_empty());
            partition.split(|at| if live(at) { own.classes[at] } else { 0 });
            let extended = |&first: &usize| {
                [0, 1].map(|side| {
                    let state = states[own.classes[first] as usize][side];
                    let keys = keys[before[first] as usize][side].iter();
                    keys.filter_map(|key| Some([key, &[state?][..]].concat())).collect()
                })
            };
            *keys = partition.firsts.iter().map(extended).collect();
            let count: usize = keys.iter().flatten().map(Vec::len).sum();
            bytes += 64 * locals.len() + count * (64 + 4 * self.forbidden.len());
            meter.tick(2 * locals.len() + count * (5 + self.forbidden.len() / 16))?;
        }
        self.forbidden.push(factor);
        meter.hold(self.forbidden.len(), bytes + 2048 * self.forbidden.len())
    }

    fn renumber(&mut self) -> Result<(), Exhausted> {
        self.product = Memo::new(&self.meter);
        for Alphabet { keys, numbers, .. } in &mut self.alphabets {
            numbers.clear();
            for keys in keys.iter().map(|sides| sides.iter().flatten()) {
                self.meter.tick(keys.clone().map(|key| 8 + key.len() / 4).sum())?;
                numbers.push(keys.map(|key| self.product.number(key)).collect::<Result<_, _>>()?);
            }
        }
        Ok(())
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// The keys of a leaf that places nothing, and borrows a component of this type or none.
    pub fn vacant(&mut self, borrowed: Option<ComponentTypeId>) -> Result<Vec<u32>, Exhausted> {
        let input = borrowed.map_or(Input::Empty, Input::Borrowed);
        let mut key: Vec<u32> = Vec::new();
        for factor in &mut self.forbidden {
            self.meter.tick(20)?;
            let Some(state) = factor.leaf(input, &mut self.meter)? else { return Ok(Vec::new()) };
            key.push(state);
        }
        let states = self.goal.leaf(input, &mut self.meter)?.into_iter();
        states.map(|state| self.product.number(&with_goal(state, &key))).collect()
    }

    /// The keys of one component in a local state that it can reach.
    pub fn placed(&self, ty: ComponentTypeId, local: LocalId) -> &[u32] {
        let Alphabet { locals, partition, numbers, .. } = &self.alphabets[ty.index()];
        let position = locals.binary_search(&local).expect("it is reachable");
        &numbers[partition.classes[position] as usize]
    }

    /// Where [`results`](Self::results) has the keys that a step makes of these two.
    #[inline]
    pub fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
    ) -> Result<Range<u32>, Exhausted> {
        if let Some(known) = self.product.known(step, sides) {
            return Ok(known);
        }
        let [left, right] = sides.map(|side| self.product.state(side));
        let mut states = self.goal.join(plan, step, [left[0], right[0]], &mut self.meter)?;
        let mut key: Vec<u32> = Vec::with_capacity(self.forbidden.len());
        for (at, factor) in (1..).zip(&mut self.forbidden).take_while(|_| !states.is_empty()) {
            let Some(state) = factor.join(plan, step, [left[at], right[at]], &mut self.meter)?
            else {
                break;
            };
            key.push(state);
        }
        if key.len() < self.forbidden.len() {
            states.end = states.start;
        }
        self.meter.tick(3 + key.len() + 8 * states.len())?;
        let keys = self.goal.memo.results(states).iter().map(|&s| with_goal(s, &key));
        self.product.record(step, sides, keys)
    }

    #[inline]
    pub fn results(&self, range: Range<u32>) -> &[u32] {
        self.product.results(range)
    }

    /// Whether every context that makes a bad marking of `other` also makes one of `key`.
    #[inline]
    pub fn covers(&self, key: u32, other: u32) -> bool {
        let [key, other] = [key, other].map(|key| self.product.state(key));
        let mut factors = self.forbidden.iter().zip(key[1..].iter().zip(&other[1..]));
        self.goal.covers(key[0], other[0]) && factors.all(|(f, (&a, &b))| f.covers(a, b))
    }

    /// Whether a whole instance with this key is in a bad marking.
    pub fn is_bad(&self, key: u32) -> bool {
        let key = self.product.state(key);
        self.goal.accepts(key[0])
            && self.forbidden.iter().zip(&key[1..]).all(|(f, &s)| f.accepts(s))
    }
}

/// The key with this state of the goal, and these of the forbidden queries.
fn with_goal(state: u32, others: &[u32]) -> SmallVec<[u32; 8]> {
    [state].into_iter().chain(others.iter().copied()).collect()
}

/// The property's goal, and the queries that it forbids.
fn goal(
    model: &Model<'_>,
    property: &Property,
    meter: &mut Meter,
) -> Result<(Table, Vec<Query>), Exhausted> {
    let of = match property {
        Property::Pattern(pattern) => {
            return Ok((Table::new(Matcher::new(pattern.into(), meter)?, meter), Vec::new()));
        }
        Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => todo!(),
        Property::Deadlock => None,
        Property::DeadlockOf(filter) => Some(filter),
    };
    let system = model.plan.grammar.system();
    let (steps, mut queries) = (Steps { system, reachable: &model.reachable, of }, Vec::new());
    for (id, interaction) in system.interaction_types().iter().enumerate() {
        if model.used[id] && interaction.is_wide() {
            queries.extend(steps.queries(InteractionTypeId::new(id), meter)?);
        }
    }
    Ok((Table::new(Deadlock::new(&model.plan, &steps, &model.used, meter)?, meter), queries))
}

/// The classes of the local states that none of the sets tells apart.
fn classes(
    locals: &[LocalId],
    mut sets: Vec<&LocalSet>,
    meter: &mut Meter,
) -> Result<Partition, Exhausted> {
    sets.sort_unstable();
    sets.dedup();
    let mut partition = Partition::whole(locals.len());
    for sets in sets.chunks(32) {
        meter.tick(5 + locals.len() * (1 + sets.len() / 4))?;
        partition.split(|at| {
            sets.iter().fold(0, |bits, s| bits << 1 | u32::from(s.contains(locals[at])))
        });
    }
    Ok(partition)
}

/// A component inside the frozen set, and for a local deadlock also outside it.
fn inputs(
    ty: ComponentTypeId,
    local: LocalId,
    outside: bool,
) -> impl Iterator<Item = (usize, Input)> {
    let sides = 0..=usize::from(outside);
    sides.map(move |side| (side, Input::Placed(Letter { ty, local, outside: side == 1 })))
}
