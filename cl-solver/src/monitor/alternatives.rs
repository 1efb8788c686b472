//! The actions that a design allows next, as many as the caller can afford to look for.

use std::ops::ControlFlow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::action::{Action, Components};
use super::tracker::Tracker;
use crate::tuning::monitor::ALTERNATIVES_WORK;

/// Up to `most` actions that are possible now, and whether the list is complete.
pub(super) fn alternatives(tracker: &mut Tracker, most: usize) -> (Vec<Action>, bool) {
    let participants = Arc::clone(&tracker.participants);
    let instance = &participants.instance;
    let (mut found, mut work) = (Vec::new(), 0);
    let searched = instance.interactions().iter().try_for_each(|atom| {
        let (ty, slots) = (&instance.system()[atom.ty], participants.slots(atom.ty));
        ty.cases.iter().try_for_each(|case| {
            participants.fill(slots, &atom.components, &mut Components::new(), &mut |chosen| {
                work += 1;
                if work > ALTERNATIVES_WORK || found.len() == most {
                    return ControlFlow::Break(());
                }
                // A choice is extended only if its latest component has a move for its part.
                let last = chosen.len() - 1;
                let label = case.labels[slots[last].part];
                let can_move = chosen[last].is_none_or(|c| tracker.may_move(c, label));
                if can_move && chosen.len() == slots.len() {
                    work += if ty.has_unnamed_parts() { instance.size() } else { slots.len() };
                    let values = SmallVec::from_slice(&case.values);
                    let action = Action { ty: atom.ty, components: chosen.clone(), values };
                    tracker.trim();
                    if tracker.attempt(&action).is_ok() {
                        found.push(action);
                    }
                }
                ControlFlow::Continue(can_move)
            })
        })
    });
    (found, searched.is_continue())
}
