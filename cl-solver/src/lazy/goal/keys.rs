//! The product of the automata that a target needs.
//!
//! A key is a state of each factor. None depends on the views, so all rounds share them, and a new
//! lemma leaves the tables of the other factors as they are.

use std::ops::Range;

use cl_core::system::{ComponentTypeId, LocalId, Pattern};
use rustc_hash::FxHashSet;

use super::absence::Absence;
use super::alphabet::{Alphabet, extended};
use super::automaton::{Factor, Input, Numbers, Table};
use super::demand::Satisfaction;
use super::letter::Letter;
use super::memo::Memo;
use super::offers::Offers;
use super::presence::{Presence, Somewhere};
use super::query::Query;
use super::target::Target;
use crate::budget::{Exhausted, Meter};
use crate::joins::Plan;
use crate::lazy::model::Model;

/// The memory of a factor before it has any state.
const FACTOR_BYTES: usize = 2048;

pub(in crate::lazy) struct Keys {
    factors: Vec<Box<dyn Factor>>,
    /// By component type.
    alphabets: Vec<Alphabet>,
    product: Memo<u32>,
    /// The keys of one join, end to end.
    scratch: Vec<u32>,
    meter: Meter,
}

impl Keys {
    pub fn new(model: &Model<'_>, target: &Target, meter: Meter) -> Result<Self, Exhausted> {
        let alphabets = (0..model.reachable.len()).map(ComponentTypeId::new).map(|ty| {
            let letters = target.letters(ty).enumerate().flat_map(|(tag, locals)| {
                let locals =
                    locals.iter().filter(move |&l| model.reachable[ty.index()].contains(l));
                locals.map(move |local| Letter { ty, local, tag })
            });
            Alphabet::new(letters.collect())
        });
        let (alphabets, product) = (alphabets.collect(), Memo::new(&meter));
        let mut keys = Self { factors: Vec::new(), alphabets, product, scratch: Vec::new(), meter };

        // A join ends at the first factor without a result, so those that most often have none come
        // first.
        let possible = |query: &&Query| query.links.iter().all(|link| model.used[link.ty.index()]);
        let (named, others): (Vec<&Query>, Vec<&Query>) =
            target.forbidden.iter().filter(possible).partition(|query| query.is_one_link());
        if !named.is_empty() {
            let offers = Offers::new(&model.plan, &named, &keys.alphabets, &mut keys.meter)?;
            keys.add(Box::new(Table::new(offers, &keys.meter)))?;
        }
        for queries in &target.wanted {
            let factor: Box<dyn Factor> = match Somewhere::new(queries) {
                Some(somewhere) => Box::new(somewhere),
                None => Box::new(Table::new(Presence::new(queries, &mut keys.meter)?, &keys.meter)),
            };
            keys.add(factor)?;
        }
        for demand in &target.demands {
            let satisfaction = Satisfaction::new(demand, &mut keys.meter)?;
            keys.add(Box::new(satisfaction))?;
        }
        let mut seen: FxHashSet<&Query> = FxHashSet::default();
        others.into_iter().filter(|q| seen.insert(q)).try_for_each(|q| keys.add_absence(q))?;
        keys.renumber()?;
        Ok(keys)
    }

    /// From now on no marking with this pattern is bad. The numbers of the keys so far are void.
    pub fn forbid(&mut self, pattern: &Pattern) -> Result<(), Exhausted> {
        assert!(pattern.counting.is_none(), "a forbidden query must not match too much");
        self.add_absence(&pattern.into())?;
        self.renumber()
    }

    fn add_absence(&mut self, query: &Query) -> Result<(), Exhausted> {
        let absence = Absence::new(query, &mut self.meter)?;
        self.add(Box::new(absence))
    }

    fn add(&mut self, mut factor: Box<dyn Factor>) -> Result<(), Exhausted> {
        let mut bytes = FACTOR_BYTES * (self.factors.len() + 1);
        for alphabet in &mut self.alphabets {
            bytes += alphabet.add(&mut *factor, &mut self.meter)?;
        }
        self.factors.push(factor);
        self.meter.hold(self.factors.len(), bytes)
    }

    fn renumber(&mut self) -> Result<(), Exhausted> {
        self.product = Memo::new(&self.meter);
        self.alphabets.iter_mut().try_for_each(|a| a.number(&mut self.product, &mut self.meter))
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// The keys of a leaf that places nothing, and borrows a component of this type or none.
    pub fn vacant(&mut self, borrowed: Option<ComponentTypeId>) -> Result<Numbers, Exhausted> {
        let input = borrowed.map_or(Input::Empty, Input::Borrowed);
        let mut keys = vec![Numbers::new()];
        for factor in &mut self.factors {
            self.meter.tick(20)?;
            keys = extended(&keys, &factor.leaf(input, &mut self.meter)?);
        }
        keys.iter().map(|key| self.product.number(key)).collect()
    }

    /// The keys of one component in this local state.
    pub fn placed(&self, ty: ComponentTypeId, local: LocalId) -> Numbers {
        self.alphabets[ty.index()].keys(local)
    }

    /// Where [`results`](Self::results) has the keys that a step makes of these two.
    #[inline]
    pub fn join(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
    ) -> Result<Range<u32>, Exhausted> {
        match self.product.known(step, sides) {
            Some(known) => Ok(known),
            None => self.join_factors(plan, step, sides),
        }
    }

    fn join_factors(
        &mut self,
        plan: &Plan<'_>,
        step: usize,
        sides: [u32; 2],
    ) -> Result<Range<u32>, Exhausted> {
        if self.factors.is_empty() {
            return self.product.record(step, sides, [[]]);
        }
        let [left, right] = sides.map(|side| self.product.state(side));
        let (keys, width) = (&mut self.scratch, self.factors.len());
        keys.clear();
        keys.resize(width, 0);
        for (at, factor) in self.factors.iter_mut().enumerate() {
            let states = factor.join(plan, step, [left[at], right[at]], &mut self.meter)?;
            self.meter.tick(2)?;
            if states.is_empty() {
                keys.clear();
                break;
            }
            let so_far = keys.len();
            // Each key so far is continued with each of the factor's states.
            (1..states.len()).for_each(|_| keys.extend_from_within(..so_far));
            for (copies, &state) in keys.chunks_mut(so_far).zip(states) {
                copies.chunks_mut(width).for_each(|key| key[at] = state);
            }
        }
        self.meter.tick(1 + 8 * keys.len() / width)?;
        self.product.record(step, sides, keys.chunks(width))
    }

    #[inline]
    pub fn results(&self, range: Range<u32>) -> &[u32] {
        self.product.results(range)
    }

    /// Whether every context that makes a bad marking of `other` also makes one of `key`.
    #[inline]
    pub fn covers(&self, key: u32, other: u32) -> bool {
        let pairs = self.product.state(key).iter().zip(self.product.state(other));
        self.factors.iter().zip(pairs).all(|(factor, (&a, &b))| a == b || factor.covers(a, b))
    }

    /// Whether a whole instance with this key is in a bad marking.
    pub fn is_bad(&self, key: u32) -> bool {
        self.factors.iter().zip(self.product.state(key)).all(|(factor, &s)| factor.accepts(s))
    }
}
