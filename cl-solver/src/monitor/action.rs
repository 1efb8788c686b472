//! An event without its Rust type: what an observer sees of a step.

use cl_core::instance::{Instance, Step};
use cl_core::lower::slots;
use cl_core::system::{InteractionTypeId, LabelId, System};
use smallvec::SmallVec;

/// The component in each [slot](slots) of an interaction.
pub(super) type Components = SmallVec<[Option<usize>; 4]>;

/// An interaction, with the components that were chosen for it and its values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Action {
    /// The interaction's type.
    pub ty: InteractionTypeId,
    /// The component of each named, `any` and `any ready` part. Only the last kind may have none.
    pub components: Components,
    /// The interaction's values.
    pub values: SmallVec<[u16; 4]>,
}

impl Action {
    /// The action of a step. An internal step has none.
    pub fn of_step(instance: &Instance, step: &Step) -> Option<Self> {
        let ty = instance.interactions()[step.interaction?].ty;
        let declared = &instance.system()[ty];
        let taker = |part: usize| Some(step.shifts.iter().find(|s| s.part == part)?.component);
        Some(Self {
            ty,
            components: slots(declared).map(|slot| taker(slot.part)).collect(),
            values: SmallVec::from_slice(&declared.cases[step.case].values),
        })
    }

    /// The first participant.
    pub(super) fn owner(&self) -> usize {
        self.components[0].expect("the first participant takes part singly")
    }

    /// The values that the part at this position moves with.
    pub(super) fn values_of(&self, system: &System, part: usize) -> SmallVec<[u16; 4]> {
        system[self.ty].parts[part].values.iter().map(|&at| self.values[at]).collect()
    }

    /// The label that the part at this position moves on.
    pub(super) fn label(&self, system: &System, part: usize) -> LabelId {
        let written = &system[self.ty].parts[part];
        system[written.ty].behaviour.label(written.port, &self.values_of(system, part))
    }
}
