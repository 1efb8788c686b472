//! Classes of like components, whose local states are stored in increasing order.
//!
//! Two components are alike if they have one type and are in the same atoms with the same others.
//! Swapping them then maps steps to steps and bad markings to bad markings, unless something speaks
//! of order. They need not start alike, and no atom names two of a class.

use std::hash::BuildHasher;
use std::ops::Range;

use cl_core::instance::{Instance, Interaction};
use cl_core::system::LocalId;
use rustc_hash::FxBuildHasher;

use super::incidence::Incidence;
use super::layout::{Field, Layout};

/// A component's position in [`Symmetry::members`], and that of its class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    start: u32,
    end: u32,
    at: u32,
}

/// The default has no two components alike.
#[derive(Debug, Default)]
pub(super) struct Symmetry {
    /// The classes of two or more, each in increasing order.
    members: Vec<usize>,
    fields: Vec<Field>,
    classes: Vec<Range<usize>>,
    /// By component. One without a class has an empty range.
    of: Vec<Member>,
}

/// Space for [`Symmetry::sort_successor`].
#[derive(Debug, Default)]
pub(super) struct Scratch {
    changed: Vec<Member>,
    locals: Vec<LocalId>,
}

/// An atom as one of its components sees it.
fn seen_by(component: usize, atom: &Interaction) -> impl Iterator<Item = usize> {
    let others = atom.components.iter().map(move |&c| if c == component { usize::MAX } else { c });
    std::iter::once(atom.ty.index()).chain(others)
}

/// The classes of two or more. Hashes set most components apart, and the rest are compared in full.
fn classes(instance: &Instance) -> Vec<Vec<usize>> {
    let types = instance.components().iter().zip(0..);
    let mut hashes: Vec<(u64, usize)> = types.map(|(c, at)| (c.ty.index() as u64, at)).collect();
    for atom in instance.interactions() {
        for &c in &atom.components {
            let hash = seen_by(c, atom).fold(1, |hash, item| FxBuildHasher.hash_one((hash, item)));
            hashes[c].0 = hashes[c].0.wrapping_add(hash.wrapping_mul(hash >> 29 | 1));
        }
    }
    hashes.sort_unstable();
    let (mut classes, mut incidence) = (Vec::new(), None);
    for alike in hashes.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        let incidence = incidence.get_or_insert_with(|| Incidence::new(instance, |_| true));
        let wiring = |c: usize| {
            let atoms = incidence.of(c).iter().map(|&i| &instance.interactions()[i as usize]);
            let mut atoms: Vec<Vec<usize>> = atoms.map(|atom| seen_by(c, atom).collect()).collect();
            atoms.sort_unstable();
            (instance.components()[c].ty, atoms)
        };
        let first = wiring(alike[0].1);
        let class: Vec<usize> = alike.iter().map(|a| a.1).filter(|&c| wiring(c) == first).collect();
        classes.extend((class.len() > 1).then_some(class));
    }
    classes.sort_unstable();
    classes
}

impl Symmetry {
    pub fn new(instance: &Instance, layout: &Layout) -> Self {
        let mut this = Self::default();
        for class in classes(instance) {
            this.of.resize(instance.size(), Member::default());
            let (start, end) = (this.members.len(), this.members.len() + class.len());
            for (&c, at) in class.iter().zip(start as u32..) {
                this.of[c] = Member { start: start as u32, end: end as u32, at };
            }
            this.fields.extend(class.iter().map(|&c| layout.fields[c]));
            this.members.extend(class);
            this.classes.push(start..end);
        }
        this
    }

    pub fn is_trivial(&self) -> bool {
        self.members.is_empty()
    }

    /// The components that are like this one, itself among them. Empty if there is no other.
    pub fn class(&self, component: usize) -> &[usize] {
        self.of.get(component).map_or(&[], |m| &self.members[m.start as usize..m.end as usize])
    }

    /// The component before this one in its class, if a sorted marking has both in one local state.
    /// What this one can do, its twin can.
    #[inline]
    pub fn twin(&self, component: usize, marking: &[u64]) -> Option<usize> {
        let at = self.of.get(component).filter(|m| m.at > m.start)?.at as usize;
        let same = self.fields[at - 1].get(marking) == self.fields[at].get(marking);
        same.then(|| self.members[at - 1])
    }

    /// All components of its class that a sorted marking has in its local state, itself among them.
    pub fn twins<'a>(&'a self, component: &'a usize, marking: &[u64]) -> &'a [usize] {
        let Some(member) = self.of.get(*component).filter(|m| m.start < m.end) else {
            return std::slice::from_ref(component);
        };
        let class = member.start as usize..member.end as usize;
        let (local, fields) =
            (self.fields[member.at as usize].get(marking), &self.fields[class.clone()]);
        let first = fields.partition_point(|field| field.get(marking) < local);
        &self.members[class][first..fields.partition_point(|field| field.get(marking) <= local)]
    }

    /// Sorts any marking, and returns the cost.
    pub fn sort(&self, marking: &mut [u64], scratch: &mut Scratch) -> usize {
        let classes = self.classes.iter().map(|class| &self.fields[class.clone()]);
        classes.map(|fields| sort_class(fields, marking, &mut scratch.locals)).sum()
    }

    /// Sorts a marking that differs little from a sorted one, and returns the cost.
    pub fn sort_successor(
        &self,
        sorted: &[u64],
        marking: &mut [u64],
        layout: &Layout,
        scratch: &mut Scratch,
    ) -> usize {
        let Scratch { changed, locals } = scratch;
        changed.clear();
        layout.differences(sorted, marking, |c| {
            changed.extend(Some(self.of[c]).filter(|m| m.start < m.end))
        });
        changed.sort_unstable();
        let costs = changed.chunk_by(|a, b| a.start == b.start).map(|changed| {
            let Member { start, end, at } = changed[0];
            let fields = &self.fields[start as usize..end as usize];
            match changed.len() {
                1 => sift(fields, (at - start) as usize, marking),
                _ => sort_class(fields, marking, locals),
            }
        });
        8 + layout.width + costs.sum::<usize>()
    }

    /// Rearranges what is known of each component as sorting this marking rearranges the components.
    pub fn follow(&self, marking: &[u64], items: &mut [usize]) {
        for class in &self.classes {
            let members = self.members[class.clone()].iter().zip(&self.fields[class.clone()]);
            let mut sorted: Vec<_> =
                members.map(|(&c, field)| (field.get(marking), items[c])).collect();
            sorted.sort_unstable();
            self.members[class.clone()]
                .iter()
                .zip(sorted)
                .for_each(|(&c, (_, item))| items[c] = item);
        }
    }
}

fn sort_class(fields: &[Field], marking: &mut [u64], locals: &mut Vec<LocalId>) -> usize {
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
