//! What the automaton guesses about each component, so that a goal can speak of particular ones.
//!
//! Say that a goal asks for a waiting client that owns no enabled step. Clients then have two tags,
//! "owns no step" and "any other". The pattern asks for a waiting client with the first tag, and
//! each step whose owner has that tag is forbidden.

use cl_core::lower::{Goal, Steps, Who};
use cl_core::system::{ComponentTypeId, LocalSet};

/// What is guessed about a component.
pub(crate) struct Tag {
    /// Its position among the tags of its type.
    pub number: usize,
    /// The component atom that matches it, if that is one of the pinned ones.
    pub pin: Option<usize>,
    /// A position among the guesses that the caller has for such a component.
    pub guess: usize,
    disabled: Disabled,
}

/// Steps that a component does not have while it is in certain local states.
type Disabled = Vec<(Steps, LocalSet)>;

/// What a goal asks of the component that an atom matches, or of those of a type that none does.
pub(super) struct Requirement {
    pub ty: ComponentTypeId,
    pub pin: Option<usize>,
    disabled: Disabled,
}

impl Tag {
    pub(super) fn new(number: usize, requirement: &Requirement, guess: usize) -> Self {
        Self { number, pin: requirement.pin, guess, disabled: requirement.disabled.clone() }
    }

    pub(super) fn fits(&self, requirement: &Requirement) -> bool {
        self.pin == requirement.pin && self.disabled == requirement.disabled
    }

    /// The kinds of step that its component lacks in some local states.
    pub(super) fn disabled_steps(&self) -> impl Iterator<Item = Steps> {
        self.disabled.iter().map(|&(steps, _)| steps)
    }

    /// The local states in which its component has none of these steps.
    pub(super) fn disabled_in(&self, steps: Steps) -> LocalSet {
        let own = self.disabled.iter().filter(|entry| entry.0 == steps);
        own.fold(LocalSet::default(), |all, (_, locals)| &all | locals)
    }
}

impl Requirement {
    /// That of each component atom of the goal, and then that of the unmatched components of each
    /// type.
    pub fn all_of(goal: &Goal, pins: usize, types: usize) -> Vec<Self> {
        let of = |ty: ComponentTypeId, pin: Option<usize>, who: Who| {
            let own = goal.disabled.iter().filter(|each| each.who == who && each.filter.ty == ty);
            let disabled = own.map(|each| (each.steps, each.filter.locals.clone())).collect();
            Self { ty, pin, disabled }
        };
        let atoms = goal.pattern.components.iter().enumerate();
        let matched = atoms.map(|(at, c)| of(c.ty, (at < pins).then_some(at), Who::Matched(c.var)));
        let unmatched = (0..types).map(|ty| of(ComponentTypeId::new(ty), None, Who::Unmatched));
        matched.chain(unmatched).collect()
    }
}
