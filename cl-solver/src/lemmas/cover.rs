//! Whether lemmas together exclude a cube.

use std::rc::Rc;

use super::cube::Cube;
use super::embedding::{Extent, embed};
use super::sets::Set;
use super::theory::{Stop, Theory};
use crate::tuning::lemmas::OPERATION;

/// Something that a lemma needs of a cube, and that holds in only a part of it.
#[derive(Clone, Copy)]
enum Split {
    In(usize, Set),
    Before(usize, usize),
    /// All other components of the set's type are in it.
    Rest(Set),
}

pub(super) enum Cover {
    /// By these lemmas, in increasing order. By none, if the cube fits no instance.
    Covered(Vec<usize>),
    /// This part fits some instance, and no lemma excludes any of it.
    Leaves(Cube),
}

impl Theory<'_> {
    /// Splits the cube until each part lies within a lemma or fits no instance, or until no lemma
    /// overlaps some part. `usable` are positions in `lemmas`.
    pub fn cover(&mut self, cube: &Cube, lemmas: &[Cube], usable: &[usize]) -> Result<Cover, Stop> {
        if let Some(lemma) = self.subsumer(cube, lemmas, usable)? {
            return Ok(Cover::Covered(vec![lemma]));
        }
        let extent = if self.splits_rests { Extent::PartOfRest } else { Extent::Part };
        let (mut used, all): (Vec<usize>, Rc<[usize]>) = (Vec::new(), usable.into());
        let mut parts: Vec<(Cube, Rc<[usize]>)> = vec![(cube.clone(), Rc::clone(&all))];
        while let Some((part, usable)) = parts.pop() {
            if !self.fits(&part)? {
                continue;
            }
            let mut overlaps: Vec<(usize, Vec<Split>)> = Vec::new();
            for &lemma in usable.iter() {
                let image = embed(&lemmas[lemma], &part, extent, &self.sets, &mut self.meter)?;
                overlaps
                    .extend(image.map(|image| (lemma, self.splits(&lemmas[lemma], &part, &image))));
            }
            let cost = |splits: &[Split]| (matches!(splits, [.., Split::Rest(_)]), splits.len());
            let Some((_, splits)) = overlaps.iter().min_by_key(|(_, splits)| cost(splits)) else {
                return Ok(Cover::Leaves(part));
            };
            let usable: Rc<[usize]> = match splits[0] {
                // This split adds a component, with which any lemma may overlap the cube again.
                Split::Rest(_) => Rc::clone(&all),
                _ => overlaps.iter().map(|&(lemma, _)| lemma).collect(),
            };
            for half in self.halves(part, splits[0])? {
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
    fn subsumer(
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
        Ok(embed(lemma, cube, Extent::Whole, &self.sets, &mut self.meter)?.is_some())
    }

    /// What the cube lacks for the lemma, with this embedding, to exclude all of it.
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
        let rests = lemma.rest.iter().copied();
        let rests =
            rests.filter(|&set| !self.sets.is_subset(cube.rest_of(set.ty, &self.sets), set));
        // The checker can follow a split on a rest only if nothing else is lacking, so that comes last.
        sets.map(|(component, set)| Split::In(component, set))
            .chain(order)
            .chain(rests.map(Split::Rest))
            .collect()
    }

    /// The part where the split holds, and then the other.
    fn halves(&mut self, mut inside: Cube, split: Split) -> Result<[Cube; 2], Stop> {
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
            Split::Rest(set) => {
                let rest = inside.rest_of(set.ty, &self.sets);
                inside.set_rest(self.sets.and(rest, set), &self.sets);
                outside.push(self.sets.without(rest, set))?;
            }
        }
        self.meter.charge(OPERATION * (20 + 2 * inside.len()));
        Ok([inside.sorted(), outside.sorted()])
    }
}
