//! Whether a design can rest: whether some marking that it may be in has no due step enabled.

mod search;

use cl_core::system::{LabelId, LocalId, LocalSet};
use cl_core::wording::count;

use self::search::{Outcome, search};
use super::action::Action;
use super::text;
use super::tracker::Tracker;
use crate::tuning::monitor::{LISTED, REST_WORK, SHOWN};

/// Why a design is not known to be at rest.
#[derive(Clone, Debug)]
pub struct CannotRest {
    /// Due actions. Each marking that the design may be in enables at least one of them. The list
    /// is empty if an internal step is owed, or if the search gave up.
    pub owed: Vec<Action>,
    /// Whether the search gave up.
    pub is_undecided: bool,
    /// The whole message.
    pub text: String,
}

/// Whether the design may be in a marking in which no due step is enabled.
pub fn at_rest(tracker: &Tracker) -> Result<(), CannotRest> {
    let guards: usize = tracker.participants.due_guards().iter().map(Vec::len).sum();
    let passes = 8 * guards.min(LISTED) * tracker.instance().size();
    at_rest_within(tracker, &mut (REST_WORK + passes))
}

/// The same, taking its work from `work_left`.
pub(super) fn at_rest_within(tracker: &Tracker, work_left: &mut usize) -> Result<(), CannotRest> {
    let instance = tracker.instance();
    let after = count(tracker.accepted(), "event");
    let head = format!("the design cannot rest after {after}");
    let sets = Vec::from_iter((0..instance.size()).map(|c| quiet_locals(tracker, c)));
    if let Some(busy) = sets.iter().position(LocalSet::is_empty) {
        let who = text::component_in(instance, busy, tracker.locals(busy));
        let text = format!("{head}\n  {who} owes an internal step, and another after each");
        return Err(CannotRest { owed: Vec::new(), is_undecided: false, text });
    }

    let (due, lead) = match search(tracker, sets.clone(), work_left) {
        Outcome::Rests => return Ok(()),
        Outcome::Each(due) => (due, ""),
        Outcome::OneOf(due) => (due, ": whichever local states it is in, one of these is due"),
        Outcome::GaveUp => {
            let text = format!(
                "it is not known whether the design can rest after {after}: the search reached its \
                 bound on work, since the events leave too many local states open"
            );
            return Err(CannotRest { owed: Vec::new(), is_undecided: true, text });
        }
    };
    let owed = Vec::from_iter(due.iter().take(LISTED).map(|due| due.action(tracker)));
    let mut lines = vec![format!("{head}{lead}")];
    lines.extend(owed.iter().take(SHOWN).map(|action| {
        let who = text::component_in(instance, action.owner(), &sets[action.owner()]);
        format!("{who} owes {}", text::action(instance.system(), action))
    }));
    lines.extend((owed.len() > SHOWN).then(|| "and more".to_owned()));
    Err(CannotRest { owed, is_undecided: false, text: lines.join("\n  ") })
}

/// The local states that a component may be in, and in which it owes no internal step.
pub(super) fn quiet_locals(tracker: &Tracker, component: usize) -> LocalSet {
    let behaviour = &tracker.instance().type_of(component).behaviour;
    let is_quiet = |&from: &LocalId| {
        let moves = behaviour.moves_from(LabelId::INTERNAL, from);
        moves.iter().all(|&m| behaviour.is_optional(LabelId::INTERNAL, m))
    };
    tracker.locals(component).iter().filter(is_quiet).collect()
}
