//! An event without its Rust type: what an observer sees of a step.

use cl_core::instance::{Instance, Step};
use cl_core::system::{InteractionType, InteractionTypeId, Part, Role};
use smallvec::SmallVec;

/// An interaction, with the components that were chosen for it and its values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Action {
    /// The interaction's type.
    pub ty: InteractionTypeId,
    /// The component of each named, `any` and `any ready` part. Only the last kind may have none.
    pub components: SmallVec<[Option<usize>; 4]>,
    /// The interaction's values.
    pub values: SmallVec<[u16; 4]>,
}

impl Action {
    /// What is seen of a step, which is nothing for an internal one.
    pub fn of_step(instance: &Instance, step: &Step) -> Option<Self> {
        let ty = instance.interactions()[step.interaction?].ty;
        let declared = &instance.system()[ty];
        let taker = |part: usize| Some(step.shifts.iter().find(|s| s.part == part)?.component);
        Some(Self {
            ty,
            components: chosen_parts(declared).map(|(at, _)| taker(at)).collect(),
            values: SmallVec::from_slice(&declared.cases[step.case].values),
        })
    }

    /// The values that one part moves with.
    pub(super) fn values_of(&self, part: &Part) -> SmallVec<[u16; 4]> {
        part.values.iter().map(|&at| self.values[at]).collect()
    }
}

/// The parts that an action has a component for, with their positions among all parts.
pub(super) fn chosen_parts(ty: &InteractionType) -> impl Iterator<Item = (usize, &Part)> {
    let parts = ty.parts.iter().enumerate();
    parts.filter(|(_, part)| !matches!(part.role, Role::All | Role::AllReady))
}
