//! The letters of one component type, in the classes that no factor of the keys tells apart.
//!
//! A type with variables can have thousands of local states and only a few classes, so the factors
//! read one letter of each class.

use cl_core::system::LocalId;
use rustc_hash::FxHashMap;

use super::automaton::{Factor, Input, Numbers};
use super::letter::{Letter, Test};
use super::memo::Memo;
use crate::budget::{Exhausted, Meter};

pub(super) struct Alphabet {
    /// In the order of their local states.
    letters: Vec<Letter>,
    partition: Partition,
    /// For each class, the keys of such a component: a state of each factor so far.
    keys: Vec<Vec<Numbers>>,
    /// For each class, the numbers that those keys have in the product.
    numbers: Vec<Numbers>,
}

struct Partition {
    /// The class of each letter.
    classes: Vec<u32>,
    /// The position of the first letter of each class.
    firsts: Vec<usize>,
}

impl Alphabet {
    pub fn new(mut letters: Vec<Letter>) -> Self {
        letters.sort_by_key(|letter| letter.local);
        let partition = Partition::whole(letters.len());
        let keys = vec![vec![Numbers::new()]; partition.firsts.len()];
        Self { letters, partition, keys, numbers: Vec::new() }
    }

    pub fn letters(&self) -> &[Letter] {
        &self.letters
    }

    /// Extends each key by the states of one more factor, and returns the memory that the alphabet
    /// then takes.
    pub fn add(&mut self, factor: &mut dyn Factor, meter: &mut Meter) -> Result<usize, Exhausted> {
        let Some(first) = self.letters.first() else { return Ok(0) };
        let own = self.classes(factor.tests(first.ty), meter)?;
        let states =
            own.firsts.iter().map(|&at| factor.leaf(Input::Placed(self.letters[at]), meter));
        let states: Vec<Numbers> = states.collect::<Result<_, _>>()?;
        let before = self.partition.classes.clone();
        let keys_of = |at: usize| &self.keys[before[at] as usize];
        // A class without keys needs no more splitting.
        self.partition.split(|at| if keys_of(at).is_empty() { 0 } else { own.classes[at] });
        let extended = |&at: &usize| extended(keys_of(at), &states[own.classes[at] as usize]);
        self.keys = self.partition.firsts.iter().map(extended).collect();
        let cells: usize = self.keys.iter().flatten().map(|key| 16 + key.len()).sum();
        meter.tick(2 * self.letters.len() + cells / 4)?;
        Ok(64 * self.letters.len() + 4 * cells)
    }

    /// The classes of the letters that none of the tests tells apart.
    fn classes(&self, mut tests: Vec<Test>, meter: &mut Meter) -> Result<Partition, Exhausted> {
        tests.sort_unstable();
        tests.dedup();
        let mut partition = Partition::whole(self.letters.len());
        for tests in tests.chunks(32) {
            meter.tick(5 + self.letters.len() * (1 + tests.len() / 4))?;
            partition.split(|at| {
                tests.iter().fold(0, |bits, t| bits << 1 | u32::from(t.passes(self.letters[at])))
            });
        }
        Ok(partition)
    }

    pub fn number(&mut self, product: &mut Memo<u32>, meter: &mut Meter) -> Result<(), Exhausted> {
        self.numbers.clear();
        for keys in &self.keys {
            meter.tick(keys.iter().map(|key| 8 + key.len() / 4).sum())?;
            self.numbers
                .push(keys.iter().map(|key| product.number(key)).collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    /// The keys of a component in this local state, with any of its tags.
    pub fn keys(&self, local: LocalId) -> Numbers {
        let start = self.letters.partition_point(|letter| letter.local < local);
        let own = self.letters[start..].iter().take_while(|letter| letter.local == local);
        let classes = own.zip(&self.partition.classes[start..]);
        classes.flat_map(|(_, &class)| self.numbers[class as usize].iter().copied()).collect()
    }
}

/// Each of the keys, followed by each of the states.
pub(super) fn extended(keys: &[Numbers], states: &[u32]) -> Vec<Numbers> {
    let longer = |key: &Numbers, state: u32| key.iter().copied().chain([state]).collect();
    keys.iter().flat_map(|key| states.iter().map(move |&state| longer(key, state))).collect()
}

impl Partition {
    fn whole(count: usize) -> Self {
        Self { classes: vec![0; count], firsts: (0..count.min(1)).collect() }
    }

    /// Splits the classes by the colour that each position has.
    fn split(&mut self, colour: impl Fn(usize) -> u32) {
        let mut parts: FxHashMap<(u32, u32), u32> = FxHashMap::default();
        self.firsts.clear();
        for (position, class) in self.classes.iter_mut().enumerate() {
            *class = *parts.entry((*class, colour(position))).or_insert_with(|| {
                self.firsts.push(position);
                self.firsts.len() as u32 - 1
            });
        }
    }
}
