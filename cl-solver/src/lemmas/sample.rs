//! The reachable markings of a few small instances, against which guesses are tried.
//!
//! For each component and set there is one bit a marking, so a cube is a few ANDs for each way in
//! which it can lie in an instance.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet};
use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::fuel::{Fuel, Stop};
use super::sets::{Digit, Set, Sets};
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::explicit::{Instances, Listed, Search, Searched};

/// The instances of one size that are taken unasked.
const OF_A_SIZE: usize = 6;
/// Laying a cube into a larger instance would cost more than it tells.
const LARGEST: usize = 64;
/// The components that are tried for one cube in one instance.
const TRIALS: usize = 20_000;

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

/// The markings of one instance.
struct Table {
    instance: Instance,
    /// `None` once it is searched to its end.
    search: Option<Search<'static>>,
    /// For each component, its local state in each marking.
    columns: Vec<Vec<LocalId>>,
    /// For each component, what its own moves reach.
    reachable: Vec<Set>,
    /// By type, the local states that some marking has.
    seen: Vec<LocalSet>,
    markings: usize,
    /// For a set, the bits of each component. Those of another type have none.
    bits: FxHashMap<Set, Vec<Vec<u64>>>,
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

    pub fn work(&self) -> u64 {
        self.meter.work()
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
    pub fn grow(&mut self, fuel: u64, sets: &mut Sets) -> Result<bool, Exhausted> {
        if let Some(at) = self.tables.iter().position(|table| table.search.is_some()) {
            return self.search(at, fuel).map(|()| true);
        }
        let Some(instances) = &mut self.instances else { return Ok(false) };
        let before = instances.work();
        let listed = instances.next(fuel);
        self.meter.charge((instances.work() - before) as usize);
        match listed {
            Ok(Listed::Paused) => {}
            Ok(Listed::Size(..=LARGEST)) => (self.sizes, self.listed_of_size) = (self.sizes + 1, 0),
            Ok(Listed::Instance(instance)) => {
                self.listed_of_size += 1;
                if self.listed_of_size == OF_A_SIZE {
                    instances.skip_below(instance.size() + 1);
                }
                self.add(instance, fuel, sets)?;
            }
            Ok(Listed::Size(_) | Listed::End) | Err(_) => self.instances = None,
        }
        Ok(true)
    }

    /// Searches this instance, or goes on with it.
    pub fn add(&mut self, instance: Instance, fuel: u64, sets: &mut Sets) -> Result<(), Exhausted> {
        if let Some(known) = self.tables.iter().position(|table| table.instance == instance) {
            return self.search(known, fuel);
        } else if instance.size() > LARGEST {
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
        self.meter.charge(table.search.as_ref().map_or(0, Search::work) as usize);
        self.tables.insert(at, table);
        self.search(at, fuel)
    }

    fn search(&mut self, at: usize, fuel: u64) -> Result<(), Exhausted> {
        let others: usize = self.tables.iter().map(Table::bytes).sum();
        let table = &mut self.tables[at];
        let Some(search) = &mut table.search else { return Ok(()) };
        let before = search.work();
        let searched = search.advance(fuel)?;
        let new = table.markings..search.markings() as usize;
        self.meter.hold(new.end, others + 4 * new.len() * table.columns.len())?;
        self.meter.tick((search.work() - before) as usize + new.len() * table.columns.len() / 3)?;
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

    /// Whether the set needs a value that only a larger instance may have: none here has it, and the
    /// largest has one that the smaller ones lack. A counter is like that.
    pub fn is_out_of_reach(&self, set: Set, sets: &Sets) -> bool {
        let (seen, largest) = (&self.seen[set.ty.index()], self.complete().next_back());
        !set.is_empty()
            && !seen.meets(&sets[set])
            && Digit::all(&sets.system[set.ty]).any(|digit| {
                let smaller =
                    self.tables.iter().filter(|table| Some(table.instance.size()) < largest);
                let earlier = smaller
                    .fold(LocalSet::default(), |all, table| &all | &table.seen[set.ty.index()]);
                let (had, wanted) = (digit.values_in(seen), digit.values_in(&sets[set]));
                !earlier.is_empty()
                    && wanted.iter().all(|value| had.binary_search(value).is_err())
                    && digit.values_in(&earlier) != had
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
        fuel: &mut Fuel,
    ) -> Result<bool, Stop> {
        for table in self.tables.iter().filter(|table| !complete || table.search.is_none()) {
            let bits = |set: Set, component: usize| {
                if sets.meets(set, table.reachable[component]) { &[1][..] } else { &[] }
            };
            if table.lays(cube, 1, &bits, fuel)? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether no marking is in the cube. In doubt one is.
    pub fn lacks(&mut self, cube: &Cube, sets: &Sets, fuel: &mut Fuel) -> Result<bool, Stop> {
        for table in &mut self.tables {
            if table.has(cube, sets, fuel)? != Some(false) {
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
        fuel: &mut Fuel,
    ) -> Result<Option<Instance>, Stop> {
        for table in &mut self.tables {
            if table.has(cube, sets, fuel)? == Some(true) {
                return Ok(Some(table.instance.clone()));
            }
        }
        Ok(None)
    }
}

impl Table {
    fn bytes(&self) -> usize {
        4 * self.markings * self.columns.len()
    }

    fn count(&self, ty: ComponentTypeId) -> usize {
        self.reachable.iter().filter(|set| set.ty == ty).count()
    }

    fn is_large_enough(&self, cube: &Cube) -> bool {
        let wanted =
            |ty: ComponentTypeId| cube.components.iter().filter(|set| set.ty == ty).count();
        cube.len() <= self.columns.len()
            && cube.components.iter().all(|set| wanted(set.ty) <= self.count(set.ty))
    }

    /// Whether some marking is in the cube, unless there are too many ways to try.
    fn has(&mut self, cube: &Cube, sets: &Sets, fuel: &mut Fuel) -> Result<Option<bool>, Stop> {
        if self.markings == 0 || !self.is_large_enough(cube) {
            return fuel.tick(1).map(|()| Some(false));
        }
        for &set in cube.components.iter().chain(&cube.rest) {
            if !self.bits.contains_key(&set) {
                fuel.tick(10 + self.count(set.ty) * (4 + self.markings / 8))?;
                let locals = &sets[set];
                let word = |chunk: &[LocalId]| {
                    chunk
                        .iter()
                        .rfold(0, |word, &local| word << 1 | u64::from(locals.contains(local)))
                };
                let columns = self.columns.iter().zip(&self.reachable);
                let bits = columns.map(|(column, of)| {
                    if of.ty == set.ty { column.chunks(64).map(word).collect() } else { Vec::new() }
                });
                self.bits.insert(set, bits.collect());
            }
        }
        self.lays(
            cube,
            self.markings.div_ceil(64),
            &|set, component| &self.bits[&set][component],
            fuel,
        )
    }

    fn lays<'b>(
        &self,
        cube: &Cube,
        words: usize,
        bits: &impl Fn(Set, usize) -> &'b [u64],
        fuel: &mut Fuel,
    ) -> Result<Option<bool>, Stop> {
        if !self.is_large_enough(cube) {
            return fuel.tick(1).map(|()| Some(false));
        }
        let mut laying =
            Laying { table: self, cube, image: Vec::with_capacity(cube.len()), trials: 0, work: 8 };
        let mut rows: Vec<u64> = vec![u64::MAX; words * (cube.len() + 1)];
        let found = laying.extend(&mut rows, words, bits);
        fuel.tick(laying.work + laying.trials * (1 + cube.atoms.len()))?;
        Ok((found || laying.trials < TRIALS).then_some(found))
    }
}

/// A search for the components of an instance that a cube's components stand for.
struct Laying<'a> {
    table: &'a Table,
    cube: &'a Cube,
    image: Vec<usize>,
    trials: usize,
    work: usize,
}

impl Laying<'_> {
    /// The first row has the markings that agree with the image so far. The others are spare.
    fn extend<'b>(
        &mut self,
        rows: &mut [u64],
        words: usize,
        bits: &impl Fn(Set, usize) -> &'b [u64],
    ) -> bool {
        let (row, spare) = rows.split_at_mut(words);
        let (next, types) = (self.image.len(), &self.table.reachable);
        let Some(&set) = self.cube.components.get(next) else {
            return self.cube.rest.iter().all(|&rest| {
                let mut others =
                    (0..types.len()).filter(|c| types[*c].ty == rest.ty && !self.image.contains(c));
                others.all(|other| {
                    self.work += 1 + words / 16;
                    row.iter_mut().zip(bits(rest, other)).fold(0, |any, (word, bits)| {
                        *word &= bits;
                        any | *word
                    }) != 0
                })
            });
        };
        let from = if self.cube.twins >> next & 1 == 1 { self.image[next - 1] + 1 } else { 0 };
        let to = (types.len() + next + 1).saturating_sub(self.cube.end_of_run(next));
        for component in (from..to).filter(|&c| types[c].ty == set.ty) {
            if self.trials >= TRIALS || self.image.contains(&component) {
                continue;
            }
            self.trials += 1;
            self.image.push(component);
            if self.keeps_facts(next) {
                self.work += words / 16;
                let any = spare.iter_mut().zip(&*row).zip(bits(set, component)).fold(
                    0,
                    |any, ((out, word), bits)| {
                        *out = word & bits;
                        any | *out
                    },
                );
                if any != 0 && self.extend(spare, words, bits) {
                    return true;
                }
            }
            self.image.pop();
        }
        false
    }

    /// Whether the instance has the facts that are complete with this component of the cube.
    fn keeps_facts(&self, last: usize) -> bool {
        let (cube, image) = (self.cube, &self.image);
        let in_order = |a: usize, b: usize| !cube.is_before(a, b) || image[a] < image[b];
        let mut complete = cube.atoms.iter().filter(|atom| atom.mask() >> last == 1);
        (!cube.has_order() || (0..last).all(|other| in_order(other, last) && in_order(last, other)))
            && complete.all(|atom| {
                let args = || atom.args.iter().map(|&arg| &image[usize::from(arg)]);
                let mut known = self.table.instance.interactions().iter();
                known.any(|known| known.ty == atom.ty && known.components.iter().eq(args()))
            })
    }
}
