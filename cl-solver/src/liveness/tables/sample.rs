//! The sample: reachable markings of a few small instances, and of those that refuted a claim.

use std::rc::Rc;

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, LocalId};

use super::graph::Legend;
use super::instance::SampledInstance;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::explicit::{Instances, Listed, Search, Searched};
use crate::report::Counterexample;
use crate::tuning::liveness as tuning;

pub(super) struct Sample<'a> {
    pub sampled: Vec<SampledInstance>,
    search: Option<Searching<'a>>,
    instances: Option<Instances<'a>>,
    /// How many sizes have been begun, and how many may be.
    sizes: usize,
    most_sizes: usize,
    of_this_size: usize,
    legend: Rc<Legend>,
    symmetry: bool,
    budget: &'a Budget,
    meter: Meter,
}

struct Searching<'a> {
    search: Search<'a>,
    /// The position of its instance in the sample.
    position: usize,
    /// How many of its markings the sample has taken.
    read: usize,
}

impl<'a> Sample<'a> {
    /// An empty sample for a pattern with so many variables.
    pub fn new(
        grammar: &'a Grammar,
        legend: Rc<Legend>,
        variables: usize,
        symmetry: bool,
        budget: &'a Budget,
    ) -> Self {
        Self {
            sampled: Vec::new(),
            search: None,
            instances: Some(Instances::new(grammar, budget)),
            sizes: 0,
            most_sizes: tuning::FIRST_SIZES + variables - 1,
            of_this_size: 0,
            legend,
            // A claim may speak of order, which the symmetry reduction does not keep.
            symmetry: symmetry && !grammar.is_ordered(),
            budget,
            meter: budget.meter(Phase::Limit, "sample markings"),
        }
    }

    fn markings(&self) -> usize {
        self.sampled.iter().map(SampledInstance::len).sum()
    }

    pub fn is_lone(&self, ty: ComponentTypeId) -> bool {
        self.sampled.iter().all(|instance| instance.of_type(ty).len() == 1)
    }

    /// Goes on through the instances by size, up to one size more than before.
    pub fn grow(&mut self, work: u64) -> Result<(), Exhausted> {
        let deadline = self.budget.work().saturating_add(work / 2);
        self.most_sizes += 1;
        while (self.markings() as u64) < work / tuning::WORK_PER_MARKING
            && self.budget.work() < deadline
        {
            if let Some(mut searching) = self.search.take() {
                self.search = self.advance(&mut searching)?.then_some(searching);
                continue;
            }
            let Some(instances) = self.instances.as_mut().filter(|_| self.sizes <= self.most_sizes)
            else {
                break;
            };
            match instances.next(tuning::SLICE) {
                Ok(Listed::Paused) => {}
                Ok(Listed::Size(_)) => (self.sizes, self.of_this_size) = (self.sizes + 1, 0),
                Ok(Listed::Instance(instance)) => {
                    self.of_this_size += 1;
                    if self.of_this_size == tuning::OF_A_SIZE {
                        instances.skip_below(instance.size() + 1);
                    }
                    self.search = self.admit(instance)?.map(|at| self.explore(at)).transpose()?;
                }
                Ok(Listed::End) | Err(_) => self.instances = None,
            }
        }
        self.budget.check()
    }

    /// Adds the end of a trace. The first markings of its instance come too, since they may well
    /// refute the next claim.
    pub fn add(&mut self, bug: &Counterexample) -> Result<(), Exhausted> {
        let known = self.sampled.len();
        let Some(at) = self.admit(bug.instance().clone())? else { return Ok(()) };
        self.sampled[at].push(&bug.local_end(), &self.legend.transitions, &mut self.meter)?;
        if at == known {
            let mut searching = self.explore(at)?;
            self.advance(&mut searching)?;
        }
        Ok(())
    }

    /// The position of the instance in the sample, unless it is too large to be added.
    fn admit(&mut self, instance: Instance) -> Result<Option<usize>, Exhausted> {
        if let Some(at) = self.sampled.iter().position(|known| known.instance == instance) {
            return Ok(Some(at));
        }
        let Some(new) = SampledInstance::new(instance, &self.legend.transitions, &mut self.meter)?
        else {
            return Ok(None);
        };
        self.sampled.push(new);
        Ok(Some(self.sampled.len() - 1))
    }

    fn explore(&self, position: usize) -> Result<Searching<'a>, Exhausted> {
        let instance = self.sampled[position].instance.clone();
        Ok(Searching {
            search: Search::exploring(instance, self.symmetry, self.budget)?,
            position,
            read: 0,
        })
    }

    /// Reads some more markings, and says whether there may be others.
    fn advance(&mut self, searching: &mut Searching) -> Result<bool, Exhausted> {
        let Searching { search, position, read } = searching;
        let has_more = matches!(search.advance(tuning::SLICE)?, Searched::Paused);
        for marking in std::mem::replace(read, search.markings() as usize)..*read {
            let size = search.instance().size();
            let locals: Vec<LocalId> =
                (0..size).map(|component| search.local(marking, component)).collect();
            self.sampled[*position].push(&locals, &self.legend.transitions, &mut self.meter)?;
        }
        self.meter.hold(self.markings(), self.sampled.iter().map(SampledInstance::bytes).sum())?;
        Ok(has_more)
    }
}
