//! Checks a ranking function.
//!
//! A limit comes back to each of its markings. So if none of its steps raises the function, none
//! lowers it either.

use std::collections::HashMap;

use super::model::Edge;
use super::state::{Chair, State};
use crate::liveness::certificate::{Quantity, Role, Seat};

/// Drops what would lower the function. `None` if a step may raise it.
pub(super) fn rank(state: &mut State, weights: &[(Role, Quantity, i64)]) -> Option<()> {
    let weights: HashMap<(Role, Quantity), i64> =
        weights.iter().map(|&(r, q, w)| ((r, q), w)).collect();
    let rise = |role: Role, edge: &Edge| -> Option<i128> {
        let weight = |quantity| i128::from(weights.get(&(role, quantity)).copied().unwrap_or(0));
        let moved =
            weight(Quantity::Count(edge.to.index())) - weight(Quantity::Count(edge.from.index()));
        edge.additions.iter().try_fold(moved, |rise, addition| {
            let by = match weight(Quantity::Sum(addition.field)) {
                0 => 0,
                weight @ 1.. => weight * i128::from(addition.most?),
                weight => weight * i128::from(addition.least?),
            };
            Some(rise + i128::from(i64::try_from(by).ok()?))
        })
    };
    let types = state.model.locals.len();
    let greatest = |chair: &Chair| -> Option<i128> {
        let rises = chair.edges.iter().map(|edge| rise(chair.role, edge));
        let most = rises.collect::<Option<Vec<i128>>>()?.into_iter().max();
        match chair.seat {
            // Any number of components may take these edges, or none.
            Seat::Crowd(role) if role < types => (most.unwrap_or(0) <= 0).then_some(0),
            _ if chair.idle.is_empty() => most,
            _ => Some(most.unwrap_or(0).max(0)),
        }
    };
    for step in &mut state.steps {
        let most: Vec<i128> = step.chairs.iter().map(greatest).collect::<Option<_>>()?;
        let total: i128 = most.iter().sum();
        if total > 0 {
            return None;
        }
        for (chair, own) in step.chairs.iter_mut().zip(most) {
            let (role, others) = (chair.role, total - own);
            chair.edges.retain(|edge| rise(role, edge).is_none_or(|rise| others + rise >= 0));
            if others < 0 {
                chair.idle = Default::default();
            }
        }
    }
    Some(())
}
