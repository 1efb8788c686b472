//! The markings that an instance may be in, after the events so far.
//!
//! They are always a product of one set of local states for each component, so the tracker keeps
//! those sets and loses nothing. The starts are such a product, and an internal step concerns one
//! component. An event names every choice that ties components together: who takes which part, and
//! with which values. What remains is a separate demand on each component.

use std::sync::Arc;

use cl_core::instance::Instance;
use cl_core::lower::{Participant, Transition};
use cl_core::system::{InteractionTypeId, LabelId, LocalSet};
use rustc_hash::FxHashMap;

use super::action::Action;
use super::participants::Participants;
use super::refusal::Obstacle;
use super::subsets::Subsets;
use crate::tuning::monitor::CACHE_BYTES;

/// Follows the events of one instance.
#[derive(Clone, Debug)]
pub struct Tracker {
    pub(super) participants: Arc<Participants>,
    /// By component type.
    subsets: Vec<Subsets>,
    /// The transitions of the actions so far, each as its roles.
    transitions: FxHashMap<TransitionKey, Vec<Role>>,
    /// The memory of `subsets` and `transitions`, roughly.
    pub(super) cached_bytes: usize,
    /// The number of each component's set. [`trim`](Self::trim) gives the sets other numbers.
    pub(super) sets: Vec<usize>,
    /// The components that the last attempt would give a new set, with that set.
    pub(super) changes: Vec<(usize, usize)>,
    pub(super) accepted: u64,
}

/// What decides the transition of an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct TransitionKey {
    ty: InteractionTypeId,
    case: usize,
    /// A bit for each slot, set if nobody fills it. An interaction has at most 64 parts.
    empty_slots: u64,
}

/// A participant of a transition.
#[derive(Clone, Debug)]
struct Role {
    participant: Participant,
    /// The slot of an action that names its component. A crowd has none.
    slot: Option<usize>,
}

impl Tracker {
    /// A tracker that has seen no event, so that the instance may be in any of its starts.
    pub fn new(instance: Instance) -> Self {
        let starts = (0..instance.size()).map(|c| instance.local_starts(c).clone()).collect();
        let participants = Participants::new(instance).into();
        let (subsets, transitions, cached_bytes, sets, changes, accepted) = Default::default();
        let mut tracker =
            Self { participants, subsets, transitions, cached_bytes, sets, changes, accepted };
        tracker.renumber(starts);
        tracker
    }

    /// Starts the subset construction afresh, with these local states for the components.
    fn renumber(&mut self, locals: Vec<LocalSet>) {
        let instance = &self.participants.instance;
        let types = instance.system().component_types();
        self.subsets = types.iter().map(|ty| Subsets::new(&ty.behaviour)).collect();
        let components = instance.components().iter().zip(locals);
        self.sets = components.map(|(c, set)| self.subsets[c.ty.index()].close(set)).collect();
        (self.transitions, self.cached_bytes) = Default::default();
    }

    /// Forgets what it has cached, if that has grown too large.
    #[inline]
    pub(super) fn trim(&mut self) {
        // One event may add a set for each component, so a large instance is allowed more.
        if self.cached_bytes > CACHE_BYTES + 256 * self.sets.len() {
            self.renumber(self.all_locals());
        }
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.participants.instance
    }

    /// How many actions were taken.
    pub fn accepted(&self) -> u64 {
        self.accepted
    }

    /// The local states that a component may be in.
    pub fn locals(&self, component: usize) -> &LocalSet {
        let ty = self.instance().components()[component].ty;
        self.subsets[ty.index()].locals(self.sets[component])
    }

    /// The [`locals`](Self::locals) of every component.
    pub(super) fn all_locals(&self) -> Vec<LocalSet> {
        (0..self.sets.len()).map(|component| self.locals(component).clone()).collect()
    }

    /// Whether a component may have a move with this label.
    pub(super) fn may_move(&self, component: usize, label: LabelId) -> bool {
        let behaviour = &self.instance().type_of(component).behaviour;
        self.locals(component).iter().any(|from| !behaviour.moves_from(label, from).is_empty())
    }

    /// Takes the action, or changes nothing.
    pub(super) fn take(&mut self, action: &Action) -> Result<(), Obstacle> {
        self.trim();
        self.attempt(action)?;
        self.changes.iter().for_each(|&(component, set)| self.sets[component] = set);
        self.accepted += 1;
        Ok(())
    }

