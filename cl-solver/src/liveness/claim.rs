//! Rule 1: the claims that can be made about a limit.
//!
//! A claim says that no reachable marking within the limit has its subject in certain local states.
//! For example: while one thread stays in `waiting` and no step frees the lock, no reachable marking
//! has the lock in `free`.

use cl_core::lower::Steps;
use cl_core::system::LocalSet;

use super::certificate::{Bounds, Claim, Link, Role, Side, Subject};
use super::limit::{Limit, locals_of};

impl Limit<'_> {
    /// Everything that rule 1 can speak of, the simplest first.
    pub fn subjects(&self) -> Vec<Subject> {
        let roles = 0..self.roles.len();
        let mut subjects: Vec<Subject> = roles.clone().map(Subject::Member).collect();
        subjects.extend(roles.map(Subject::Waiting));
        for side in [Side::Before, Side::After] {
            for step in &self.steps {
                let slot_names = (0..step.slots.len()).map(|slot| self.slot_name(step, slot));
                subjects.extend(
                    slot_names.map(|slot_name| Subject::In(self.name_of(step), slot_name, side)),
                );
            }
        }
        subjects
    }

    /// The role of a subject, unless its step is gone.
    pub fn role_of(&self, subject: &Subject) -> Option<Role> {
        match *subject {
            Subject::Member(role) | Subject::Waiting(role) => Some(role),
            Subject::In(ref name, slot_name, _) => {
                self.find(name, slot_name).map(|(step, slot)| self.steps[step].slots[slot].role)
            }
        }
    }

    /// The local states about which a claim on the subject could drop something.
    pub fn candidates(&self, subject: &Subject) -> LocalSet {
        match *subject {
            Subject::Member(role) => self.roles[role].locals.clone(),
            Subject::Waiting(role) => {
                locals_of(self.sccs[role].iter().filter(|scc| !scc.is_served))
            }
            Subject::In(ref name, slot_name, side) => match self.find(name, slot_name) {
                Some((step, slot)) => self.ends(&self.steps[step].slots[slot], side),
                None => LocalSet::default(),
            },
        }
    }

    /// Those of these local states that a claim on the subject in all of them would drop.
    pub fn droppable(&self, subject: &Subject, locals: &LocalSet) -> LocalSet {
        let locals = &self.candidates(subject) & locals;
        match *subject {
            Subject::Waiting(role) => {
                locals_of(self.sccs[role].iter().filter(|scc| scc.is_within(&locals)))
            }
            Subject::Member(_) | Subject::In(..) => locals,
        }
    }

    /// The claim that no reachable marking is within the limit.
    pub fn claim(&self) -> Claim {
        let (rest, pinned) = self.roles.split_at(self.pinned().start);
        Claim {
            binding: self.binding.clone(),
            members: pinned.to_vec(),
            rest: rest.to_vec(),
            link: None,
        }
    }

    /// The claim that none has the subject in these local states.
    pub fn claim_on(&self, subject: &Subject, locals: &LocalSet) -> Claim {
        let mut claim = self.claim();
        let member = match *subject {
            Subject::Member(role) | Subject::Waiting(role) => claim.pick(role),
            Subject::In(ref name, slot_name, side) => {
                let (step, at) =
                    self.find(name, slot_name).expect("a step that is gone needs no claim");
                let step = &self.steps[step];
                let mut members: Vec<usize> = Vec::new();
                // The singles come first, and so are picked before a crowd narrows the rest.
                for slot in &step.slots {
                    let bounds = if slot.passed.is_none() {
                        members.push(claim.pick(slot.role));
                        &mut claim.members[members[members.len() - 1]]
                    } else if let Some(pinned) = slot.role.checked_sub(self.pinned().start) {
                        &mut claim.members[pinned]
                    } else {
                        &mut claim.rest[slot.role]
                    };
                    bounds.narrow(&self.ends(slot, side));
                }
                let member =
                    members.get(at).copied().unwrap_or_else(|| claim.pick(step.slots[at].role));
                let parts = self.graph.transitions[step.transition]
                    .singles
                    .iter()
                    .map(|single| single.part);
                claim.link =
                    Some(Link { origin: name.origin, singles: parts.zip(members).collect(), side });
                member
            }
        };
        let bounds = &mut claim.members[member];
        bounds.narrow(locals);
        if let Subject::Waiting(_) = subject {
            bounds.disabled.retain(|(steps, _)| *steps != Steps::OwnedAndDue);
            bounds.disabled.push((Steps::OwnedAndDue, bounds.locals.clone()));
        }
        claim
    }
}

impl Claim {
    /// The member for a pinned role, or a new one from the rest.
    fn pick(&mut self, role: Role) -> usize {
        role.checked_sub(self.rest.len()).unwrap_or_else(|| {
            self.members.push(self.rest[role].clone());
            self.members.len() - 1
        })
    }
}

impl Bounds {
    fn narrow(&mut self, to: &LocalSet) {
        self.locals = &self.locals & to;
        self.disabled.retain_mut(|(_, locals)| {
            *locals = &*locals & to;
            !locals.is_empty()
        });
    }
}
