//! The markings of a sample instance that have enough components in each set of a cube.
//!
//! Embedding k interchangeable components into n tries each choice of k. Counting takes k × n steps.

use cl_core::system::ComponentTypeId;
use smallvec::{SmallVec, smallvec};

use super::cube::Cube;
use super::sets::Set;

/// Whether [`narrow`] leaves only the markings that are in the cube.
pub(super) fn is_exact(cube: &Cube) -> bool {
    cube.linked() == 0
        && cube.components.windows(2).all(|two| two[0] == two[1] || two[0].ty != two[1].ty)
}

/// Components of a cube that have the same set.
struct Run<'b> {
    ty: ComponentTypeId,
    count: usize,
    /// For each component of the instance that has the type, the markings in which it is in the set.
    columns: Vec<&'b [u64]>,
}

/// Clears the markings of `row` that the counts rule out, and returns the cost.
///
/// `reachable` has a set for each component of the instance, and `bits` the markings in which a
/// component is in a set.
pub(super) fn narrow<'b>(
    row: &mut [u64],
    cube: &Cube,
    reachable: &[Set],
    bits: &impl Fn(Set, usize) -> &'b [u64],
) -> usize {
    let columns = |set: Set| -> Vec<&[u64]> {
        (0..reachable.len()).filter(|&c| reachable[c].ty == set.ty).map(|c| bits(set, c)).collect()
    };
    let mut runs: Vec<Run> = cube
        .components
        .chunk_by(|a, b| a == b)
        .map(|run| Run { ty: run[0].ty, count: run.len(), columns: columns(run[0]) })
        .collect();
    runs.sort_by_key(|run| run.count * run.columns.len());
    let word = |column: &[u64], at: usize| column.get(at).copied().unwrap_or(0);
    let mut cost = reachable.len() * (runs.len() + cube.rest.len());
    for Run { count, columns, .. } in &runs {
        for (at, markings) in row.iter_mut().enumerate().filter(|(_, markings)| **markings != 0) {
            *markings &= at_least(*count, columns.iter().map(|column| word(column, at)));
            cost += 1 + columns.len() * (2 + count) / 8;
        }
    }
    // A component outside the rest must be one of the cube's own, so there are only so many of them, and
    // each is in one of their sets.
    for &rest in &cube.rest {
        let (inside, own) = (columns(rest), || runs.iter().filter(|run| run.ty == rest.ty));
        let named: usize = own().map(|run| run.count).sum();
        for (at, markings) in row.iter_mut().enumerate().filter(|(_, markings)| **markings != 0) {
            *markings &= !at_least(named + 1, inside.iter().map(|column| !word(column, at)));
            for (component, column) in inside.iter().enumerate() {
                *markings &=
                    own().fold(word(column, at), |any, run| any | word(run.columns[component], at));
            }
            cost += 1 + inside.len() * (8 + named) / 8;
        }
    }
    cost
}

/// The bits that at least `count` of the words have.
fn at_least(count: usize, words: impl Iterator<Item = u64>) -> u64 {
    let mut levels: SmallVec<[u64; 16]> = smallvec![0; count + 1];
    levels[0] = u64::MAX;
    for word in words {
        (1..=count).rev().for_each(|level| levels[level] |= levels[level - 1] & word);
    }
    levels[count]
}

#[test]
fn each_bit_is_counted_on_its_own() {
    let mut rng = cl_testkit::Rng::new(0);
    for (count, length) in (0..20).flat_map(|count| (0..24).map(move |length| (count, length))) {
        let word = |_| (0..64).fold(0, |word, bit| word | u64::from(rng.chance(60)) << bit);
        let words: Vec<u64> = (0..length).map(word).collect();
        let found = at_least(count, words.iter().copied());
        for bit in 0..64 {
            let ones = words.iter().filter(|&word| word >> bit & 1 == 1).count();
            assert_eq!(found >> bit & 1 == 1, ones >= count, "{count} of {words:x?}");
        }
    }
}
