//! A set of reachable markings within which cycles are sought.

use std::sync::Arc;

use super::scc::for_each_scc;
use crate::budget::{Exhausted, Meter};
use crate::explicit::compiled::Compiled;
use crate::explicit::store::{Batch, Store};
use crate::tuning::explicit::{BATCH_COST, COST_PER_WORK, MARKING_COST};

#[derive(Debug)]
pub(in crate::explicit) struct Region {
    /// The instance, with the pinned components kept out of its symmetry.
    pub net: Arc<Compiled>,
    /// The components of the pattern's first variables.
    pub pinned: Vec<usize>,
    /// In place of a parent, each marking has its *origin*: its number in the store of the
    /// breadth-first search. They are in the order of those numbers, so the first is the nearest to
    /// a start.
    store: Store,
    batch: Batch,
    pub meter: Meter,
}

impl Region {
    /// A region without markings, whose meter draws on the same budget as this one.
    pub fn new(net: Arc<Compiled>, pinned: Vec<usize>, meter: &Meter) -> Self {
        let (store, meter) = (Store::new(net.layout.width), meter.sibling("markings on cycles"));
        Self { net, pinned, store, batch: Batch::default(), meter }
    }

    /// Adds a sorted marking, which stands for the one with this number in the search's store. It
    /// is not in the region until that is [`finished`](Self::finished).
    pub fn add(&mut self, marking: &[u64], origin: usize) -> Result<(), Exhausted> {
        self.batch.push(marking, origin as u32);
        if self.batch_cost() >= BATCH_COST { self.absorb() } else { Ok(()) }
    }

    pub fn finished(mut self) -> Result<Self, Exhausted> {
        self.absorb()?;
        Ok(Self { batch: Batch::default(), ..self })
    }

    fn batch_cost(&self) -> usize {
        2 * (self.batch.words.len() + MARKING_COST * self.batch.parents.len())
    }

    fn absorb(&mut self) -> Result<(), Exhausted> {
        self.meter.tick(10 + self.batch_cost() / COST_PER_WORK)?;
        self.store.absorb(&mut self.batch, &mut self.meter, 0)
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn marking(&self, number: usize) -> &[u64] {
        self.store.get(number, self.net.layout.width)
    }

    /// The number that a marking of the region has in the search's store.
    pub fn origin(&self, number: usize) -> usize {
        self.store.parent(number).expect("each marking is added with its origin")
    }

    /// The number of a sorted marking, if it is in the region.
    pub fn find(&self, marking: &[u64]) -> Option<usize> {
        self.store.find(marking)
    }

    /// The region of these markings, whose numbers are in increasing order.
    pub fn part(&self, members: &[u32]) -> Result<Self, Exhausted> {
        let mut part = Self::new(Arc::clone(&self.net), self.pinned.clone(), &self.meter);
        for &member in members {
            part.add(self.marking(member as usize), self.origin(member as usize))?;
        }
        part.finished()
    }

    /// The SCCs that have a cycle, with the nearest to a start last.
    pub fn cyclic_sccs(&mut self) -> Result<Vec<Vec<u32>>, Exhausted> {
        let mut sccs: Vec<Vec<u32>> = Vec::new();
        for_each_scc(&self.net, &self.store, &self.meter, |scc| {
            if scc.has_cycle {
                sccs.push(scc.members.to_vec());
            }
        })?;
        self.meter.hold(self.len(), self.store.bytes() + 48 * sccs.len() + 4 * self.len())?;
        sccs.iter_mut().for_each(|members| members.sort_unstable());
        sccs.sort_unstable_by_key(|members| std::cmp::Reverse(members[0]));
        Ok(sccs)
    }
}
