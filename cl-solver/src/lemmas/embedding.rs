//! Embeds a lemma into a cube: finds a distinct component of the cube for each of the lemma's.

use smallvec::SmallVec;

use super::cube::{Cube, Mask, first_bits, members};
use super::sets::{Set, Sets};
use crate::budget::{Exhausted, Meter};
use crate::tuning::lemmas::OPERATION;

/// How much of the cube the lemma must exclude.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// All of it: the lemma subsumes the cube.
    Whole,
    /// A part, which splits on its sets and on its order can cut out.
    Part,
    /// A part that may need a split on the rest of one type too.
    PartOfRest,
}

/// For each component of the lemma, one of the cube.
pub(super) type Image = SmallVec<[u8; 16]>;

/// Both must be [sorted](Cube::sorted).
pub(super) fn embed(
    lemma: &Cube,
    cube: &Cube,
    extent: Extent,
    sets: &Sets,
    meter: &mut Meter,
) -> Result<Option<Image>, Exhausted> {
    if lemma.len() > cube.len() || lemma.atoms.len() > cube.atoms.len() {
        return meter.tick(OPERATION).map(|()| None);
    }
    let fitting = |wanted: Set| {
        let (mut mask, mut at): (Mask, usize) = (0, 0);
        while let Some(&set) = cube.components.get(at) {
            let fits = if extent == Extent::Whole {
                sets.is_subset(set, wanted)
            } else {
                sets.meets(set, wanted)
            };
            mask |= if fits { cube.run_from(at) } else { 0 };
            at = cube.end_of_run(at);
        }
        mask
    };
    let mut candidates: SmallVec<[Mask; 8]> = SmallVec::new();
    while let Some(&set) = lemma.components.get(candidates.len()) {
        let (mask, run) = (fitting(set), lemma.end_of_run(candidates.len()) - candidates.len());
        meter.tick(2 * OPERATION)?;
        if (mask.count_ones() as usize) < run {
            return Ok(None);
        }
        candidates.extend(std::iter::repeat_n(mask, run));
    }
    let (mut required, mut may_split): (Mask, bool) = (0, extent == Extent::PartOfRest);
    for &rest in &lemma.rest {
        if !sets.is_subset(cube.rest_of(rest.ty, sets), rest) && !std::mem::take(&mut may_split) {
            return Ok(None);
        }
        required |= members(first_bits(cube.len()) & !fitting(rest))
            .filter(|&c| cube.components[c].ty == rest.ty)
            .fold(0, |mask, c| mask | 1 << c);
    }
    let mut search = Search {
        lemma,
        cube,
        extent,
        candidates: &candidates,
        required,
        image: Image::new(),
        meter,
    };
    Ok(search.extend(0)?.then_some(search.image))
}

struct Search<'a> {
    lemma: &'a Cube,
    cube: &'a Cube,
    extent: Extent,
    candidates: &'a [Mask],
    /// The components that are not in the lemma's rest, and so must be in the image.
    required: Mask,
    image: Image,
    meter: &'a mut Meter,
}

impl Search<'_> {
    /// Completes the image, if that can be done. To skip symmetric attempts, a run of the lemma gets
    /// increasing components, and a run of the cube is used from its start.
    fn extend(&mut self, used: Mask) -> Result<bool, Exhausted> {
        let next = self.image.len();
        if (self.required & !used).count_ones() as usize > self.lemma.len() - next {
            return Ok(false);
        }
        let Some(&candidates) = self.candidates.get(next) else { return Ok(true) };
        let mut free = candidates & !used;
        if self.lemma.repeats >> next & 1 == 1 {
            free &= !first_bits(self.image[next - 1].into());
        }
        if (free.count_ones() as usize) < self.lemma.end_of_run(next) - next {
            return Ok(false);
        }
        for component in members(free & !self.cube.redundant(used)) {
            self.meter.tick(OPERATION * (1 + self.lemma.atoms.len()))?;
            self.image.push(component as u8);
            if self.keeps_facts(next) && self.extend(used | 1 << component)? {
                return Ok(true);
            }
            self.image.pop();
        }
        Ok(false)
    }

    /// Whether the cube has those facts of the lemma whose last component is this one.
    fn keeps_facts(&self, last: usize) -> bool {
        let image = |component: usize| usize::from(self.image[component]);
        let may_be_before = |a: usize, b: usize| match self.extent {
            _ if !self.lemma.is_before(a, b) => true,
            Extent::Whole => self.cube.is_before(image(a), image(b)),
            Extent::Part | Extent::PartOfRest => !self.cube.is_before(image(b), image(a)),
        };
        let mut complete = self.lemma.atoms.iter().filter(|atom| atom.mask() >> last == 1);
        (!self.lemma.has_order()
            || (0..last).all(|other| may_be_before(other, last) && may_be_before(last, other)))
            && complete.all(|atom| {
                let args = || atom.args.iter().map(|&arg| &self.image[usize::from(arg)]);
                self.cube
                    .atoms
                    .iter()
                    .any(|known| known.ty == atom.ty && known.args.iter().eq(args()))
            })
    }
}
