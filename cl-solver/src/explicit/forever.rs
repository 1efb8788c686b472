//! What the search of one instance adds for a `forever` property.
//!
//! Each marking that contains the pattern is a violation if the run may rest there. Otherwise it is
//! noted, and the noted ones are searched for a fair cycle now and then, and at the end.

use std::sync::Arc;

use cl_core::instance::Witness;
use cl_core::lower::{Goal, Steps};

use super::compiled::Compiled;
use super::cycles::{Cycles, Region};
use super::goal::GoalTest;
use super::matcher::Matched;
use super::store::Store;
use crate::budget::{Exhausted, Meter};
use crate::tuning::explicit::{BATCH_COST, CYCLE_SEARCH_GROWTH, FIRST_CYCLE_SEARCH};

#[derive(Debug)]
pub(super) struct Forever {
    /// Whether no due step is enabled.
    at_rest: GoalTest,
    /// Where the pattern lies in the marking whose test for a rest has paused.
    witness: Option<Witness>,
    /// The markings that contain the pattern, and how many of them `cycles` was last given.
    matching: Vec<u32>,
    given: usize,
    /// The next search for cycles is due once so many markings are expanded.
    due_at: usize,
    pub cycles: Cycles,
}

impl Forever {
    pub fn new(net: &Compiled) -> Self {
        let mut goal = Goal { somebody: None, ..Goal::deadlock(net.instance.system()) };
        goal.disabled.iter_mut().for_each(|disabled| disabled.steps = Steps::OwnedAndDue);
        Self {
            at_rest: GoalTest::new(net, goal),
            witness: None,
            matching: Vec::new(),
            given: 0,
            due_at: FIRST_CYCLE_SEARCH,
            cycles: Cycles::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.matching.capacity() * size_of::<u32>()
    }

    /// Those of the first so many markings that contain the pattern.
    fn matching_among(&self, expanded: usize) -> &[u32] {
        &self.matching[..self.matching.partition_point(|&number| (number as usize) < expanded)]
    }

    /// Whether to look for cycles now, when so many markings are expanded, or all that there are.
    pub fn is_due(&self, expanded: usize, is_complete: bool) -> bool {
        (is_complete || self.due_at <= expanded) && self.given < self.matching_among(expanded).len()
    }

    /// Hands the expanded markings that contain the pattern to the search for cycles. The others may
    /// have countless steps, which that search could not pause in.
    pub fn start_cycles(
        &mut self,
        net: &Arc<Compiled>,
        store: &Store,
        expanded: usize,
        meter: &Meter,
    ) -> Result<(), Exhausted> {
        let mut region = Region::new(Arc::clone(net), Vec::new(), meter);
        for number in self.matching_among(expanded).iter().map(|&number| number as usize) {
            region.add(store.get(number, net.layout.width), number)?;
        }
        let region = region.finished()?;
        (self.given, self.due_at) = (region.len(), CYCLE_SEARCH_GROWTH * expanded);
        self.cycles.start(region);
        Ok(())
    }

    /// Whether the run can rest in a stored marking that contains the pattern. It notes each marking
    /// that contains it.
    pub fn rests(
        &mut self,
        pattern: &mut GoalTest,
        net: &Compiled,
        marking: &[u64],
        number: usize,
        cost: &mut usize,
    ) -> Matched {
        let witness = match self.witness.take() {
            Some(witness) => witness,
            None => match pattern.run(net, marking, cost, BATCH_COST) {
                Matched::Yes(witness) => witness,
                other => return other,
            },
        };
        match self.at_rest.run(net, marking, cost, BATCH_COST) {
            Matched::Yes(_) => Matched::Yes(witness),
            Matched::No => {
                self.matching.push(number as u32);
                Matched::No
            }
            Matched::Paused => {
                self.witness = Some(witness);
                Matched::Paused
            }
        }
    }
}
