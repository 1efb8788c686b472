//! Expands the queue of a search, on two cores once it is long.
//!
//! Each core takes a fixed stretch of the queue, and their successors are stored in the order of
//! the queue. So the markings get the same numbers however many cores there are.

use std::thread;

use super::expansion::{Compiled, Expansion, Wanted};
use super::store::Store;
use crate::budget::{Exhausted, Meter};

/// The most successor words that a core makes in one round.
const ROUND_WORDS: usize = 1 << 19;
/// A round takes up to about this much work.
const ROUND_FUEL: u64 = 1 << 19;
/// With fewer successor words than this in prospect, a thread costs more than it saves.
const WORTH_A_THREAD: usize = 1 << 17;

#[derive(Debug)]
pub(super) struct Frontier {
    first: Expansion,
    second: Option<Expansion>,
}

impl Frontier {
    pub fn new(net: &Compiled) -> Self {
        Self { first: Expansion::new(&net.rules), second: None }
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
        let each = net.rules.most_successors.saturating_mul(net.layout.width).max(1);
        let stretch = (ROUND_WORDS / each).min((end - self.at()) / 2);
        if fuel < ROUND_FUEL || stretch * each < WORTH_A_THREAD {
            return self.first.fill(net, store, end, wanted);
        }
        let second = self.second.get_or_insert_with(|| Expansion::new(&net.rules));
        second.at = self.first.at + stretch;
        let (middle, end) = (second.at, second.at + stretch);
        let finish = |expansion: &mut Expansion, end| {
            let mut stuck = None;
            while stuck.is_none() && expansion.at < end {
                stuck = expansion.fill(net, store, end, wanted);
            }
            stuck
        };
        let (stuck, later) = thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, || finish(second, end));
            let stuck = finish(&mut self.first, middle);
            let resume = |panic| std::panic::resume_unwind(panic);
            (stuck, helper.map(|helper| helper.join().unwrap_or_else(resume)))
        });
        // Where no thread can be had, this one does the rest.
        let later = later.unwrap_or_else(|_| finish(second, end));
        self.first.at = stuck.or(later).unwrap_or(end);
        stuck.or(later)
    }

    /// Stores the successors that were made. `beside` is what else the meter is to hold.
    pub fn store(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        beside: usize,
    ) -> Result<(), Exhausted> {
        let bytes = beside + self.first.bytes() + self.second.as_ref().map_or(0, Expansion::bytes);
        for expansion in std::iter::once(&mut self.first).chain(&mut self.second) {
            let cost = std::mem::take(&mut expansion.cost);
            store.absorb(&mut expansion.batch, meter, bytes)?;
            meter.tick(cost / 10)?;
        }
        Ok(())
    }
}
