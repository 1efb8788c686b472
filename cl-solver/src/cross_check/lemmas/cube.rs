//! Cubes as the checker has them, and how one lies in another.

use std::collections::BTreeSet;

use cl_core::system::{
    ComponentTypeId, Condition, InteractionAtom, InteractionTypeId, LocalSet, Pattern, Var,
};

use crate::budget::{Exhausted, Meter};

/// Distinct components, each in a set of local states, with facts about them, and all others in
/// `rest`. Every set lies within what its type's own moves reach.
#[derive(Clone, Debug, Default)]
pub(super) struct Cube {
    pub components: Vec<(ComponentTypeId, LocalSet)>,
    pub atoms: BTreeSet<(InteractionTypeId, Vec<usize>)>,
    /// Transitive.
    pub before: BTreeSet<(usize, usize)>,
    /// By type.
    pub rest: Vec<LocalSet>,
}

/// How much of a cube a lemma must have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overlap {
    Whole,
    Partial,
}

/// A fact that a lemma needs, and that holds in only a part of a cube.
pub(super) enum Missing<'a> {
    /// The component at this position is in the set.
    In(usize, &'a LocalSet),
    Before(usize, usize),
    /// All other components of the type are in the set.
    Rest(usize, &'a LocalSet),
}

impl Cube {
    /// Cubes that together are the pattern, leaving out what it counts.
    pub fn union(
        pattern: &Pattern,
        reachable: &[LocalSet],
        meter: &mut Meter,
    ) -> Result<Vec<Self>, Exhausted> {
        let mut cube = Self { rest: reachable.to_vec(), ..Self::default() };
        for all in &pattern.rest {
            cube.rest[all.ty.index()] = &all.locals & &reachable[all.ty.index()];
        }
        cube.components.extend(
            pattern.components.iter().map(|a| (a.ty, &a.locals & &reachable[a.ty.index()])),
        );
        // Each variable in turn gets a component: its atom's, or else any, or one from the rest.
        let (mut cubes, mut open) = (Vec::new(), vec![(cube, Vec::<usize>::new())]);
        while let Some((mut cube, mut image)) = open.pop() {
            meter.tick(20)?;
            meter.fits(1024 * cubes.len())?;
            let var = Var::new(image.len());
            if let Some(at) = pattern.components.iter().position(|atom| atom.var == var) {
                image.push(at);
                open.push((cube, image));
            } else if image.len() < pattern.variables.len() {
                open.extend(
                    cube.choices(pattern.type_of(var))
                        .map(|(cube, at)| (cube, [&image[..], &[at]].concat())),
                );
            } else {
                let on_image = |atom: &InteractionAtom| {
                    (atom.ty, atom.args.iter().map(|var| image[var.index()]).collect())
                };
                cube.atoms.extend(pattern.interactions.iter().map(on_image));
                // Distinct atoms of a pattern match distinct ones.
                if cube.atoms.len() < pattern.interactions.len() {
                    continue;
                }
                for clause in pattern.condition.clauses() {
                    meter.tick(20)?;
                    let mut part = cube.clone();
                    if clause.into_iter().all(|literal| part.assume(literal, &image))
                        && part.components.iter().all(|(_, set)| !set.is_empty())
                    {
                        cubes.push(part);
                    }
                }
            }
        }
        Ok(cubes)
    }

    /// Adds a literal, and says whether it can hold. `image` has the component of each variable.
    fn assume(&mut self, literal: &Condition, image: &[usize]) -> bool {
        let at = |var: &Var| image[var.index()];
        match literal {
            Condition::In(var, set) => self.put_in(at(var), &self.components[at(var)].1 & set),
            Condition::Before(a, b) => self.put_before(at(a), at(b)),
            Condition::Same(a, b) => at(a) == at(b),
            Condition::Distinct(a, b) => at(a) != at(b),
            Condition::All(_) | Condition::Any(_) => unreachable!("a clause has only literals"),
        }
    }

    /// Each way to point at a component of the type: one of the cube's, or a new one from its rest.
    pub fn choices(&self, ty: ComponentTypeId) -> impl Iterator<Item = (Self, usize)> {
        let known = (0..self.components.len()).filter(move |&at| self.components[at].0 == ty);
        let mut larger = self.clone();
        larger.components.push((ty, self.rest[ty.index()].clone()));
        let new = (!self.rest[ty.index()].is_empty()).then_some((larger, self.components.len()));
        known.map(|at| (self.clone(), at)).chain(new)
    }

    /// Gives a component this set, and says whether it can be in it.
    pub fn put_in(&mut self, at: usize, set: LocalSet) -> bool {
        self.components[at].1 = set;
        !self.components[at].1.is_empty()
    }

    /// Adds that `a` stands before `b`, and says whether it can.
    pub fn put_before(&mut self, a: usize, b: usize) -> bool {
        let up_to: Vec<usize> =
            self.before.iter().filter(|pair| pair.1 == a).map(|pair| pair.0).chain([a]).collect();
        let from: Vec<usize> =
            self.before.iter().filter(|pair| pair.0 == b).map(|pair| pair.1).chain([b]).collect();
        self.before.extend(up_to.iter().flat_map(|&x| from.iter().map(move |&y| (x, y))));
        !self.before.contains(&(a, a))
    }

    /// For each component, whether it is a *copy* of the one before: both have the same type and set,
    /// and no atom or order mentions either. Copies can be swapped, so searches take them in order.
    pub fn copies(&self) -> Vec<bool> {
        let mut loose = vec![true; self.components.len()];
        let linked = self.atoms.iter().flat_map(|atom| atom.1.iter().copied());
        linked
            .chain(self.before.iter().flat_map(|&(a, b)| [a, b]))
            .for_each(|at| loose[at] = false);
        let is_copy = |at: usize| {
            at > 0 && loose[at - 1] && loose[at] && self.components[at - 1] == self.components[at]
        };
        (0..loose.len()).map(is_copy).collect()
    }

    /// The part where it holds, and the part where it does not.
    pub fn split(&self, fact: &Missing) -> [Self; 2] {
        let [mut yes, mut no] = [self.clone(), self.clone()];
        match *fact {
            Missing::In(at, set) => {
                yes.components[at].1 = &self.components[at].1 & set;
                no.components[at].1 = &self.components[at].1 - set;
            }
            Missing::Before(a, b) => _ = [yes.put_before(a, b), no.put_before(b, a)],
            Missing::Rest(ty, set) => {
                yes.rest[ty] = &self.rest[ty] & set;
                no.components.push((ComponentTypeId::new(ty), &self.rest[ty] - set));
            }
        }
        [yes, no]
    }

    /// Maps the components of this lemma to distinct ones of the cube, so that the two overlap.
    /// Gives the facts that the cube would need besides, to lie within the lemma. `copies` are the
    /// cube's.
    pub fn embed_in(
        &self,
        cube: &Self,
        copies: &[bool],
        overlap: Overlap,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Missing<'_>>>, Exhausted> {
        let whole = overlap == Overlap::Whole;
        let fits = |set: &LocalSet, wanted: &LocalSet| {
            if whole { set.is_subset(wanted) } else { set.meets(wanted) }
        };
        let suits = |at: usize, to: usize| {
            self.components[at].0 == cube.components[to].0
                && fits(&cube.components[to].1, &self.components[at].1)
        };
        let (count, mut start) = (cube.components.len(), 0);
        meter.tick(4 + count)?;
        // A quick test first: each run of equal components needs as many that suit it.
        for run in self.components.chunk_by(|a, b| a == b) {
            if (0..count).filter(|&to| suits(start, to)).nth(run.len() - 1).is_none() {
                return Ok(None);
            }
            start += run.len();
        }
        let mut rests = (0..self.rest.len()).filter(|&ty| !cube.rest[ty].is_subset(&self.rest[ty]));
        let rest = rests.next().map(|ty| Missing::Rest(ty, &self.rest[ty]));
        if whole && rest.is_some() || rests.next().is_some() {
            return Ok(None);
        }
        // A backtracking search, in which copies on both sides are taken in increasing order.
        let (own_copies, mut used) = (self.copies(), vec![false; count]);
        let (mut image, mut from): (Vec<usize>, usize) = (Vec::new(), 0);
        loop {
            meter.tick(2 + self.atoms.len() + self.before.len())?;
            let at = image.len();
            if at == self.components.len() {
                let wanted = |to: usize| match image.iter().position(|&known| known == to) {
                    Some(at) => &self.components[at].1,
                    None => &self.rest[cube.components[to].0.index()],
                };
                if (0..count).all(|to| used[to] || fits(&cube.components[to].1, wanted(to))) {
                    let sets = (0..count)
                        .filter(|&to| !whole && !cube.components[to].1.is_subset(wanted(to)));
                    let order = self
                        .before
                        .iter()
                        .map(|&(a, b)| (image[a], image[b]))
                        .filter(|pair| !cube.before.contains(pair));
                    return Ok(Some(
                        sets.map(|to| Missing::In(to, wanted(to)))
                            .chain(order.map(|(a, b)| Missing::Before(a, b)))
                            .chain(rest)
                            .collect(),
                    ));
                }
            } else if let Some(to) = (from..count)
                .find(|&to| !used[to] && (!copies[to] || used[to - 1]) && suits(at, to))
            {
                image.push(to);
                used[to] = true;
                let mut atoms = self.atoms.iter().filter(|atom| atom.1.iter().max() == Some(&at));
                let mut order = self
                    .before
                    .iter()
                    .filter(|&&(a, b)| a.max(b) == at)
                    .map(|&(a, b)| (image[a], image[b]));
                if atoms.all(|(ty, args)| {
                    cube.atoms.contains(&(*ty, args.iter().map(|&arg| image[arg]).collect()))
                }) && order.all(|(a, b)| {
                    cube.before.contains(&(a, b)) || !whole && !cube.before.contains(&(b, a))
                }) {
                    from = if own_copies.get(at + 1) == Some(&true) { to + 1 } else { 0 };
                    continue;
                }
            }
            let Some(last) = image.pop() else { return Ok(None) };
            (used[last], from) = (false, last + 1);
        }
    }
}
