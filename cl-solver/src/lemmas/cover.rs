//! Whether lemmas together exclude a cube.

use std::rc::Rc;

use super::cube::Cube;
use super::embedding::{Extent, embed};
use super::fuel::Stop;
use super::sets::Set;
use super::theory::Theory;

/// Something that a lemma needs of a cube, and that holds in only a part of it.
#[derive(Clone, Copy)]
enum Split {
    In(usize, Set),
    Before(usize, usize),
}

pub(super) enum Cover {
    /// By these lemmas, in increasing order. By none, if the cube fits no instance.
    Covered(Vec<usize>),
    /// This part fits some instance, and no lemma excludes any of it.
    Leaves(Cube),
}

impl Theory<'_> {
    /// `usable` are positions in `lemmas`.
    pub fn cover(&mut self, cube: &Cube, lemmas: &[Cube], usable: &[usize]) -> Result<Cover, Stop> {
        if let Some(lemma) = self.subsumer(cube, lemmas, usable)? {
            return Ok(Cover::Covered(vec![lemma]));
        }
        let mut used: Vec<usize> = Vec::new();
        let mut parts: Vec<(Cube, Rc<[usize]>)> = vec![(cube.clone(), usable.into())];
        while let Some((part, usable)) = parts.pop() {
            if !self.fits(&part)? {
                continue;
            }
            let mut overlaps: Vec<(usize, Vec<Split>)> = Vec::new();
            for &lemma in usable.iter() {
                let image = embed(&lemmas[lemma], &part, Extent::Part, &self.sets, &mut self.fuel)?;
                overlaps
                    .extend(image.map(|image| (lemma, self.splits(&lemmas[lemma], &part, &image))));
            }
            let Some((_, splits)) = overlaps.iter().min_by_key(|(_, splits)| splits.len()) else {
                return Ok(Cover::Leaves(part));
            };
            let usable: Rc<[usize]> = overlaps.iter().map(|&(lemma, _)| lemma).collect();
            for half in self.halves(part, splits[0]) {
                match self.subsumer(&half, lemmas, &usable)? {
                    Some(lemma) => used.push(lemma),
                    None => parts.push((half, Rc::clone(&usable))),
                }
            }
        }
        used.sort_unstable();
        used.dedup();
        Ok(Cover::Covered(used))
    }

    /// A lemma that excludes the whole cube. The latest are the likeliest.
    pub fn subsumer(
        &mut self,
        cube: &Cube,
        lemmas: &[Cube],
        usable: &[usize],
    ) -> Result<Option<usize>, Stop> {
        for &lemma in usable.iter().rev() {
            if self.subsumes(&lemmas[lemma], cube)? {
                return Ok(Some(lemma));
            }
        }
        Ok(None)
    }

    pub fn subsumes(&mut self, lemma: &Cube, cube: &Cube) -> Result<bool, Stop> {
        Ok(embed(lemma, cube, Extent::Whole, &self.sets, &mut self.fuel)?.is_some())
    }

    /// What the cube lacks for the lemma, laid in this way, to exclude all of it.
    fn splits(&self, lemma: &Cube, cube: &Cube, image: &[u8]) -> Vec<Split> {
        let wanted =
            |component: usize| match image.iter().position(|&c| usize::from(c) == component) {
                Some(at) => lemma.components[at],
                None => lemma.rest_of(cube.components[component].ty, &self.sets),
            };
        let sets = (0..cube.len()).map(|component| (component, wanted(component)));
        let sets =
            sets.filter(|&(component, set)| !self.sets.is_subset(cube.components[component], set));
        let order =
            lemma.steps_of_order().into_iter().map(|(a, b)| (image[a].into(), image[b].into()));
        let order = order.filter(|&(a, b)| !cube.is_before(a, b)).map(|(a, b)| Split::Before(a, b));
        sets.map(|(component, set)| Split::In(component, set)).chain(order).collect()
    }

    /// The part where the split holds, and then the other.
    fn halves(&mut self, mut inside: Cube, split: Split) -> [Cube; 2] {
        let mut outside = inside.clone();
        match split {
            Split::In(component, set) => {
                inside.components[component] = self.sets.and(inside.components[component], set);
                outside.components[component] =
                    self.sets.without(outside.components[component], set);
            }
            Split::Before(a, b) => {
                inside.put_before(a, b);
                outside.put_before(b, a);
            }
        }
        self.fuel.meter.charge(20 + 2 * inside.len());
        [inside.sorted(), outside.sorted()]
    }
}
