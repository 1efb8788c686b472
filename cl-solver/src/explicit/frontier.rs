//! Expands the queue of a search, on two cores once it is long.
//!
//! Each core takes a fixed stretch of the queue, and their successors are stored in the order of
//! the queue. So the markings get the same numbers however many cores there are.

use std::thread;

use super::compiled::Compiled;
use super::expansion::{Expansion, Wanted};
use super::store::Store;
use crate::budget::{Exhausted, Meter};

/// What a core is meant to spend in one round, in word operations. It stops at twice as much, which
/// bounds the memory of its successors.
const ROUND_COST: usize = 1 << 21;
/// A round takes up to about this much work.
const ROUND_FUEL: u64 = 1 << 19;
/// With less than this in prospect for a thread, it costs more than it saves.
const WORTH_A_THREAD: usize = 1 << 19;

#[derive(Debug)]
pub(super) struct Frontier {
    /// The one that is furthest on, and the other core's.
    first: Expansion,
    second: Option<Expansion>,
    /// What a marking cost to expand in the last round.
    each: usize,
}

impl Frontier {
    pub fn new(net: &Compiled) -> Self {
        Self { first: Expansion::new(&net.rules), second: None, each: 1 }
    }

    /// The markings before this one are expanded.
    pub fn at(&self) -> usize {
        self.first.at
    }

    /// Makes successors of some markings before `end`, unless one is a deadlock, which it returns.
    pub fn expand(
        &mut self,
        net: &Compiled,
        store: &Store,
        end: usize,
        wanted: Wanted,
        fuel: u64,
    ) -> Option<usize> {
        let from = self.at();
        let stretch = (ROUND_COST / self.each).min((end - from) / 2);
        let stuck = match fuel < ROUND_FUEL || stretch * self.each < WORTH_A_THREAD {
            true => self.first.fill(net, store, end, wanted),
            false => self.expand_on_two_cores(net, store, stretch, wanted),
        };
        let cost = self.first.cost + self.second.as_ref().map_or(0, |second| second.cost);
        self.each = (cost / (self.at() - from).max(1)).max(1);
        stuck
    }

    fn expand_on_two_cores(
        &mut self,
        net: &Compiled,
        store: &Store,
        stretch: usize,
        wanted: Wanted,
    ) -> Option<usize> {
        let middle = self.at() + stretch;
        let mut second = self.second.take().unwrap_or_else(|| Expansion::new(&net.rules));
        second.at = middle;
        let finish = |expansion: &mut Expansion, end| {
            let mut stuck = None;
            while stuck.is_none() && expansion.at < end && expansion.cost < 2 * ROUND_COST {
                stuck = expansion.fill(net, store, end, wanted);
            }
            stuck
        };
        let (stuck, later) = thread::scope(|scope| {
            let helper = thread::Builder::new()
                .spawn_scoped(scope, || finish(&mut second, middle + stretch));
            let stuck = finish(&mut self.first, middle);
            let resume = |panic| std::panic::resume_unwind(panic);
            (stuck, helper.map(|helper| helper.join().unwrap_or_else(resume)))
        });
        // Where no thread can be had, this one does the rest.
        let later = later.unwrap_or_else(|_| finish(&mut second, middle + stretch));
        if self.at() < middle {
            // What the second core made would come out of turn.
            return stuck;
        }
        // The second core may have stopped within a marking, so it is the one to go on.
        self.second = Some(std::mem::replace(&mut self.first, second));
        later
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
            meter.tick(cost / 10)?;
        }
        Ok(())
    }
}
