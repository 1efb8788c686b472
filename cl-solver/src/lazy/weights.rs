//! What a set of places has of one component, and the family's condition on it.

use cl_core::family::Family;
use cl_core::system::{ComponentType, InteractionType, StateId, StateSet, System};

use super::counts::bits;

/// How many times each state of one component counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Weights {
    once: StateSet,
    twice: StateSet,
}

impl Weights {
    pub fn of(&self, state: StateId) -> usize {
        usize::from(self.once.contains(state)) + usize::from(self.twice.contains(state))
    }

    /// Makes the state count once more.
    pub fn raise(&mut self, state: StateId) {
        if !self.once.insert(state) {
            self.twice.insert(state);
        }
    }

    /// Whether every internal step of the component meets the family's condition.
    pub fn allow_internal_steps(&self, family: Family, ty: &ComponentType) -> bool {
        ty.moves_on(None).all(|m| family.allows(self.of(m.from), self.of(m.to)))
    }
}

/// Whether every transition of an interaction meets the family's condition.
///
/// It adds up what the participants can take and give, and so never lists the transitions.
pub(super) fn allow_interaction<'a>(
    system: &System,
    family: Family,
    interaction: &InteractionType,
    participants: impl Iterator<Item = &'a Weights>,
) -> bool {
    let n = family.classes();
    let mut flows: u32 = 1;
    for (&(ty, port), weights) in interaction.ports.iter().zip(participants) {
        let before = std::mem::take(&mut flows);
        for m in system[ty].moves_on(Some(port)) {
            let (takes, gives) = (weights.of(m.from), weights.of(m.to));
            for flow in bits(before) {
                flows |= 1 << (family.class(flow / n + takes) * n + family.class(flow % n + gives));
            }
        }
    }
    bits(flows).all(|flow| family.allows(flow / n, flow % n))
}
