//! What one marking enables, with who takes part and how. The search proper needs only the
//! successors, and gets them faster from [`Expansion`](super::expansion::Expansion).

use std::ops::ControlFlow;

use cl_core::lower::Steps;

use super::compiled::Compiled;
use super::firing::Firing;
use super::singles::{Next, Singles, View};
use crate::budget::{Exhausted, Meter};
use crate::tuning::explicit::{BATCH_COST, COST_PER_WORK, MARKING_COST};

/// The steps of a sorted marking, one at a time. It leaves out a step of a component if an earlier
/// peer has the same one.
#[derive(Debug, Default)]
pub(super) struct Enabled {
    rules: Vec<u32>,
    /// The sources that may have a step and are yet to be started, with the next one last.
    sources: Vec<usize>,
    firing: Firing,
    under_way: bool,
    successor: Vec<u64>,
}

impl Enabled {
    /// Begins with a marking, and returns the cost.
    pub fn start(&mut self, net: &Compiled, marking: &[u64]) -> usize {
        self.rules.resize(net.rules.rules.len(), 0);
        let (count, looked) = net.rules.enabled(&net.layout, marking, &mut self.rules);
        let source = |&rule: &u32| net.rules.rules[rule as usize].source as usize;
        self.sources.clear();
        self.sources.extend(self.rules[..count].iter().rev().map(source));
        self.sources.dedup();
        self.under_way = false;
        looked + 2 * count
    }

    /// The choice of singles that was found last.
    pub fn choice(&self) -> &Singles {
        &self.firing.singles
    }

    /// Goes on to the next choice of singles, unless `cost` reaches `most` first.
    pub fn next_choice(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        cost: &mut usize,
        most: usize,
    ) -> Next {
        let view = View { net, marking, blocks: |_| true };
        self.next(net, marking, |firing| firing.singles.next(&view, cost, most))
    }

    fn next(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        mut next_of_source: impl FnMut(&mut Firing) -> Next,
    ) -> Next {
        loop {
            if !self.under_way {
                let Some(source) = self.sources.pop() else { return Next::Done };
                self.firing.start(net, source, marking);
            }
            let next = next_of_source(&mut self.firing);
            self.under_way = next != Next::Done;
            if self.under_way {
                return next;
            }
        }
    }

    /// Visits each component with what fairness may owe it here: [`Steps::OwnedAndDue`] if it owns
    /// an enabled due step, and each `fair` move that it takes in one. Some come more than once.
    pub fn for_each_owed(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        meter: &mut Meter,
        mut visit: impl FnMut(usize, Steps),
    ) -> Result<(), Exhausted> {
        let mut cost = self.start(net, marking);
        loop {
            match self.next_choice(net, marking, &mut cost, BATCH_COST) {
                Next::Found => self.choice().for_each_subject(net, marking, |c, steps| {
                    let peers = net.symmetry.peers(&c, marking);
                    cost += 16 + 2 * peers.len();
                    if steps != Steps::Owned {
                        peers.iter().for_each(|&peer| visit(peer, steps));
                    }
                }),
                Next::Paused => meter.tick(std::mem::take(&mut cost) / COST_PER_WORK)?,
                Next::Done => return meter.tick(1 + cost / COST_PER_WORK),
            }
        }
    }

    /// Visits each step with the marking after it, which is not yet sorted, until one breaks off.
    pub fn for_each_step<B>(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        meter: &mut Meter,
        mut visit: impl FnMut(&Firing, &mut [u64]) -> ControlFlow<B>,
    ) -> Result<Option<B>, Exhausted> {
        let mut cost = self.start(net, marking);
        // Every caller sorts the successor, and looks it up or compares it.
        let each = 4 * MARKING_COST + 2 * marking.len() + 8 * net.symmetry.members().len();
        let found = loop {
            match self.next(net, marking, |f| f.next(net, marking, &mut cost, BATCH_COST)) {
                Next::Found => {
                    cost += each;
                    marking.clone_into(&mut self.successor);
                    self.firing.apply(net, &mut self.successor);
                    if let ControlFlow::Break(found) = visit(&self.firing, &mut self.successor) {
                        break Some(found);
                    }
                }
                Next::Paused => meter.tick(std::mem::take(&mut cost) / COST_PER_WORK)?,
                Next::Done => break None,
            }
        };
        meter.tick(1 + cost / COST_PER_WORK)?;
        Ok(found)
    }
}
