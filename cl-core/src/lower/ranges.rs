//! The components that a participant ranges over in one instance.

use super::transition::Among;
use crate::instance::{Instance, Interaction};
use crate::system::{ComponentTypeId, InteractionTypeId};

/// An interaction that some `via` names, an owner, and a type.
type Key = (InteractionTypeId, usize, ComponentTypeId);

/// An index of an instance that gives each range as a sorted list.
#[derive(Clone, Debug, Default)]
pub struct Ranges {
    of_type: Vec<Vec<usize>>,
    /// In increasing order, with one entry for each of `neighbours`.
    keys: Vec<Key>,
    neighbours: Vec<usize>,
}

impl Ranges {
    /// A bound on the memory that [`new`](Self::new) takes. Its work is about a tenth of that.
    pub fn most_bytes(instance: &Instance) -> usize {
        let pairs: usize = links(instance).map(|atom| atom.components.len().pow(2)).sum();
        let types = instance.system().component_types().len();
        2 * pairs * size_of::<(Key, usize)>() + 16 * instance.size() + 24 * types
    }

    /// Indexes the instance.
    pub fn new(instance: &Instance) -> Self {
        let components = instance.components();
        let mut of_type = vec![Vec::new(); instance.system().component_types().len()];
        for (at, component) in components.iter().enumerate() {
            of_type[component.ty.index()].push(at);
        }
        let mut pairs: Vec<(Key, usize)> = Vec::new();
        for atom in links(instance) {
            for &owner in &atom.components {
                let others = atom.components.iter();
                pairs.extend(others.map(|&other| ((atom.ty, owner, components[other].ty), other)));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        let (keys, neighbours) = pairs.into_iter().unzip();
        Self { of_type, keys, neighbours }
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        let typed: usize = self.of_type.iter().map(|all| 24 + 8 * all.capacity()).sum();
        typed + self.keys.len() * size_of::<(Key, usize)>()
    }

    /// Every component of the type, in increasing order.
    #[inline]
    pub fn of_type(&self, ty: ComponentTypeId) -> &[usize] {
        &self.of_type[ty.index()]
    }

    /// The range of a participant of this type, in increasing order. It may include the owner and
    /// the other singles, which a step passes over.
    ///
    /// `atom` has the components of the transition's atom, if there is one. The owner's own range
    /// does not depend on `owner`.
    #[inline]
    pub fn range<'a>(
        &'a self,
        ty: ComponentTypeId,
        among: Among,
        atom: &'a [usize],
        owner: usize,
    ) -> &'a [usize] {
        let all = self.of_type(ty);
        match among {
            Among::Atom(position) => &atom[position..=position],
            Among::All => all,
            Among::Before => &all[..all.partition_point(|&c| c < owner)],
            Among::After => &all[all.partition_point(|&c| c <= owner)..],
            Among::Neighbours(link) => {
                let key = (link, owner, ty);
                let start = self.keys.partition_point(|&other| other < key);
                &self.neighbours[start..self.keys.partition_point(|&other| other <= key)]
            }
        }
    }
}

/// The atoms of the interactions that some `via` names.
fn links(instance: &Instance) -> impl Iterator<Item = &Interaction> {
    let parts = instance.system().interaction_types().iter().flat_map(|ty| &ty.parts);
    let mut named: Vec<InteractionTypeId> = (parts.map(Among::of))
        .filter_map(|among| if let Among::Neighbours(link) = among { Some(link) } else { None })
        .collect();
    named.sort_unstable();
    let atoms = if named.is_empty() { &[] } else { instance.interactions() };
    atoms.iter().filter(move |atom| named.binary_search(&atom.ty).is_ok())
}
