//! The instances of a family by size, under a budget.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::trees::{Enumeration, Step};

use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::tuning::explicit::ENUMERATION_STEP_WORK;

/// What comes next.
#[derive(Debug)]
pub(crate) enum Listed {
    /// The fuel is used up.
    Paused,
    /// Every smaller size is done, and instances of this size follow.
    Size(usize),
    Instance(Instance),
    /// The family is finite, and there are no more.
    End,
}

#[derive(Debug)]
pub(crate) struct Instances<'a> {
    trees: Enumeration<'a>,
    count: usize,
    meter: Meter,
}

impl<'a> Instances<'a> {
    pub fn new(grammar: &'a Grammar, budget: &Budget) -> Self {
        let meter = budget.meter(Phase::Enumeration, "instances");
        Self { trees: Enumeration::new(grammar), count: 0, meter }
    }

    pub fn skip_below(&mut self, size: usize) {
        self.trees.skip_below(size);
    }

    pub fn least_size(&self) -> usize {
        self.trees.least_size()
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// The next instance of the size reached, unless they, the fuel or the budget run out first.
    /// Larger sizes are left for [`next`](Self::next).
    pub fn next_of_size(&mut self, fuel: u64) -> Option<Instance> {
        match self.list(fuel, self.trees.size()) {
            Ok(Listed::Instance(instance)) => Some(instance),
            _ => None,
        }
    }

    /// An instance that the memory budget cannot hold is an error, and is never built.
    pub fn next(&mut self, fuel: u64) -> Result<Listed, Exhausted> {
        self.list(fuel, usize::MAX)
    }

    fn list(&mut self, fuel: u64, largest: usize) -> Result<Listed, Exhausted> {
        let limit = self.work().saturating_add(fuel);
        loop {
            self.meter.hold(self.count, self.trees.bytes())?;
            self.meter.tick(ENUMERATION_STEP_WORK)?;
            match self.trees.step() {
                Step::Size(size) => return Ok(Listed::Size(size)),
                Step::End => return Ok(Listed::End),
                Step::Working => {}
                Step::Tree => {
                    let bytes = self.trees.tree_bytes();
                    self.meter.hold(self.count, self.trees.bytes().saturating_add(bytes))?;
                    self.meter.tick(30 + bytes / 16)?;
                    if let Some(instance) = self.trees.new_instance() {
                        self.count += 1;
                        self.meter.hold(self.count, self.trees.bytes())?;
                        return Ok(Listed::Instance(instance));
                    }
                }
            }
            if self.work() >= limit || self.trees.size() > largest {
                return Ok(Listed::Paused);
            }
        }
    }
}
