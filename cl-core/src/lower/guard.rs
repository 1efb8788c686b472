//! Guards: when a transition has an enabled step of some kind, as tests on its participants.
//!
//! A guard says nothing of where anybody goes. It leaves out the parts that were written `ready`,
//! since they block nothing, so an interaction has as many guards as it has cases.

use smallvec::SmallVec;

use super::goal::{Disabled, Steps};
use super::transition::{Among, Origin, Participant, Transition};
use crate::system::{ComponentTypeId, InteractionTypeId, LocalSet, System};

/// It holds if distinct components pass the tests of `singles`, and every other component in the
/// range of one of `crowds` passes that test.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    /// What it was lowered from.
    pub origin: Origin,
    /// As in a [`Transition`].
    pub atom: Option<InteractionTypeId>,
    /// The first is the owner, from which all ranges are seen.
    pub singles: SmallVec<[Test; 2]>,
    /// No component is in the range of two.
    pub crowds: Vec<Test>,
    /// The position in `singles` of the component whose steps these are.
    pub subject: usize,
}

/// What a guard asks of one participant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// The component type.
    pub ty: ComponentTypeId,
    /// The components that can take part.
    pub among: Among,
    /// The local states that pass. There may be none.
    pub locals: LocalSet,
}

impl Test {
    fn of(participant: &Participant, locals: LocalSet) -> Self {
        Self { ty: participant.ty, among: participant.among, locals }
    }
}

impl Guard {
    /// The guard of all steps of an origin, or of its due ones. Its subject is the owner.
    pub fn enabled(system: &System, origin: Origin, only_due: bool) -> Self {
        Self::of(&origin.fullest(system), only_due)
    }

    fn of(transition: &Transition, only_due: bool) -> Self {
        let test = |each: &Participant| {
            Test::of(each, if only_due { each.enabling_due() } else { each.table.enabling() })
        };
        let singles = transition.singles.iter().filter(|single| single.has_fairness);
        let crowds = transition.crowds.iter().filter(|crowd| !crowd.table.is_total());
        Self {
            origin: transition.origin,
            atom: transition.atom,
            singles: singles.map(test).collect(),
            crowds: crowds.map(test).collect(),
            subject: 0,
        }
    }

    /// A component of this type has one of these steps of the origin exactly if one of the guards
    /// holds with it as the subject.
    pub fn of_steps(
        system: &System,
        origin: Origin,
        ty: ComponentTypeId,
        steps: Steps,
    ) -> Vec<Self> {
        let transition = origin.fullest(system);
        let Steps::DueTaking(fair) = steps else {
            let is_owner = transition.owner().ty == ty;
            return Vec::from_iter(is_owner.then(|| Self::of(&transition, steps != Steps::Owned)));
        };
        let mut guards = Vec::new();
        for (subject, single) in transition.singles.iter().enumerate().filter(|(_, s)| s.ty == ty) {
            let moves = single.table.moves().iter().filter(|&&m| !single.is_optional(m));
            let taking = moves.filter(|&&m| single.fair_moves(m).any(|other| other == fair));
            let locals: LocalSet = taking.map(|m| m.from).collect();
            if !locals.is_empty() {
                let mut guard = Self { subject, ..Self::of(&transition, true) };
                guard.singles[subject].locals = locals;
                guards.push(guard);
            }
        }
        guards
    }

    /// The guards of the steps of an origin that this entry of a goal forbids. The subject must pass
    /// the entry's filter, and the caller sees to [`Disabled::who`].
    pub fn of_disabled(system: &System, origin: Origin, entry: &Disabled) -> Vec<Self> {
        let mut guards = Self::of_steps(system, origin, entry.filter.ty, entry.steps);
        for guard in &mut guards {
            let subject = &mut guard.singles[guard.subject];
            subject.locals = &subject.locals & &entry.filter.locals;
        }
        guards
    }

    /// The guards of the steps of an origin that would change their subject, which takes part in
    /// any way. A subject from a crowd is a further single.
    ///
    /// A set is frozen if none of these holds with a member as its subject, when every component
    /// outside the set is taken to pass every test.
    pub fn of_changes(system: &System, origin: Origin) -> Vec<Self> {
        let transition = origin.fullest(system);
        let enabled = Self::of(&transition, false);
        let changed = transition.participants().enumerate().filter_map(|(at, participant)| {
            let test = Test::of(participant, participant.table.changing());
            if test.locals.is_empty() {
                return None;
            }
            let mut guard = Self { subject: at.min(enabled.singles.len()), ..enabled.clone() };
            match guard.singles.get_mut(at) {
                Some(single) => *single = test,
                None => guard.singles.push(test),
            }
            Some(guard)
        });
        changed.collect()
    }

    /// The singles, and then the crowds.
    pub fn tests(&self) -> impl Iterator<Item = &Test> + Clone {
        self.singles.iter().chain(&self.crowds)
    }
}
