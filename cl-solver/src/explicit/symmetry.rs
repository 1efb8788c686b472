//! Symmetry reduction: the local states of interchangeable components are stored in increasing order.
//!
//! Two components are *symmetric* if they have one type and are in the same atoms with the same
//! others. Swapping them then maps steps to steps and bad markings to bad markings, unless something
//! speaks of order. They need not start alike. An *orbit* is a largest set of symmetric components,
//! and no atom names two of one. Those of an orbit that a marking has in one local state are *peers*.

use std::hash::BuildHasher;
use std::ops::Range;

use cl_core::instance::{Instance, Interaction};
use cl_core::system::LocalId;
use rustc_hash::FxBuildHasher;

use super::incidence::Incidence;
use super::layout::{Field, Layout};

/// A component is at position `at` of [`Symmetry::members`], and its orbit at `start..end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    start: u32,
    end: u32,
    at: u32,
}

/// In the default, no two components are symmetric.
#[derive(Clone, Debug, Default)]
pub(super) struct Symmetry {
    /// The orbits of two or more, each in increasing order.
    members: Vec<usize>,
    fields: Vec<Field>,
    orbits: Vec<Range<usize>>,
    /// By component. One without an orbit has an empty range.
    of: Vec<Member>,
}

/// Space for [`Symmetry::sort_successor`].
#[derive(Debug, Default)]
pub(super) struct Scratch {
    changed: Vec<Member>,
    locals: Vec<LocalId>,
    ranked: Vec<(LocalId, u32)>,
}

/// An atom as one of its components sees it.
fn seen_by(component: usize, atom: &Interaction) -> impl Iterator<Item = usize> {
    let others = atom.components.iter().map(move |&c| if c == component { usize::MAX } else { c });
    std::iter::once(atom.ty.index()).chain(others)
}

/// The orbits of two or more, and perhaps some of one. Hashes set most components apart, and the
/// rest are compared in full. If hashes collide, an orbit is missed, which only costs time.
fn orbits(instance: &Instance) -> Vec<Vec<usize>> {
    let types = instance.components().iter().zip(0..);
    let mut hashes: Vec<(u64, usize)> = types.map(|(c, at)| (c.ty.index() as u64, at)).collect();
    for atom in instance.interactions() {
        for &c in &atom.components {
            let hash = seen_by(c, atom).fold(1, |hash, item| FxBuildHasher.hash_one((hash, item)));
            hashes[c].0 = hashes[c].0.wrapping_add(hash.wrapping_mul(hash >> 29 | 1));
        }
    }
    hashes.sort_unstable();
    let (mut orbits, mut incidence) = (Vec::new(), None);
    for equal_hashes in
        hashes.chunk_by(|a, b| a.0 == b.0).filter(|equal_hashes| equal_hashes.len() > 1)
    {
        let incidence = incidence
            .get_or_insert_with(|| Incidence::new(instance, 0..instance.interactions().len()));
        let wiring = |c: usize| {
            let atoms = incidence.of(c).iter().map(|&i| &instance.interactions()[i as usize]);
            let mut atoms: Vec<Vec<usize>> = atoms.map(|atom| seen_by(c, atom).collect()).collect();
            atoms.sort_unstable();
            (instance.components()[c].ty, atoms)
        };
        let first = wiring(equal_hashes[0].1);
        orbits.push(equal_hashes.iter().map(|a| a.1).filter(|&c| wiring(c) == first).collect());
    }
    orbits.sort_unstable();
    orbits
}

impl Symmetry {
    pub fn new(instance: &Instance, layout: &Layout) -> Self {
        Self::of_orbits(orbits(instance), layout)
    }

    /// The symmetry that is left if one component may not be swapped.
    pub fn without(&self, component: usize, layout: &Layout) -> Self {
        let others = |orbit: &[usize]| orbit.iter().copied().filter(|&c| c != component).collect();
        Self::of_orbits(self.orbits().map(others).collect(), layout)
    }

    fn of_orbits(orbits: Vec<Vec<usize>>, layout: &Layout) -> Self {
        let mut this = Self::default();
        for orbit in orbits.into_iter().filter(|orbit| orbit.len() > 1) {
            this.of.resize(layout.fields.len(), Member::default());
            let (start, end) = (this.members.len(), this.members.len() + orbit.len());
            for (&c, at) in orbit.iter().zip(start as u32..) {
                this.of[c] = Member { start: start as u32, end: end as u32, at };
            }
            this.fields.extend(orbit.iter().map(|&c| layout.fields[c]));
            this.members.extend(orbit);
            this.orbits.push(start..end);
        }
        this
    }

    pub fn is_trivial(&self) -> bool {
        self.members.is_empty()
    }

    /// The components that are symmetric to another.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// The position of a component in [`members`](Self::members).
    #[inline]
    pub fn rank(&self, component: usize) -> Option<usize> {
        self.of.get(component).filter(|m| m.start < m.end).map(|m| m.at as usize)
    }

    /// The orbits of two or more.
    pub fn orbits(&self) -> impl Iterator<Item = &[usize]> {
        self.orbits.iter().map(|orbit| &self.members[orbit.clone()])
    }

