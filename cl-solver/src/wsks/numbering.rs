//! Numbers things from 0, in the order in which they are first seen.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Index;

use rustc_hash::FxHashMap;

/// Most automata are tiny. Up to this many items, a search is cheaper than a hash table.
const FEW: usize = 16;

pub(super) struct Numbering<T> {
    items: Vec<T>,
    /// Empty while there are few.
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    #[inline]
    pub fn number(&mut self, item: T) -> u32 {
        self.find(&item).unwrap_or_else(|| self.add(item))
    }

    #[inline]
    pub fn find<Q: Eq + Hash + ?Sized>(&self, item: &Q) -> Option<u32>
    where
        T: Borrow<Q>,
    {
        if self.items.len() > FEW {
            return self.numbers.get(item).copied();
        }
        self.items.iter().position(|known| known.borrow() == item).map(|number| number as u32)
    }

    fn add(&mut self, item: T) -> u32 {
        let number = self.items.len() as u32;
        if self.items.len() == FEW {
            self.numbers.reserve(3 * FEW);
            self.numbers.extend(self.items.iter().cloned().zip(0..));
        }
        if self.items.len() >= FEW {
            self.numbers.insert(item.clone(), number);
        }
        self.items.push(item);
        number
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { items: Vec::with_capacity(FEW), numbers: FxHashMap::default() }
    }
}

impl<T> Index<u32> for Numbering<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.items[number as usize]
    }
}
