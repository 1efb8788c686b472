//! The reachable markings of a few small instances, against which guesses are tried.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, LocalSet};
use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::sets::{Digit, Set, Sets};
use super::table::Table;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::explicit::{Instances, Listed, Search, Searched};
use crate::tuning::lemmas::{LARGEST_SAMPLED, SAMPLED_OF_A_SIZE};

pub(super) struct Sample<'a> {
    /// Smallest first.
    tables: Vec<Table>,
    instances: Option<Instances<'a>>,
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
            tables: Vec::new(),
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
        self.tables.iter().map(|table| table.markings).sum()
    }

    /// The sizes of the instances that are searched to their end, in increasing order.
    pub fn complete(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.tables.iter().filter(|table| table.search.is_none()).map(|table| table.instance.size())
    }

    /// Searches on in the smallest instance that is not done, or else in the next of the family.
    /// Says whether there was any.
    pub fn grow(&mut self, work: u64, sets: &mut Sets) -> Result<bool, Exhausted> {
        if let Some(at) = self.tables.iter().position(|table| table.search.is_some()) {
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
        if let Some(known) = self.tables.iter().position(|table| table.instance == instance) {
            return self.search(known, work);
        } else if instance.size() > LARGEST_SAMPLED {
            return Ok(());
        }
        let reachable = instance.components().iter().enumerate().map(|(at, component)| {
            let starts = sets.of(component.ty, instance.local_starts(at));
            sets.reachable_from(starts)
        });
        let table = Table {
            search: Some(Search::exploring(instance.clone(), self.symmetry, &self.budget)?),
            columns: vec![Vec::new(); instance.size()],
            reachable: reachable.collect(),
            seen: vec![LocalSet::default(); self.seen.len()],
            markings: 0,
            bits: FxHashMap::default(),
            instance,
        };
        let at =
            self.tables.partition_point(|known| known.instance.size() <= table.instance.size());
        self.tables.insert(at, table);
        self.search(at, work)
    }

    fn search(&mut self, at: usize, work: u64) -> Result<(), Exhausted> {
        let others: usize = self.tables.iter().map(Table::bytes).sum();
        let table = &mut self.tables[at];
        let Some(search) = &mut table.search else { return Ok(()) };
        let searched = search.advance(work)?;
        let new = table.markings..search.markings() as usize;
        self.meter.hold(new.end, others + 4 * new.len() * table.columns.len())?;
        self.meter.tick(new.len() * table.columns.len() / 3)?;
        for (component, column) in table.columns.iter_mut().enumerate() {
            column.extend(new.clone().map(|marking| search.local(marking, component)));
            table.seen[table.reachable[component].ty.index()]
                .extend(column[new.start..].iter().copied());
        }
        self.seen.iter_mut().zip(&table.seen).for_each(|(all, own)| *all = &*all | own);
        table.markings = new.end;
        table.bits.clear();
        table.search.take_if(|_| !matches!(searched, Searched::Paused));
        Ok(())
    }

    /// Whether the digit takes a value in the largest instance that it takes in no smaller one.
    pub fn is_counter(&self, ty: ComponentTypeId, digit: Digit) -> bool {
        let largest = self.complete().next_back();
        let smaller = self.tables.iter().filter(|table| Some(table.instance.size()) < largest);
        let earlier =
            smaller.fold(LocalSet::default(), |all, table| &all | &table.seen[ty.index()]);
        !earlier.is_empty() && digit.values_in(&earlier) != digit.values_in(&self.seen[ty.index()])
    }

    /// Whether the set needs a value of a counter that only a larger instance may have.
    pub fn is_out_of_reach(&self, set: Set, sets: &Sets) -> bool {
        let seen = &self.seen[set.ty.index()];
        !set.is_empty()
            && !seen.meets(&sets[set])
            && Digit::all(&sets.system[set.ty]).any(|digit| {
                let (had, wanted) = (digit.values_in(seen), digit.values_in(&sets[set]));
                wanted.iter().all(|value| had.binary_search(value).is_err())
                    && self.is_counter(set.ty, digit)
            })
    }

    /// The memory that testing cubes has added.
    pub fn bytes(&self) -> usize {
        self.tables
            .iter()
            .map(|table| table.bits.len() * table.columns.len() * (table.markings / 8 + 40))
            .sum()
    }

    /// Whether the cube [fits](super::theory::Theory::fits) one of the instances, or with
    /// `complete` one that is searched to its end. In doubt it does not.
    pub fn has_shape(
        &self,
        cube: &Cube,
        complete: bool,
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        for table in self.tables.iter().filter(|table| !complete || table.search.is_none()) {
            let bits = |set: Set, component: usize| {
                if sets.meets(set, table.reachable[component]) { &[1][..] } else { &[] }
            };
            if table.lays(cube, 1, &bits, meter)? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether no marking is in the cube. In doubt one is.
    pub fn lacks(
        &mut self,
        cube: &Cube,
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        for table in &mut self.tables {
            if table.has(cube, sets, meter)? != Some(false) {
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
        for table in &mut self.tables {
            if table.has(cube, sets, meter)? == Some(true) {
                return Ok(Some(table.instance.clone()));
            }
        }
        Ok(None)
    }
}
