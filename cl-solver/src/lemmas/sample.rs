//! The reachable markings of a few small instances, against which guesses are tried.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::LocalSet;
use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::sampled::SampledInstance;
use super::sets::{Set, Sets};
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::explicit::{Instances, Listed, Search, Searched};
use crate::tuning::lemmas::{LARGEST_SAMPLED, SAMPLED_OF_A_SIZE};

pub(super) struct Sample<'a> {
    /// Smallest first.
    members: Vec<SampledInstance>,
    /// The family, until no more of it is to be listed.
    instances: Option<Instances<'a>>,
    /// How many instances of the present size it has listed.
    listed_of_size: usize,
    /// How many sizes it has begun to list.
    pub sizes: usize,
    /// By type, the local states that some marking has.
    pub seen: Vec<LocalSet>,
    symmetry: bool,
    budget: Budget,
    meter: Meter,
}

impl<'a> Sample<'a> {
    pub fn new(grammar: &'a Grammar, symmetry: bool, budget: &Budget) -> Self {
        Self {
            members: Vec::new(),
            instances: Some(Instances::new(grammar, budget)),
            listed_of_size: 0,
            sizes: 0,
            seen: vec![LocalSet::default(); grammar.system().component_types().len()],
            // A cube may speak of order, which swaps do not keep.
            symmetry: symmetry && !grammar.is_ordered(),
            budget: budget.clone(),
            meter: budget.meter(Phase::Lemmas, "sample markings"),
        }
    }

    pub fn markings(&self) -> usize {
        self.members.iter().map(|member| member.markings).sum()
    }

    /// The sizes of the instances that are searched to their end, in increasing order.
    pub fn complete(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.members
            .iter()
            .filter(|member| member.search.is_none())
            .map(|member| member.instance.size())
    }

    /// Searches on in the smallest instance that is not done, or else in the next of the family.
    /// Says whether there was any.
    pub fn grow(&mut self, work: u64, sets: &mut Sets) -> Result<bool, Exhausted> {
        if let Some(at) = self.members.iter().position(|member| member.search.is_some()) {
            return self.search(at, work).map(|()| true);
        }
        let Some(instances) = &mut self.instances else { return Ok(false) };
        match instances.next(work) {
            Ok(Listed::Paused) => {}
            Ok(Listed::Size(..=LARGEST_SAMPLED)) => {
                (self.sizes, self.listed_of_size) = (self.sizes + 1, 0)
            }
            Ok(Listed::Instance(instance)) => {
                self.listed_of_size += 1;
                if self.listed_of_size == SAMPLED_OF_A_SIZE {
                    instances.skip_below(instance.size() + 1);
                }
                self.add(instance, work, sets)?;
            }
            Ok(Listed::Size(_) | Listed::End) | Err(_) => self.instances = None,
        }
        Ok(true)
    }

    /// Searches this instance, or goes on with it.
    pub fn add(&mut self, instance: Instance, work: u64, sets: &mut Sets) -> Result<(), Exhausted> {
        if let Some(known) = self.members.iter().position(|member| member.instance == instance) {
            return self.search(known, work);
        } else if instance.size() > LARGEST_SAMPLED {
            return Ok(());
        }
        let reachable = instance.components().iter().enumerate().map(|(at, component)| {
            let starts = sets.of(component.ty, instance.local_starts(at));
            sets.reachable_from(starts)
        });
        let member = SampledInstance {
            search: Some(Search::exploring(instance.clone(), self.symmetry, &self.budget)?),
            columns: vec![Vec::new(); instance.size()],
            reachable: reachable.collect(),
            markings: 0,
            bits: FxHashMap::default(),
            instance,
        };
        let at =
            self.members.partition_point(|known| known.instance.size() <= member.instance.size());
        self.members.insert(at, member);
        self.search(at, work)
    }

    fn search(&mut self, at: usize, work: u64) -> Result<(), Exhausted> {
        let others: usize = self.members.iter().map(SampledInstance::bytes).sum();
        let member = &mut self.members[at];
        let Some(search) = &mut member.search else { return Ok(()) };
        let searched = search.advance(work)?;
        let new = member.markings..search.markings() as usize;
        self.meter.hold(new.end, others + 4 * new.len() * member.columns.len())?;
        self.meter.tick(new.len() * member.columns.len() / 3)?;
        for (component, column) in member.columns.iter_mut().enumerate() {
            column.extend(new.clone().map(|marking| search.local(marking, component)));
            self.seen[member.reachable[component].ty.index()]
                .extend(column[new.start..].iter().copied());
        }
        member.markings = new.end;
        member.bits.clear();
        member.search.take_if(|_| !matches!(searched, Searched::Paused));
        Ok(())
    }

    /// The memory that testing cubes has added.
    pub fn bytes(&self) -> usize {
        self.members
            .iter()
            .map(|member| member.bits.len() * member.columns.len() * (member.markings / 8 + 40))
            .sum()
    }

    /// Whether the cube [fits](super::theory::Theory::fits) one of the instances, or with
    /// `complete` one that is searched to its end. In doubt the answer is no.
    pub fn has_shape(
        &self,
        cube: &Cube,
        complete: bool,
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        for member in self.members.iter().filter(|member| !complete || member.search.is_none()) {
            let bits = |set: Set, component: usize| {
                if sets.meets(set, member.reachable[component]) { &[1][..] } else { &[] }
            };
            if member.embeds(cube, 1, &bits, meter)? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether surely no marking is in the cube.
    pub fn lacks(
        &mut self,
        cube: &Cube,
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        for member in &mut self.members {
            if member.has(cube, sets, meter)? != Some(false) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The smallest instance that surely has a marking in the cube.
    pub fn reaching(
        &mut self,
        cube: &Cube,
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<Option<Instance>, Exhausted> {
        for member in &mut self.members {
            if member.has(cube, sets, meter)? == Some(true) {
                return Ok(Some(member.instance.clone()));
            }
        }
        Ok(None)
    }
}