    /// The components that are symmetric to this one, itself among them. Empty if there is no other.
    pub fn orbit(&self, component: usize) -> &[usize] {
        self.of.get(component).map_or(&[], |m| &self.members[m.start as usize..m.end as usize])
    }

    /// The component before this one in its orbit, if a sorted marking has both in one local state.
    /// What this one can do, that one can.
    #[inline]
    pub fn earlier_peer(&self, component: usize, marking: &[u64]) -> Option<usize> {
        let at = self.of.get(component).filter(|m| m.at > m.start)?.at as usize;
        let same = self.fields[at - 1].get(marking) == self.fields[at].get(marking);
        same.then(|| self.members[at - 1])
    }

    /// All components of its orbit that a sorted marking has in its local state, itself among them.
    pub fn peers<'a>(&'a self, component: &'a usize, marking: &[u64]) -> &'a [usize] {
        let Some(member) = self.of.get(*component).filter(|m| m.start < m.end) else {
            return std::slice::from_ref(component);
        };
        let orbit = member.start as usize..member.end as usize;
        let (local, fields) =
            (self.fields[member.at as usize].get(marking), &self.fields[orbit.clone()]);
        let first = fields.partition_point(|field| field.get(marking) < local);
        &self.members[orbit][first..fields.partition_point(|field| field.get(marking) <= local)]
    }

    /// Sorts any marking, and returns the cost.
    pub fn sort(&self, marking: &mut [u64], scratch: &mut Scratch) -> usize {
        let orbits = self.orbits.iter().map(|orbit| &self.fields[orbit.clone()]);
        orbits.map(|fields| sort_orbit(fields, marking, &mut scratch.locals)).sum()
    }

    /// Sorts a marking that differs little from a sorted one, and returns the cost.
    pub fn sort_successor(
        &self,
        sorted: &[u64],
        marking: &mut [u64],
        layout: &Layout,
        scratch: &mut Scratch,
    ) -> usize {
        let Scratch { changed, locals, .. } = scratch;
        changed.clear();
        layout.differences(sorted, marking, |c| {
            if self.of[c].start < self.of[c].end {
                changed.push(self.of[c]);
            }
        });
        changed.sort_unstable();
        let costs = changed.chunk_by(|a, b| a.start == b.start).map(|changed| {
            let Member { start, end, at } = changed[0];
            let fields = &self.fields[start as usize..end as usize];
            match changed.len() {
                1 => sift(fields, (at - start) as usize, marking),
                _ => sort_orbit(fields, marking, locals),
            }
        });
        8 + layout.width + costs.sum::<usize>()
    }

    /// Sorts any marking, and rearranges with it an item for each of the [`members`](Self::members).
    pub fn sort_with(&self, marking: &mut [u64], items: &mut [u32], scratch: &mut Scratch) {
        for orbit in &self.orbits {
            let (fields, items) = (&self.fields[orbit.clone()], &mut items[orbit.clone()]);
            let ranked = &mut scratch.ranked;
            ranked.clear();
            ranked.extend(fields.iter().map(|field| field.get(marking)).zip(items.iter().copied()));
            ranked.sort_unstable();
            for ((field, item), &(local, moved)) in fields.iter().zip(items).zip(&*ranked) {
                field.set(marking, local);
                *item = moved;
            }
        }
    }

    /// For two markings that differ by swaps of symmetric components, the component that has in
    /// `to` the local state of each component in `from`. It keeps its cycles short.
    pub fn permutation(&self, from: &[LocalId], to: &[LocalId]) -> Vec<usize> {
        let mut image: Vec<usize> = (0..from.len()).collect();
        for orbit in self.orbits() {
            let mut open = Vec::from_iter(orbit.iter().copied().filter(|&c| from[c] != to[c]));
            while let Some(first) = open.pop() {
                let mut last = first;
                while from[last] != to[first] {
                    let next = open.iter().position(|&c| to[c] == from[last]);
                    image[last] =
                        open.swap_remove(next.expect("an orbit has the same local states"));
                    last = image[last];
                }
                image[last] = first;
            }
        }
        image
    }
}

fn sort_orbit(fields: &[Field], marking: &mut [u64], locals: &mut Vec<LocalId>) -> usize {
    locals.clear();
    locals.extend(fields.iter().map(|field| field.get(marking)));
    locals.sort_unstable();
    fields.iter().zip(locals).for_each(|(field, local)| field.set(marking, *local));
    8 * fields.len()
}

/// Moves the one local state that is out of order, past a whole run of equal ones at a time.
fn sift(fields: &[Field], mut at: usize, marking: &mut [u64]) -> usize {
    let (local, mut runs) = (fields[at].get(marking), 1);
    while let Some(next) = fields.get(at + 1).map(|f| f.get(marking)).filter(|&next| next < local) {
        fields[at].set(marking, next);
        at += fields[at + 1..].partition_point(|field| field.get(marking) == next);
        runs += 1;
    }
    if runs == 1 {
        while let Some(last) = fields[..at].last().map(|f| f.get(marking)).filter(|&l| l > local) {
            fields[at].set(marking, last);
            at = fields[..at].partition_point(|field| field.get(marking) < last);
            runs += 1;
        }
    }
    fields[at].set(marking, local);
    12 * runs
}
