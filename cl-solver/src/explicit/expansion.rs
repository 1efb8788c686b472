//! The successors of stored markings, a batch at a time.
//!
//! One marking can have more successors than fit in memory, so this can stop after any of them.

use super::compiled::Compiled;
use super::firing::Firing;
use super::recent::Recent;
use super::rules::{Remainder, Rules};
use super::singles::Next;
use super::store::{Batch, Store, with_width};
use super::symmetry::Scratch;
use crate::tuning::explicit::{BATCH_COST, LARGE_STORE, MARKING_COST};

#[derive(Debug, Default)]
pub(super) struct Expansion {
    /// The number of the marking that is next, or under way.
    pub at: usize,
    /// The first `count` of these are the rules that the marking may enable, and the first `fired`
    /// of those are done.
    enabled: Vec<u32>,
    count: usize,
    fired: usize,
    /// In a rule that was not multiplied out, the move that each participant takes next.
    digits: Vec<usize>,
    /// The steps of a rule that was not compiled, if one is `under_way`.
    firing: Firing,
    under_way: bool,
    scratch: Scratch,
    recent: Recent,
    /// The successors that are yet to be stored.
    pub batch: Batch,
    /// Word operations since the caller last took them.
    pub cost: usize,
}

impl Expansion {
    pub fn new(rules: &Rules) -> Self {
        Self { enabled: vec![0; rules.rules.len()], ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.enabled[..])
            + self.firing.bytes()
            + self.recent.bytes()
            + self.batch.bytes()
    }

    /// Like [`fill`](Self::fill), but it may leave out successors that it has made before.
    pub fn fill_with_new(&mut self, net: &Compiled, store: &Store, end: usize) {
        let earlier = self.batch.parents.len();
        self.fill(net, store, end);
        if store.len() >= LARGE_STORE {
            self.recent.start(store.get(0, net.layout.width));
        }
        self.recent.drop_repeats(&mut self.batch, earlier);
    }

    /// Adds a batch of sorted successors of the markings before `end`.
    pub fn fill(&mut self, net: &Compiled, store: &Store, end: usize) {
        let (full, earlier) = (self.cost + BATCH_COST, self.batch.parents.len());
        with_width!(width = net.layout.width => {
            while self.at < end && self.cost < full {
                let marking = store.get(self.at, width);
                if self.fired == self.count {
                    self.begin(net, marking);
                }
                self.fire(net, marking, full);
                self.at += usize::from(self.fired == self.count);
            }
        });
        if !net.symmetry.is_trivial() {
            self.sort(net, store, earlier);
        }
    }

    #[inline(always)]
    fn begin(&mut self, net: &Compiled, marking: &[u64]) {
        let (count, looked) = net.rules.enabled(&net.layout, marking, &mut self.enabled);
        self.cost += looked + marking.len();
        (self.count, self.fired) = (count, 0);
        if !net.symmetry.is_trivial() {
            self.drop_symmetric_rules(net, marking);
        }
    }

    /// Drops each enabled rule whose source only [repeats](Compiled::repeats) an earlier one.
    fn drop_symmetric_rules(&mut self, net: &Compiled, marking: &[u64]) {
        self.cost += 6 * self.count;
        for at in 0..std::mem::take(&mut self.count) {
            let rule = self.enabled[at];
            self.enabled[self.count] = rule;
            let source = net.rules.rules[rule as usize].source as usize;
            self.count += usize::from(!net.repeats(source, marking));
        }
    }

    /// Sorts the batch's markings from this one on.
    fn sort(&mut self, net: &Compiled, store: &Store, from: usize) {
        let width = net.layout.width;
        let markings = self.batch.words.chunks_exact_mut(width).zip(&self.batch.parents);
        for (marking, &parent) in markings.skip(from) {
            let parent = store.get(parent as usize, width);
            self.cost +=
                net.symmetry.sort_successor(parent, marking, &net.layout, &mut self.scratch);
        }
    }

    #[inline(always)]
    fn fire(&mut self, net: &Compiled, marking: &[u64], full: usize) {
        let (rules, mut fired, mut cost) = (&*net.rules, self.fired, self.cost);
        while fired < self.count && cost < full {
            let rule = &rules.rules[self.enabled[fired] as usize];
            match &rule.remainder {
                Remainder::Nothing | Remainder::Terms(_) => {}
                Remainder::Parties(parties) => cost += 4 * parties.len(),
                Remainder::Firing => {
                    self.cost = cost;
                    self.fire_steps(net, rule.source as usize, marking, full);
                    (fired, cost) = (fired + usize::from(!self.under_way), self.cost);
                    continue;
                }
            }
            cost += MARKING_COST + 2 * marking.len();
            let successor = self.batch.push(marking, self.at as u32);
            fired += usize::from(!rules.fire(rule, &mut self.digits, successor));
        }
        (self.fired, self.cost) = (fired, cost);
    }

    /// Goes on with the steps of a source that was not compiled.
    #[inline(never)]
    fn fire_steps(&mut self, net: &Compiled, source: usize, marking: &[u64], full: usize) {
        if !self.under_way {
            self.firing.start(net, source, marking);
            self.cost += 12;
        }
        loop {
            let next = self.firing.next(net, marking, &mut self.cost, full);
            if next != Next::Found {
                self.under_way = next == Next::Paused;
                return;
            }
            self.cost += MARKING_COST + 2 * marking.len();
            self.firing.apply(net, self.batch.push(marking, self.at as u32));
        }
    }
}
