//! The components and interactions of one instance.

use crate::system::{
    ComponentType, ComponentTypeId, InteractionTypeId, LocalId, LocalSet, StateId, StateSet, System,
};

/// The state of each component of an instance.
pub type Marking = Vec<StateId>;

/// A finite architecture, with the states that each component may start in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    system: System,
    components: Vec<Component>,
    local_starts: Vec<LocalSet>,
    interactions: Vec<Interaction>,
}

/// A component of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Component {
    /// Its type.
    pub ty: ComponentTypeId,
    /// The states that it may start in. There is at least one.
    pub starts: StateSet,
}

/// An interaction of an instance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Interaction {
    /// Its type.
    pub ty: InteractionTypeId,
    /// Its participants, as positions in [`Instance::components`].
    pub components: Vec<usize>,
}

impl Interaction {
    /// Whether its participants are distinct. If not, it never fires.
    pub fn can_fire(&self) -> bool {
        all_distinct(&self.components)
    }
}

#[doc(hidden)]
pub fn all_distinct<T: PartialEq>(items: &[T]) -> bool {
    items.iter().enumerate().all(|(i, item)| !items[..i].contains(item))
}

impl Instance {
    pub(crate) fn new(
        system: System,
        components: Vec<Component>,
        local_starts: Vec<LocalSet>,
        interactions: Vec<Interaction>,
    ) -> Self {
        Self { system, components, local_starts, interactions }
    }

    /// The same architecture in a system that differs only in the local states of its types, given
    /// the local state there that each one here stands for.
    #[doc(hidden)]
    pub fn carried_to(
        &self,
        system: &System,
        local: impl Fn(ComponentTypeId, LocalId) -> LocalId,
    ) -> Self {
        let starts = self.components.iter().zip(&self.local_starts);
        let starts = starts.map(|(c, all)| all.iter().map(|start| local(c.ty, start)).collect());
        Self::new(
            system.clone(),
            self.components.clone(),
            starts.collect(),
            self.interactions.clone(),
        )
    }

    /// The system whose types it uses.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The number of components.
    pub fn size(&self) -> usize {
        self.components.len()
    }

    /// The components.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The local states that the component at this position may start in. There is at least one.
    #[doc(hidden)]
    pub fn local_starts(&self, component: usize) -> &LocalSet {
        &self.local_starts[component]
    }

    /// The interactions.
    pub fn interactions(&self) -> &[Interaction] {
        &self.interactions
    }

    /// The type of the component at this position.
    pub fn type_of(&self, component: usize) -> &ComponentType {
        &self.system[self.components[component].ty]
    }

    /// The declared state of each component of a marking.
    #[doc(hidden)]
    pub fn states(&self, marking: &[LocalId]) -> Marking {
        marking.iter().enumerate().map(|(c, &local)| self.type_of(c).state_of(local)).collect()
    }
}
