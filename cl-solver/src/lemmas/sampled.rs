//! The markings of one instance of the sample.
//!
//! For each component and set it keeps a bit for each marking, which says whether the component is in
//! the set there. Testing one embedding of a cube on all markings then takes a few ANDs.

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, LocalId};
use rustc_hash::FxHashMap;

use super::counting;
use super::cube::Cube;
use super::sets::{Set, Sets};
use crate::budget::{Exhausted, Meter};
use crate::explicit::Search;
use crate::tuning::lemmas::{COUNTED_ABOVE, MOST_TRIALS, OPERATION};

pub(super) struct SampledInstance {
    pub instance: Instance,
    /// `None` once it is searched to its end.
    pub search: Option<Search<'static>>,
    /// For each component, its local state in each marking.
    pub columns: Vec<Vec<LocalId>>,
    /// For each component, what its own moves reach.
    pub reachable: Vec<Set>,
    pub markings: usize,
    /// For a set, the bits of each component. Those of another type have none.
    pub bits: FxHashMap<Set, Vec<Vec<u64>>>,
}

impl SampledInstance {
    pub fn bytes(&self) -> usize {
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

    /// Whether some marking is in the cube. `None` if there are too many embeddings to try.
    pub fn has(
        &mut self,
        cube: &Cube,
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Exhausted> {
        if self.markings == 0 || !self.is_large_enough(cube) {
            return meter.tick(OPERATION).map(|()| Some(false));
        }
        for &set in cube.components.iter().chain(&cube.rest) {
            if !self.bits.contains_key(&set) {
                meter.tick(OPERATION * (10 + self.count(set.ty) * (4 + self.markings / 8)))?;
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
        let words = self.markings.div_ceil(64);
        self.embeds(cube, words, &|set, component| &self.bits[&set][component], meter)
    }

    /// Whether the cube has an embedding whose `bits` have a marking in common. Those come in so many
    /// `words` for a set and a component. `None` if there are too many embeddings to try.
    pub fn embeds<'b>(
        &self,
        cube: &Cube,
        words: usize,
        bits: &impl Fn(Set, usize) -> &'b [u64],
        meter: &mut Meter,
    ) -> Result<Option<bool>, Exhausted> {
        if !self.is_large_enough(cube) {
            return meter.tick(OPERATION).map(|()| Some(false));
        }
        let mut embedding = Embedding {
            sampled: self,
            cube,
            image: Vec::with_capacity(cube.len()),
            trials: 0,
            work: 8,
        };
        let mut rows: Vec<u64> = vec![u64::MAX; words * (cube.len() + 1)];
        if self.columns.len() > COUNTED_ABOVE {
            meter.tick(
                OPERATION * counting::narrow(&mut rows[..words], cube, &self.reachable, bits),
            )?;
            let is_left = rows[..words].iter().any(|&markings| markings != 0);
            if !is_left || counting::is_exact(cube) {
                return Ok(Some(is_left));
            }
        }
        let found = embedding.extend(&mut rows, words, bits);
        meter.tick(OPERATION * (embedding.work + embedding.trials * (1 + cube.atoms.len())))?;
        Ok((found || embedding.trials < MOST_TRIALS).then_some(found))
    }
}

/// A search for the components of an instance that a cube's components stand for.
struct Embedding<'a> {
    sampled: &'a SampledInstance,
    cube: &'a Cube,
    image: Vec<usize>,
    trials: usize,
    work: usize,
}

impl Embedding<'_> {
    /// Completes the image, if that can be done. The first row has the markings that agree with the
    /// image so far, and each deeper call works in the next row.
    fn extend<'b>(
        &mut self,
        rows: &mut [u64],
        words: usize,
        bits: &impl Fn(Set, usize) -> &'b [u64],
    ) -> bool {
        let (row, spare) = rows.split_at_mut(words);
        let (next, types) = (self.image.len(), &self.sampled.reachable);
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
        let from = if self.cube.repeats >> next & 1 == 1 { self.image[next - 1] + 1 } else { 0 };
        let to = (types.len() + next + 1).saturating_sub(self.cube.end_of_run(next));
        for component in (from..to).filter(|&c| types[c].ty == set.ty) {
            if self.trials >= MOST_TRIALS || self.image.contains(&component) {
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

    /// Whether the instance has those facts of the cube whose last component is this one.
    fn keeps_facts(&self, last: usize) -> bool {
        let (cube, image) = (self.cube, &self.image);
        let in_order = |a: usize, b: usize| !cube.is_before(a, b) || image[a] < image[b];
        let mut complete = cube.atoms.iter().filter(|atom| atom.mask() >> last == 1);
        (!cube.has_order() || (0..last).all(|other| in_order(other, last) && in_order(last, other)))
            && complete.all(|atom| {
                let args = || atom.args.iter().map(|&arg| &image[usize::from(arg)]);
                let mut known = self.sampled.instance.interactions().iter();
                known.any(|known| known.ty == atom.ty && known.components.iter().eq(args()))
            })
    }
}
