//! Expands the queue of a search, on two cores once it is long.
//!
//! Each core takes a fixed stretch of the queue, and their successors are stored in the order of
//! the queue. So the markings get the same numbers however many cores there are.

use std::thread;

use super::compiled::Compiled;
use super::expansion::Expansion;
use super::store::Store;
use crate::budget::{Exhausted, Meter};
use crate::tuning::explicit::{COST_PER_WORK, ROUND_COST, ROUND_WORK, WORTH_A_THREAD};

#[derive(Debug)]
pub(super) struct Frontier {
    /// The expansion that is furthest along the queue. `second` is the other core's.
    first: Expansion,
    second: Option<Expansion>,
    /// What a marking cost to expand in the last round.
    cost_per_marking: usize,
}

impl Frontier {
    pub fn new(net: &Compiled) -> Self {
        Self { first: Expansion::new(&net.rules), second: None, cost_per_marking: 1 }
    }

    /// The markings before this one are expanded.
    pub fn at(&self) -> usize {
        self.first.at
    }

    /// Makes successors of some markings before `end`.
    pub fn expand(&mut self, net: &Compiled, store: &Store, end: usize, fuel: u64) {
        let from = self.at();
        let stretch = (ROUND_COST / self.cost_per_marking).min((end - from) / 2);
        if fuel < ROUND_WORK || stretch * self.cost_per_marking < WORTH_A_THREAD {
            self.first.fill_with_new(net, store, end);
        } else {
            self.expand_on_two_cores(net, store, stretch);
        }
        let cost = self.first.cost + self.second.as_ref().map_or(0, |second| second.cost);
        self.cost_per_marking = (cost / (self.at() - from).max(1)).max(1);
    }

    fn expand_on_two_cores(&mut self, net: &Compiled, store: &Store, stretch: usize) {
        let middle = self.at() + stretch;
        let mut second = self.second.take().unwrap_or_else(|| Expansion::new(&net.rules));
        second.at = middle;
        let finish = |expansion: &mut Expansion, end| {
            while expansion.at < end && expansion.cost < 2 * ROUND_COST {
                expansion.fill_with_new(net, store, end);
            }
        };
        thread::scope(|scope| {
            // Where no thread can be had, the second stretch is left for the next round.
            _ = thread::Builder::new()
                .spawn_scoped(scope, || finish(&mut second, middle + stretch));
            finish(&mut self.first, middle);
        });
        // If the first core has stopped early, what the second made would come out of turn.
        // Otherwise the second may have stopped within a marking, so it is the one to go on.
        if self.at() == middle {
            self.second = Some(std::mem::replace(&mut self.first, second));
        }
    }

    #[cfg(test)]
    pub fn has_used_two_cores(&self) -> bool {
        self.second.is_some()
    }

    /// Stores the successors that were made. `beside` is what else the meter is to hold.
    pub fn store(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        beside: usize,
    ) -> Result<(), Exhausted> {
        let bytes = beside + self.first.bytes() + self.second.as_ref().map_or(0, Expansion::bytes);
        for expansion in self.second.iter_mut().chain([&mut self.first]) {
            let cost = std::mem::take(&mut expansion.cost);
            store.absorb(&mut expansion.batch, meter, bytes)?;
            meter.tick(cost / COST_PER_WORK)?;
        }
        Ok(())
    }
}
