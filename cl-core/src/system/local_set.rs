//! Sets of local states of one component type.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use smallvec::SmallVec;

use super::ids::LocalId;

/// A set of local states of one component type.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalSet(
    /// The last word is not 0, so equal sets have equal words.
    SmallVec<[u64; 2]>,
);

impl LocalSet {
    /// The first `count` local states.
    pub fn below(count: usize) -> Self {
        let mut words: SmallVec<[u64; 2]> = smallvec::smallvec![u64::MAX; count / 64];
        words.push((1 << (count % 64)) - 1);
        Self::trimmed(words)
    }

    /// The set with this one local state.
    pub fn of(local: LocalId) -> Self {
        Self::from_iter([local])
    }

    fn trimmed(mut words: SmallVec<[u64; 2]>) -> Self {
        while words.last() == Some(&0) {
            words.pop();
        }
        Self(words)
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + if self.0.spilled() { 8 * self.0.capacity() } else { 0 }
    }

    /// Adds a local state, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, local: LocalId) -> bool {
        let (word, bit) = (local.index() / 64, 1 << (local.index() % 64));
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        let new = self.0[word] & bit == 0;
        self.0[word] |= bit;
        new
    }

    /// Whether the local state is in the set.
    #[inline]
    pub fn contains(&self, local: LocalId) -> bool {
        self.0.get(local.index() / 64).is_some_and(|word| word >> (local.index() % 64) & 1 == 1)
    }

    /// The number of local states.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there is none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the two have a local state in common.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    /// Whether the other set has every local state of this one.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    /// The local states, in increasing order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = LocalId> + Clone + '_ {
        let (words, mut next, mut bits) = (&self.0[..], 0, 0u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                bits = *words.get(next)?;
                next += 1;
            }
            let bit = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(LocalId::new((next - 1) * 64 + bit))
        })
    }

    /// The least local state.
    pub fn first(&self) -> Option<LocalId> {
        self.iter().next()
    }
}

impl FromIterator<LocalId> for LocalSet {
    fn from_iter<I: IntoIterator<Item = LocalId>>(locals: I) -> Self {
        let mut set = Self::default();
        set.extend(locals);
        set
    }
}

impl Extend<LocalId> for LocalSet {
    fn extend<I: IntoIterator<Item = LocalId>>(&mut self, locals: I) {
        for local in locals {
            self.insert(local);
        }
    }
}

impl BitOr for &LocalSet {
    type Output = LocalSet;

    fn bitor(self, other: Self) -> LocalSet {
        let (long, short) =
            if self.0.len() >= other.0.len() { (self, other) } else { (other, self) };
        let mut words = SmallVec::from_slice(&long.0);
        words.iter_mut().zip(&short.0).for_each(|(a, b)| *a |= b);
        LocalSet(words)
    }
}

impl BitAnd for &LocalSet {
    type Output = LocalSet;

    fn bitand(self, other: Self) -> LocalSet {
        LocalSet::trimmed(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }
}

impl Sub for &LocalSet {
    type Output = LocalSet;

    fn sub(self, other: Self) -> LocalSet {
        let mut words = SmallVec::from_slice(&self.0);
        words.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= !b);
        LocalSet::trimmed(words)
    }
}

impl fmt::Debug for LocalSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(LocalId::index)).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use cl_testkit::Rng;

    use super::{LocalId, LocalSet};

    #[test]
    fn it_behaves_as_a_set_of_numbers() {
        let mut rng = Rng::new(0);
        let ours =
            |set: &BTreeSet<usize>| LocalSet::from_iter(set.iter().map(|&n| LocalId::new(n)));
        for _ in 0..500 {
            let [a, b]: [BTreeSet<usize>; 2] = [(); 2].map(|()| {
                let bound = rng.pick(&[3, 64, 65, 300]);
                (0..rng.below(6)).map(|_| rng.below(bound)).collect()
            });
            let (x, y) = (ours(&a), ours(&b));
            assert_eq!([&x | &y, &x & &y, &x - &y], [&a | &b, &a & &b, &a - &b].map(|s| ours(&s)));
            assert_eq!((x.is_subset(&y), x.meets(&y)), (a.is_subset(&b), !a.is_disjoint(&b)));
            assert!(x.iter().map(LocalId::index).eq(a.iter().copied()));
        }
        for count in [0, 1, 63, 64, 65, 65_536] {
            assert_eq!(LocalSet::below(count), (0..count).map(LocalId::new).collect());
        }
    }
}
