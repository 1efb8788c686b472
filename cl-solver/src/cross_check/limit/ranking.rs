//! Checks a ranking function.
//!
//! A limit comes back to each of its markings. So if none of its steps raises the function, none
//! lowers it either.

use std::collections::HashMap;

use super::model::Edge;
use super::state::{Slot, State};
use crate::liveness::certificate::{Quantity, Role, SlotName};

/// Drops what would lower the function. `None` if a step may raise it.
pub(super) fn rank(state: &mut State, weights: &[(Role, Quantity, i64)]) -> Option<()> {
    let weights: HashMap<(Role, Quantity), i64> =
        weights.iter().map(|&(r, q, w)| ((r, q), w)).collect();
    let rise = |role: Role, edge: &Edge| -> Option<i128> {
        let weight = |quantity| i128::from(weights.get(&(role, quantity)).copied().unwrap_or(0));
        let moved =
            weight(Quantity::Count(edge.to.index())) - weight(Quantity::Count(edge.from.index()));
        edge.changes.iter().try_fold(moved, |rise, change| {
            let by = match weight(Quantity::Sum(change.field)) {
                0 => 0,
                weight @ 1.. => weight * i128::from(change.most?),
                weight => weight * i128::from(change.least?),
            };
            Some(rise + i128::from(i64::try_from(by).ok()?))
        })
    };
    let types = state.model.locals.len();
    let greatest = |slot: &Slot| -> Option<i128> {
        let rises = slot.edges.iter().map(|edge| rise(slot.role, edge));
        let most = rises.collect::<Option<Vec<i128>>>()?.into_iter().max();
        match slot.name {
            // Any number of components may take these edges, or none.
            SlotName::Crowd(role) if role < types => (most.unwrap_or(0) <= 0).then_some(0),
            _ if slot.idle.is_empty() => most,
            _ => Some(most.unwrap_or(0).max(0)),
        }
    };
    for step in &mut state.steps {
        let most: Vec<i128> = step.slots.iter().map(greatest).collect::<Option<_>>()?;
        let total: i128 = most.iter().sum();
        if total > 0 {
            return None;
        }
        for (slot, own) in step.slots.iter_mut().zip(most) {
            let (role, others) = (slot.role, total - own);
            slot.edges.retain(|edge| rise(role, edge).is_none_or(|rise| others + rise >= 0));
            if others < 0 {
                slot.idle = Default::default();
            }
        }
    }
    Some(())
}
