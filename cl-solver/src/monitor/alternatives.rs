//! The actions that a design allows next, as many as a refusal can afford to look for.

use std::ops::ControlFlow;
use std::sync::Arc;

use cl_core::instance::Interaction;
use cl_core::system::{Case, Role};
use smallvec::SmallVec;

use super::action::{Action, chosen_parts};
use super::tracker::Tracker;
use super::wiring::Wiring;

/// The actions after which the search stops.
const ACTIONS: usize = 256;
/// The components that it may look at. Choices of participants can be exponentially many.
const WORK: usize = 1 << 20;

/// Actions that are possible now, and whether they are all.
pub(super) fn alternatives(tracker: &mut Tracker) -> (Vec<Action>, bool) {
    let wiring = Arc::clone(&tracker.wiring);
    let mut search = Search { tracker, wiring: &wiring, found: Vec::new(), work: 0 };
    let searched = wiring.instance.interactions().iter().try_for_each(|atom| {
        wiring.instance.system()[atom.ty].cases.iter().try_for_each(|case| {
            let values = SmallVec::from_slice(&case.values);
            let mut action = Action { ty: atom.ty, components: SmallVec::new(), values };
            search.extend(atom, case, &mut action)
        })
    });
    (search.found, searched.is_continue())
}

struct Search<'a> {
    tracker: &'a mut Tracker,
    wiring: &'a Wiring,
    found: Vec<Action>,
    work: usize,
}

impl Search<'_> {
    /// Tries each way to choose the components that the action still lacks.
    fn extend(&mut self, atom: &Interaction, case: &Case, action: &mut Action) -> ControlFlow<()> {
        let wiring = self.wiring;
        let ty = &wiring.instance.system()[atom.ty];
        let Some((at, part)) = chosen_parts(ty).nth(action.components.len()) else {
            self.work += if ty.is_wide() { wiring.instance.size() } else { ty.parts.len() };
            if self.tracker.attempt(action).is_ok() {
                self.found.push(action.clone());
            }
            return ControlFlow::Continue(());
        };
        let range = match part.role {
            Role::Named(position) => &atom.components[position..=position],
            _ => wiring.range(part, action.components.first().copied().flatten().unwrap_or(0)),
        };
        let nobody = (part.role == Role::AnyReady).then_some(None);
        for choice in range.iter().copied().map(Some).chain(nobody) {
            self.work += 1;
            if self.work > WORK || self.found.len() == ACTIONS {
                return ControlFlow::Break(());
            }
            if choice.is_none_or(|component| {
                !action.components.contains(&choice)
                    && self.tracker.may_move(component, case.labels[at])
            }) {
                action.components.push(choice);
                self.extend(atom, case, action)?;
                action.components.pop();
            }
        }
        ControlFlow::Continue(())
    }
}
