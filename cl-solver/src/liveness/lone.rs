//! Pins the one component of each type that seems to have no other.
//!
//! Two claims make that sound: one says that no instance lacks such a component, and the other that
//! none has a second.

use cl_core::system::ComponentTypeId;

use super::backend::Claims;
use super::certificate::{Argument, End, Rule, Subject};
use super::limit::Limit;
use crate::budget::{Exhausted, Meter};
use crate::tuning::liveness as tuning;

/// The types of a limit that seem to have exactly one component.
pub(super) struct LoneTypes(Vec<LoneType>);

struct LoneType {
    ty: ComponentTypeId,
    /// Whether the pattern has pinned its component already.
    is_pinned: bool,
}

impl LoneTypes {
    pub fn of(limit: &Limit, claims: &dyn Claims) -> Self {
        let types = (0..limit.graph.types.len()).map(ComponentTypeId::new);
        let is_pinned = |ty| limit.pinned().any(|role| limit.roles[role].ty == ty);
        let lone = types.filter(|&ty| claims.is_lone(ty)).take(tuning::LONE_TYPES);
        Self(lone.map(|ty| LoneType { ty, is_pinned: is_pinned(ty) }).collect())
    }

    /// The limit in which each of them is pinned, and has no rest.
    pub fn pinned<'g>(&self, limit: &Limit<'g>, meter: &mut Meter) -> Result<Limit<'g>, Exhausted> {
        let mut limit = limit.clone();
        for &LoneType { ty, is_pinned } in &self.0 {
            if !is_pinned {
                limit = limit.with_pinned(ty, meter)?;
            }
            limit.drop_rest(ty, meter)?;
        }
        Ok(limit)
    }

    /// Turns an argument against the [`pinned`](Self::pinned) limit into one against this limit.
    pub fn around(&self, limit: &Limit, mut argument: Argument) -> Argument {
        for &LoneType { ty, is_pinned } in self.0.iter().rev() {
            let all = &limit.graph[ty].locals;
            argument.rules.insert(0, Rule::Unreached(Subject::Member(ty.index()), all.clone()));
            if !is_pinned {
                argument = Argument { rules: vec![Rule::Pin(ty, argument)], end: End::Unreached };
            }
        }
        argument
    }
}
