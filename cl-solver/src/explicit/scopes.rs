//! The components that a part of a wide interaction ranges over, as sorted lists.

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, InteractionTypeId, Part, Scope};

use crate::budget::{Exhausted, Meter};

/// The link, the first participant, and a type.
type Key = (InteractionTypeId, u32, ComponentTypeId);

#[derive(Debug, Default)]
pub(super) struct Scopes {
    of_type: Vec<Vec<u32>>,
    /// Each component that shares an atom with another, by key.
    keys: Vec<Key>,
    neighbours: Vec<u32>,
}

impl Scopes {
    /// For the interactions of these types.
    pub fn new(
        instance: &Instance,
        types: &[InteractionTypeId],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let system = instance.system();
        let parts = || types.iter().flat_map(|&ty| &system[ty].parts);
        if !types.iter().any(|&ty| system[ty].is_wide()) {
            return Ok(Self::default());
        }
        let mut of_type = vec![Vec::new(); system.component_types().len()];
        instance.components().iter().zip(0..).for_each(|(c, at)| of_type[c.ty.index()].push(at));
        let mut is_link = vec![false; system.interaction_types().len()];
        for part in parts() {
            if let Scope::Via(link) = part.scope {
                is_link[link.index()] = true;
            }
        }
        let links = instance.interactions().iter().filter(|atom| is_link[atom.ty.index()]);
        let count: usize = links.clone().map(|atom| atom.components.len().pow(2)).sum();
        meter.fits(2 * count * size_of::<(Key, u32)>())?;
        meter.tick(3 * count + of_type.len() + is_link.len() / 8)?;
        let mut pairs: Vec<(Key, u32)> = Vec::with_capacity(count);
        for atom in links {
            for &first in &atom.components {
                let key = |c: usize| (atom.ty, first as u32, instance.components()[c].ty);
                pairs.extend(atom.components.iter().map(|&c| (key(c), c as u32)));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        let (keys, neighbours) = pairs.into_iter().unzip();
        Ok(Self { of_type, keys, neighbours })
    }

    pub fn bytes(&self) -> usize {
        let typed: usize = self.of_type.iter().map(|all| 24 + 4 * all.capacity()).sum();
        typed + self.keys.len() * size_of::<(Key, u32)>()
    }

    /// Every component of the type, if some interaction is wide.
    pub fn of_type(&self, ty: ComponentTypeId) -> &[u32] {
        &self.of_type[ty.index()]
    }

    /// The components in the scope of a part that is not named. They may include `first`.
    #[inline]
    pub fn range(&self, part: &Part, first: u32) -> &[u32] {
        let all = self.of_type(part.ty);
        match part.scope {
            Scope::Everywhere => all,
            Scope::Before => &all[..all.partition_point(|&c| c < first)],
            Scope::After => &all[all.partition_point(|&c| c <= first)..],
            Scope::Via(link) => {
                let key = (link, first, part.ty);
                let start = self.keys.partition_point(|&other| other < key);
                &self.neighbours[start..self.keys.partition_point(|&other| other <= key)]
            }
        }
    }
}
