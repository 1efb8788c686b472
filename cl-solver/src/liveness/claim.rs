//! Rule 1: claims that no reachable marking is like this, and who settles them.

use cl_core::lower::Steps;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet};

use super::certificate::{Bounds, Certificate, Claim, Link, Role, Side, Subject};
use super::fairness::locals_of;
use super::graph::Graph;
use super::limit::Limit;
use crate::budget::Exhausted;
use crate::report::{Disagreement, Proof};
use crate::tuning::liveness as tuning;

/// What became of a claim.
pub(super) enum Outcome {
    Proved,
    /// It is false, and the evidence now shows that.
    Refuted,
    /// The work did not suffice.
    Open,
    /// More work would not help.
    OutOfReach,
    Disagreed(Disagreement),
}

/// The spec behind a [`Graph`]: evidence on which claims may hold, their proofs, and the words.
///
/// Soundness rests on [`prove`](Self::prove), [`refute_wiring`](Self::refute_wiring) and
/// [`check`](Self::check) alone. The evidence only steers the search.
pub(super) trait Claims {
    /// Whether there may be a reachable marking within the limit.
    fn has_marking(&mut self, limit: &Limit) -> Result<bool, Exhausted>;

    /// Those local states `among` these in which such a marking may have the subject.
    fn seen(
        &mut self,
        limit: &Limit,
        subject: &Subject,
        among: &LocalSet,
    ) -> Result<LocalSet, Exhausted>;

    /// Whether every instance seems to have exactly one component of the type.
    fn is_lone(&self, ty: ComponentTypeId) -> bool;

    /// The work of the first search for an argument, and of each claim then.
    fn first_effort(&self) -> u64 {
        tuning::FIRST_EFFORT
    }

    /// Gathers more evidence, for about this much work.
    fn learn(&mut self, work: u64) -> Result<(), Exhausted>;

    /// Tries for about this much work, and keeps the proof.
    fn prove(&mut self, claim: &Claim, work: u64) -> Result<Outcome, Exhausted>;

    /// Rule 7. A component of each role owns an enabled due step unless it is in its `waits`.
    fn refute_wiring(
        &mut self,
        limit: &Limit,
        waits: &[LocalSet],
        work: u64,
    ) -> Result<Outcome, Exhausted>;

    /// Makes the proof that rule 7 gave for this limit a part of the whole, and gives its words.
    fn use_wiring(&mut self, limit: &Limit, waits: &[LocalSet]) -> Vec<String>;

    /// Has the checker replay the certificate on the proofs of these claims. Gives what those proofs
    /// have to show for themselves, or else what the checker found wrong.
    fn check(
        &mut self,
        certificate: &Certificate,
        claims: &[Claim],
    ) -> Result<Result<Proof, String>, Exhausted>;
}

/// How the user would speak of the things in a [`Graph`].
pub(super) trait Names {
    /// The pattern that must not hold for ever, or who must not starve.
    fn supposition(&self) -> String;

    fn type_name(&self, ty: ComponentTypeId) -> &str;

    /// A filter that, among the local states `within`, has just these.
    fn filter(&self, ty: ComponentTypeId, locals: &LocalSet, within: &LocalSet) -> String;

    /// The declared state of a local state, if the type declares any.
    fn state(&self, ty: ComponentTypeId, local: LocalId) -> Option<&str>;

    /// The name of an interaction, or `None` for internal steps.
    fn interaction(&self, graph: &Graph, transition: usize) -> Option<&str>;

    fn fair_move(&self, ty: ComponentTypeId, fair: usize) -> String;

    fn variable(&self, ty: ComponentTypeId, field: usize) -> &str;
}

impl Limit<'_> {
    /// Everything that rule 1 can speak of, the simplest first.
    pub fn subjects(&self) -> Vec<Subject> {
        let roles = 0..self.roles.len();
        let mut subjects: Vec<Subject> = roles.clone().map(Subject::Member).collect();
        subjects.extend(roles.map(Subject::Waiting));
        for side in [Side::Before, Side::After] {
            for step in &self.steps {
                let seats = (0..step.slots.len()).map(|slot| self.seat_of(step, slot));
                subjects.extend(seats.map(|seat| Subject::In(self.name_of(step), seat, side)));
            }
        }
        subjects
    }

    /// The role of a subject, unless its step is gone.
    pub fn role_of(&self, subject: &Subject) -> Option<Role> {
        match *subject {
            Subject::Member(role) | Subject::Waiting(role) => Some(role),
            Subject::In(ref name, seat, _) => {
                self.find(name, seat).map(|(step, slot)| self.steps[step].slots[slot].role)
            }
        }
    }

    /// The local states about which a claim on the subject could drop something.
    pub fn candidates(&self, subject: &Subject) -> LocalSet {
        match *subject {
            Subject::Member(role) => self.roles[role].locals.clone(),
            Subject::Waiting(role) => {
                locals_of(self.parts[role].iter().filter(|part| !part.is_served))
            }
            Subject::In(ref name, seat, side) => match self.find(name, seat) {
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
                locals_of(self.parts[role].iter().filter(|part| part.is_within(&locals)))
            }
            Subject::Member(_) | Subject::In(..) => locals,
        }
    }

    /// The claim that no reachable marking is within the limit.
    pub fn claim(&self) -> Claim {
        let (rest, pinned) = self.roles.split_at(self.pinned().start);
        Claim { cast: self.cast.clone(), members: pinned.to_vec(), rest: rest.to_vec(), link: None }
    }

    /// The claim that none has the subject in these local states.
    pub fn claim_on(&self, subject: &Subject, locals: &LocalSet) -> Claim {
        let mut claim = self.claim();
        let member = match *subject {
            Subject::Member(role) | Subject::Waiting(role) => claim.pick(role),
            Subject::In(ref name, seat, side) => {
                let (step, at) = self.find(name, seat).expect("a step that is gone needs no claim");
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

impl Proof {
    /// What the proofs of an argument's claims have to show, each thing once.
    pub(super) fn together<'p>(proofs: impl IntoIterator<Item = &'p Self>) -> Self {
        fn add<T: Clone + PartialEq>(all: &mut Vec<T>, more: &[T]) {
            for each in more {
                all.extend((!all.contains(each)).then(|| each.clone()));
            }
        }
        let mut whole = Self::empty();
        for proof in proofs {
            add(&mut whole.families, &proof.families);
            add(&mut whole.lemmas, &proof.lemmas);
            add(&mut whole.methods, &proof.methods);
            whole.invariants.extend(proof.invariants.iter().cloned());
        }
        whole
    }
}
