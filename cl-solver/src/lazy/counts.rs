//! Sets of count pairs. A *pair* is how many tokens a set of places has within a subtree, in the
//! start and in the bad marking. A mutex refutes a whole instance with the pair (1, 0) or (1, 2),
//! for example.
//!
//! A *context* is the pair that the rest of the instance adds. All tables here are derived from the
//! family's definition.

use std::cell::Cell;

use cl_core::family::Family;

use super::bits::ones;

/// A set of pairs, as a bit for each pair that can still come to refute.
///
/// With a pair it holds every pair that refutes in no more contexts, so that inclusion between sets
/// orders them by what they refute.
pub(super) type Pairs = u32;

pub(super) struct Counts {
    pub family: Family,
    /// The bits that a [`Pairs`] needs.
    pub width: usize,
    /// The pairs that refute as they are.
    pub refuting: Pairs,
    /// The set that stands for one pair, by the classes of its two counts.
    singles: Vec<Pairs>,
    /// The set that stands for the sum of two pairs, by their bit positions.
    sums: Vec<Pairs>,
    /// A cache of [`sum`](Self::sum), by both operands, in which a filled entry has the bit
    /// [`KNOWN`]. It is empty if the width is more than [`NARROW`].
    known: Vec<Cell<u8>>,
}

/// The width of a mutex. Traps and siphons are narrower still, and those three make most sums.
const NARROW: usize = 6;
const KNOWN: u8 = 0x80;

impl Counts {
    pub fn new(family: Family) -> Self {
        let n = family.classes();
        let all = || (0..n).flat_map(|start| (0..n).map(move |bad| (start, bad)));
        // For each pair, the contexts in which it refutes.
        let contexts: Vec<u32> = all()
            .map(|(start, bad)| mask(all().map(|(s, b)| family.refutes(start + s, bad + b))))
            .collect();
        let useful: Vec<(usize, usize)> = all().filter(|(s, b)| contexts[s * n + b] != 0).collect();
        let weaker = |of: &u32| mask(useful.iter().map(|(s, b)| contexts[s * n + b] & !of == 0));
        let mut counts = Self {
            family,
            width: useful.len(),
            refuting: mask(useful.iter().map(|&(start, bad)| family.refutes(start, bad))),
            singles: contexts.iter().map(weaker).collect(),
            sums: Vec::new(),
            known: vec![
                Cell::new(0);
                if useful.len() <= NARROW { 1 << (2 * useful.len()) } else { 0 }
            ],
        };
        let sums = useful.iter().flat_map(|x| useful.iter().map(|y| (x.0 + y.0, x.1 + y.1)));
        counts.sums = sums.map(|(start, bad)| counts.single(start, bad)).collect();
        counts
    }

    pub fn single(&self, start: usize, bad: usize) -> Pairs {
        self.singles[self.family.class(start) * self.family.classes() + self.family.class(bad)]
    }

    /// Every sum of a pair from each.
    #[inline]
    pub fn sum(&self, left: Pairs, right: Pairs) -> Pairs {
        let Some(known) = self.known.get((left as usize) << self.width | right as usize) else {
            return self.add_each(left, right);
        };
        if known.get() == 0 {
            known.set(self.add_each(left, right) as u8 | KNOWN);
        }
        (known.get() & !KNOWN).into()
    }

    #[inline(never)]
    fn add_each(&self, left: Pairs, right: Pairs) -> Pairs {
        let mut sum = 0;
        for i in ones(left) {
            let row = &self.sums[i * self.width..];
            ones(right).for_each(|j| sum |= row[j]);
        }
        sum
    }
}

fn mask(flags: impl Iterator<Item = bool>) -> u32 {
    flags.enumerate().fold(0, |mask, (bit, flag)| mask | u32::from(flag) << bit)
}

#[cfg(test)]
mod tests {
    use super::{Counts, Family};

    #[test]
    fn a_sum_refutes_exactly_when_the_added_counts_do() {
        for &family in Family::ALL {
            let counts = Counts::new(family);
            for n in 0..3usize.pow(6) {
                let [a, b, c, d, e, f] = [0, 1, 2, 3, 4, 5].map(|i| n / 3usize.pow(i) % 3);
                let two = counts.sum(counts.single(a, b), counts.single(c, d));
                let three = counts.sum(two, counts.single(e, f));
                assert_eq!(three & counts.refuting != 0, family.refutes(a + c + e, b + d + f));
            }
        }
    }
}
