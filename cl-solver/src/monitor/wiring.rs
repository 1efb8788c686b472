//! An instance, indexed so that an event costs only as much as it has participants.

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, InteractionTypeId, Part, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Debug)]
pub(super) struct Wiring {
    pub instance: Instance,
    /// The components of each type.
    of_type: Vec<Vec<usize>>,
    /// The arguments of the atoms of each interaction type.
    atoms: Vec<FxHashSet<Vec<usize>>>,
    /// For an interaction that some `via` names, a component and a type: the components of that
    /// type that share such an atom with it, in increasing order.
    neighbours: FxHashMap<(InteractionTypeId, usize, ComponentTypeId), Vec<usize>>,
}

impl Wiring {
    pub fn new(instance: Instance) -> Self {
        let (system, components) = (instance.system(), instance.components());
        let mut of_type = vec![Vec::new(); system.component_types().len()];
        for (at, component) in components.iter().enumerate() {
            of_type[component.ty.index()].push(at);
        }

        let parts = system.interaction_types().iter().flat_map(|ty| &ty.parts);
        let scopes: FxHashSet<Scope> = parts.map(|part| part.scope).collect();
        let mut atoms = vec![FxHashSet::default(); system.interaction_types().len()];
        let mut neighbours: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for atom in instance.interactions() {
            atoms[atom.ty.index()].insert(atom.components.clone());
            if scopes.contains(&Scope::Via(atom.ty)) {
                for &from in &atom.components {
                    for &to in &atom.components {
                        neighbours.entry((atom.ty, from, components[to].ty)).or_default().push(to);
                    }
                }
            }
        }
        for list in neighbours.values_mut() {
            list.sort_unstable();
            list.dedup();
        }
        Self { instance, of_type, atoms, neighbours }
    }

    pub fn has_atom(&self, ty: InteractionTypeId, named: &[usize]) -> bool {
        named.is_empty() || self.atoms[ty.index()].contains(named)
    }

    /// The components of a part's type in its scope, in increasing order. They may include the
    /// first participant.
    pub fn range(&self, part: &Part, first: usize) -> &[usize] {
        let all = &self.of_type[part.ty.index()];
        match part.scope {
            Scope::Everywhere => all,
            Scope::Before => &all[..all.partition_point(|&c| c < first)],
            Scope::After => &all[all.partition_point(|&c| c <= first)..],
            Scope::Via(link) => self.neighbours.get(&(link, first, part.ty)).map_or(&[], |n| n),
        }
    }
}
