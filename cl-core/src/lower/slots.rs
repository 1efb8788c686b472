//! The parts of an interaction for which an event of the monitor names a component.
//!
//! They do not depend on the event's values, so they exist even for values that no transition has.

use super::transition::Among;
use crate::system::{ComponentTypeId, InteractionType, Role};

/// A part of an interaction for which an event names a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The position of the written part.
    pub part: usize,
    /// The component type.
    pub ty: ComponentTypeId,
    /// The components of that type that can fill it.
    pub among: Among,
    /// Whether it stays empty if nobody has a move, as an `any ready` does.
    pub may_be_empty: bool,
}

/// The slots of an interaction, in the written order. The first is the owner's.
pub fn slots(interaction: &InteractionType) -> impl Iterator<Item = Slot> + Clone {
    interaction.parts.iter().enumerate().filter_map(|(at, part)| {
        let may_be_empty = part.role == Role::AnyReady;
        let slot = Slot { part: at, ty: part.ty, among: Among::of(part), may_be_empty };
        (may_be_empty || part.role.is_single()).then_some(slot)
    })
}
