//! The successors of stored markings, a batch at a time.
//!
//! One marking can have more successors than fit in memory, so this can stop after any of them.

use super::compiled::Compiled;
use super::firing::Firing;
use super::recent::Recent;
use super::rules::{Rest, Rules};
use super::singles::Next;
use super::store::{Batch, Store, with_width};
use super::symmetry::Scratch;

/// A batch is full when it has cost this many word operations, of which ten make a unit of work.
pub(super) const BATCH_COST: usize = 1 << 13;
/// The cost of storing a marking, apart from its words.
pub(super) const MARKING_COST: usize = 12;

/// A store with this many markings no longer fits a core's cache.
const LARGE: usize = 1 << 16;

/// What to look for in the markings that are expanded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    pub deadlock: bool,
    pub successors: bool,
}

#[derive(Debug, Default)]
pub(super) struct Expansion {
    /// The number of the marking that is next, or under way.
    pub at: usize,
    /// The rules that it may enable are the first `count`, of which `fired` are done.
    enabled: Vec<u32>,
    count: usize,
    fired: usize,
    /// Whether it is known to have a step.
    live: bool,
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

    /// Adds a batch of successors of the markings before `end`. If it meets a deadlock, it stops
    /// there and returns that.
    pub fn fill(
        &mut self,
        net: &Compiled,
        store: &Store,
        end: usize,
        wanted: Wanted,
    ) -> Option<usize> {
        let (full, earlier) = (self.cost + BATCH_COST, self.batch.parents.len());
        with_width!(width = net.layout.width => {
            while self.at < end && self.cost < full {
                let marking = store.get(self.at, width);
                if self.fired == self.count {
                    self.begin(net, marking, wanted);
                }
                self.fire(net, marking, wanted, full);
                if self.fired == self.count {
                    if !self.live && wanted.deadlock && !self.has_finished(net, marking) {
                        return Some(self.at);
                    }
                    self.at += 1;
                }
            }
        });
        if !net.symmetry.is_trivial() {
            self.sort(net, store, earlier);
        }
        if store.len() >= LARGE {
            self.recent.start(store.get(0, net.layout.width));
        }
        self.recent.sift(&mut self.batch, earlier);
        None
    }

    #[inline(always)]
    fn begin(&mut self, net: &Compiled, marking: &[u64], wanted: Wanted) {
        let (count, looked) = net.rules.enabled(&net.layout, marking, &mut self.enabled);
        self.cost += looked + marking.len();
        self.live = count > net.rules.firings;
        let needed = wanted.successors || wanted.deadlock && !self.live;
        (self.count, self.fired) = (if needed { count } else { 0 }, 0);
        if !net.symmetry.is_trivial() {
            self.drop_repeats(net, marking);
        }
    }

    fn drop_repeats(&mut self, net: &Compiled, marking: &[u64]) {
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

    fn has_finished(&mut self, net: &Compiled, marking: &[u64]) -> bool {
        self.cost += 2 * net.instance.size();
        let mut fields = net.layout.fields.iter().enumerate();
        fields.all(|(c, field)| {
            net.instance.type_of(c).behaviour.finals().contains(field.get(marking))
        })
    }

    #[inline(always)]
    fn fire(&mut self, net: &Compiled, marking: &[u64], wanted: Wanted, full: usize) {
        let (mut fired, mut cost) = (self.fired, self.cost);
        while fired < self.count && cost < full {
            let rule = &net.rules.rules[self.enabled[fired] as usize];
            match &rule.rest {
                Rest::Nothing | Rest::Terms(_) => {}
                Rest::Parties(parties) => cost += 4 * parties.len(),
                Rest::Firing => {
                    self.cost = cost;
                    let done = self.fire_steps(net, rule.source as usize, marking, wanted, full);
                    (fired, cost) = (fired + usize::from(done), self.cost);
                    continue;
                }
            }
            cost += MARKING_COST + 2 * marking.len();
            let successor = self.batch.push(marking, self.at as u32);
            fired += usize::from(!net.rules.fire(rule, &mut self.digits, successor));
        }
        (self.fired, self.cost) = (fired, cost);
    }

    /// Goes on with the steps of an interaction that was not compiled, and says whether it is done.
    #[inline(never)]
    fn fire_steps(
        &mut self,
        net: &Compiled,
        interaction: usize,
        marking: &[u64],
        wanted: Wanted,
        full: usize,
    ) -> bool {
        if !self.under_way {
            self.firing.start(net, interaction, marking);
            self.cost += 12;
        }
        loop {
            let next = self.firing.next(net, marking, &mut self.cost, full);
            self.live |= next == Next::Found;
            if next != Next::Found || !wanted.successors {
                self.under_way = next == Next::Paused;
                return !self.under_way;
            }
            self.cost += MARKING_COST + 2 * marking.len();
            self.firing.apply(net, self.batch.push(marking, self.at as u32));
        }
    }
}
