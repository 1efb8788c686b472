//! The target of a local deadlock: the automaton guesses a frozen set.

use cl_core::grammar::Grammar;
use cl_core::lower::{self, Goal, Guard};
use cl_core::system::{ComponentTypeId, Filter, LocalSet};

use super::target::Target;
use crate::budget::{Exhausted, Meter};

/// The guess of a member of the set. The other guess is that of a component outside it.
const MEMBER: usize = 0;

/// What is asked of the set.
pub(in crate::lazy) struct Frozen<'a> {
    /// Some member passes this.
    pub victim: &'a Filter,
    /// For each type, the local states that a member may be in.
    pub members: &'a [LocalSet],
    /// For each type, the local states in which no step may change a member. For a frozen set those
    /// are all of `members`. With fewer, more sets qualify.
    pub held: &'a [LocalSet],
}

impl Frozen<'_> {
    /// The markings of the goals that have such a set.
    pub fn target(
        &self,
        grammar: &Grammar,
        goals: &[Goal],
        meter: Meter,
    ) -> Result<Target, Exhausted> {
        let (system, reachable) = (grammar.system(), grammar.reachable());
        let guesses = |ty: ComponentTypeId, _| {
            vec![self.members[ty.index()].clone(), reachable[ty.index()].clone()]
        };
        let mut target = Target::with_guesses(grammar, goals, 0, guesses, meter)?;
        target.want_one_of(std::slice::from_ref(self.victim), |tag| tag.guess == MEMBER);
        let present = lower::interactions_in(grammar);
        for origin in lower::origins(system, |ty| present[ty.index()]) {
            for guard in Guard::of_changes(system, origin) {
                target.forbid_guard(
                    &guard,
                    |tag, is_subject, lower::Test { ty, locals, .. }| {
                        match (tag.guess, is_subject) {
                            (MEMBER, true) => locals & &self.held[ty.index()],
                            (MEMBER, false) => locals.clone(),
                            // A component outside the set is no subject, and blocks nothing.
                            (_, true) => LocalSet::default(),
                            (_, false) => reachable[ty.index()].clone(),
                        }
                    },
                )?;
            }
        }
        Ok(target)
    }
}
