//! Cubes as the checker has them, and how one lies in another.

use std::collections::BTreeSet;

use cl_core::system::{ComponentTypeId, Condition, InteractionTypeId, LocalSet, Pattern, Var};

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

/// What a lemma needs, and holds in only a part of a cube.
pub(super) enum Lack<'a> {
    In(usize, &'a LocalSet),
    Before(usize, usize),
    /// All other components of the type are in the set.
    Rest(usize, &'a LocalSet),
}

impl Cube {
    /// Cubes that together are the pattern.
    pub fn union(
        pattern: &Pattern,
        reachable: &[LocalSet],
        meter: &mut Meter,
    ) -> Result<Vec<Self>, Exhausted> {
        let mut cube = Self { rest: reachable.to_vec(), ..Self::default() };
        pattern
            .rest
            .iter()
            .for_each(|all| cube.rest[all.ty.index()] = &all.locals & &reachable[all.ty.index()]);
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
                let at = |var: &Var| image[var.index()];
                cube.atoms.extend(
                    pattern
                        .interactions
                        .iter()
                        .map(|atom| (atom.ty, atom.args.iter().map(at).collect())),
                );
                for clause in pattern
                    .condition
                    .clauses()
                    .take_while(|_| cube.atoms.len() == pattern.interactions.len())
                {
                    meter.tick(20)?;
                    let mut part = cube.clone();
                    let holds = clause.into_iter().all(|literal| match literal {
                        Condition::In(var, set) => {
                            part.put_in(at(var), &part.components[at(var)].1 & set)
                        }
                        Condition::Before(a, b) => part.put_before(at(a), at(b)),
                        Condition::Same(a, b) => at(a) == at(b),
                        Condition::Distinct(a, b) => at(a) != at(b),
                        Condition::All(_) | Condition::Any(_) => {
                            unreachable!("a clause has only literals")
                        }
                    });
                    cubes.extend(
                        (holds && part.components.iter().all(|(_, set)| !set.is_empty()))
                            .then_some(part),
                    );
                }
            }
        }
        Ok(cubes)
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

    /// For each component, whether nothing tells it from the one before.
    pub fn twins(&self) -> Vec<bool> {
        let mut loose = vec![true; self.components.len()];
        let linked = self.atoms.iter().flat_map(|atom| atom.1.iter().copied());
        linked
            .chain(self.before.iter().flat_map(|&(a, b)| [a, b]))
            .for_each(|at| loose[at] = false);
        let is_twin = |at: usize| {
            at > 0 && loose[at - 1] && loose[at] && self.components[at - 1] == self.components[at]
        };
        (0..loose.len()).map(is_twin).collect()
    }

    /// The part where it holds, and the part where it does not.
    pub fn split(&self, lack: &Lack) -> [Self; 2] {
        let [mut yes, mut no] = [self.clone(), self.clone()];
        match *lack {
            Lack::In(at, set) => {
                yes.components[at].1 = &self.components[at].1 & set;
                no.components[at].1 = &self.components[at].1 - set;
            }
            Lack::Before(a, b) => _ = [yes.put_before(a, b), no.put_before(b, a)],
            Lack::Rest(ty, set) => {
                yes.rest[ty] = &self.rest[ty] & set;
                no.components.push((ComponentTypeId::new(ty), &self.rest[ty] - set));
            }
        }
        [yes, no]
    }

    /// Lays this lemma into the cube so that it has some of it, or with `whole` all of it, and
    /// gives what the cube lacks for all. `twins` are the cube's.
    pub fn lay(
        &self,
        cube: &Self,
        twins: &[bool],
        whole: bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Lack<'_>>>, Exhausted> {
        let fits = |set: &LocalSet, wanted: &LocalSet| {
            if whole { set.is_subset(wanted) } else { set.meets(wanted) }
        };
        let suits = |at: usize, to: usize| {
            self.components[at].0 == cube.components[to].0
                && fits(&cube.components[to].1, &self.components[at].1)
        };
        let (count, mut start) = (cube.components.len(), 0);
        meter.tick(4 + count)?;
        for run in self.components.chunk_by(|a, b| a == b) {
            if (0..count).filter(|&to| suits(start, to)).nth(run.len() - 1).is_none() {
                return Ok(None);
            }
            start += run.len();
        }
        let mut rests = (0..self.rest.len()).filter(|&ty| !cube.rest[ty].is_subset(&self.rest[ty]));
        let rest = rests.next().map(|ty| Lack::Rest(ty, &self.rest[ty]));
        if whole && rest.is_some() || rests.next().is_some() {
            return Ok(None);
        }
        // A backtracking search, in which twins on both sides are taken in increasing order.
        let (own_twins, mut used) = (self.twins(), vec![false; count]);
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
                        sets.map(|to| Lack::In(to, wanted(to)))
                            .chain(order.map(|(a, b)| Lack::Before(a, b)))
                            .chain(rest)
                            .collect(),
                    ));
                }
            } else if let Some(to) =
                (from..count).find(|&to| !used[to] && (!twins[to] || used[to - 1]) && suits(at, to))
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
                    from = if own_twins.get(at + 1) == Some(&true) { to + 1 } else { 0 };
                    continue;
                }
            }
            let Some(last) = image.pop() else { return Ok(None) };
            (used[last], from) = (false, last + 1);
        }
    }
}