    /// Whether the action is possible. If so, `changes` says what taking it would do.
    pub(super) fn attempt(&mut self, action: &Action) -> Result<(), Obstacle> {
        self.participants.check(action)?;
        let cases = &self.instance().system()[action.ty].cases;
        let Ok(case) = cases.binary_search_by(|case| case.values[..].cmp(&action.values)) else {
            return Err(self.without_case(action));
        };
        let Self { participants, subsets, transitions, cached_bytes, sets, changes, .. } = self;
        let empty_slots =
            action.components.iter().fold(0, |bits, c| bits << 1 | u64::from(c.is_none()));
        let key = TransitionKey { ty: action.ty, case, empty_slots };
        let roles = transitions.entry(key).or_insert_with(|| {
            let roles = roles(participants, action, case);
            *cached_bytes += 64 + size_of_val(&roles[..]);
            roles
        });

        changes.clear();
        for Role { participant: Participant { ty, among, table, part, .. }, slot } in &*roles {
            let subsets = &mut subsets[ty.index()];
            let mut require = |component: usize| {
                let set = sets[component];
                let after = subsets.after(set, table, cached_bytes);
                let after = after.ok_or(Obstacle::LocalState { component, part: *part })?;
                changes.extend((after != set).then_some((component, after)));
                Ok(())
            };
            if let Some(component) = slot.and_then(|at| action.components[at]) {
                require(component)?;
            } else {
                let crowd = participants.ranges.range(*ty, *among, &[], action.owner()).iter();
                let mut crowd = crowd.filter(|&&c| !action.components.contains(&Some(c)));
                crowd.try_for_each(|&component| require(component))?;
            }
        }
        Ok(())
    }

    /// The obstacle to an action whose values are no case of its interaction. That happens when the
    /// type of some single participant has no move with those values in any local state.
    #[cold]
    fn without_case(&self, action: &Action) -> Obstacle {
        let slots = self.participants.slots(action.ty).iter().zip(&action.components);
        let mut filled = slots.filter_map(|(slot, &component)| Some((component?, slot.part)));
        let system = self.instance().system();
        let stuck = filled.find(|&(c, part)| !self.may_move(c, action.label(system, part)));
        let (component, part) = stuck.unwrap_or((action.owner(), 0));
        Obstacle::LocalState { component, part }
    }
}

/// The participants of an action's transition, in the written order.
#[cold]
fn roles(participants: &Participants, action: &Action, case: usize) -> Vec<Role> {
    let slot = |part| participants.slots(action.ty).iter().position(|slot| slot.part == part);
    let picks = |part| slot(part).is_some_and(|at| action.components[at].is_some());
    let Transition { singles, crowds, .. } =
        Transition::of_case(participants.instance.system(), action.ty, case, picks);
    let singles =
        singles.into_iter().map(|participant| Role { slot: slot(participant.part), participant });
    let crowds = crowds.into_iter().map(|participant| Role { participant, slot: None });
    let mut roles = Vec::from_iter(singles.chain(crowds));
    roles.sort_by_key(|role| role.participant.part);
    roles
}

#[cfg(test)]
mod tests {
    use cl_core::grammar::Grammar;
    use cl_core::system::{InteractionTypeId, LocalId, System};
    use cl_testkit::Rng;
    use smallvec::smallvec;

    use super::{Action, CACHE_BYTES, Tracker};

    /// The component guesses when to start counting, so its sets spell out the last 30 events.
    #[test]
    fn a_log_of_ever_new_sets_keeps_the_cache_small_and_the_sets_right() {
        let system = System::parse(
            "component C {
                 var age: 0..=30 = 0;
                 on tick(may_start: bool) if age == 0;
                 on tick(may_start: bool) if age < 30 && (age > 0 || may_start) { age += 1 }
             }
             interaction Tick(any C.tick(may_start));
             prove p: C(_) never deadlock;",
        )
        .unwrap();
        let grammar = Grammar::of_check(&system, &system.checks()[0]).unwrap();
        let mut tracker = Tracker::new(grammar.smallest_instance().unwrap());
        let (mut rng, mut ages) = (Rng::new(0), 1u32);
        for _ in 0..2_000 {
            let may_start = rng.below(2) as u16;
            let (components, values) = (smallvec![Some(0)], smallvec![may_start]);
            tracker.take(&Action { ty: InteractionTypeId::new(0), components, values }).unwrap();
            ages = (ages & !1) << 1 | u32::from(may_start) << 1 | 1;
            let expected = (0..=30).filter(|age| ages >> age & 1 == 1).map(LocalId::new);
            assert_eq!(tracker.locals(0), &expected.collect());
            assert!(tracker.cached_bytes < 2 * CACHE_BYTES);
        }
    }
}
