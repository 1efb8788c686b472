//! What fairness says of the markings of a limit, given the steps that are left.

use cl_core::lower::Steps;
use cl_core::system::{LocalSet, Role as Taking};

use super::model::{Action, Edge, Part};
use super::state::{Scc, State};
use crate::budget::{Exhausted, Meter};
use crate::liveness::certificate::Role;

impl State<'_> {
    /// The SCCs of the role that have none of these local states.
    fn sccs_without(&self, role: Role, locals: &LocalSet) -> impl Iterator<Item = &Scc> {
        self.sccs[role].iter().filter(move |scc| !scc.meets(locals))
    }

    /// The SCCs within which a component of the role owns no due step of the limit.
    pub fn unserved(&self, role: Role) -> Vec<&Scc> {
        let mut served = LocalSet::default();
        for step in self.steps.iter().filter(|step| step.slots[0].role == role) {
            if step.singly().all(|slot| slot.edges.iter().any(|edge| !edge.is_may)) {
                served.extend(
                    step.slots[0].edges.iter().filter(|edge| !edge.is_may).map(|edge| edge.from),
                );
            }
        }
        self.sccs[role].iter().filter(|scc| !scc.meets(&served)).collect()
    }

    /// For each kind of step, the local states in which a component of the role has none enabled, in
    /// any marking of the limit.
    pub fn disabled(
        &self,
        role: Role,
        meter: &mut Meter,
    ) -> Result<Vec<(Steps, LocalSet)>, Exhausted> {
        let ty = self.roles[role].0;
        // Weak fairness: such a component has no enabled due step in some marking of the limit. From
        // there, the limit's steps lead to all its other markings.
        let mut waiting = self.unserved(role);
        for action in self.model.actions.iter().filter(|action| action.parts[0].ty == ty) {
            let owner = Offer::of(&action.parts[0]);
            meter.tick(10 + waiting.len() + action.parts[0].edges.len())?;
            if !waiting.iter().any(|scc| scc.meets(&owner.possible)) {
                continue;
            }
            let Some(partners_are_steady) = self.are_partners_steady(action, role, meter)? else {
                continue;
            };
            let unsteady = self.edges_of(role).filter(|edge| !owner.survives(edge));
            let unsteady: LocalSet = unsteady.map(|edge| edge.from).collect();
            waiting.retain(|scc| {
                !scc.meets(&owner.possible) || partners_are_steady && !scc.meets(&unsteady)
            });
        }
        let mut disabled =
            vec![(Steps::OwnedAndDue, waiting.into_iter().flat_map(Scc::iter).collect())];
        // Strong fairness: a move that is taken finitely often is enabled finitely often.
        for &fair in &self.model.fair_moves[ty.index()] {
            meter.tick(10 + self.steps.len())?;
            let slots =
                self.steps.iter().flat_map(|step| step.singly()).filter(|slot| slot.role == role);
            let edges = slots.flat_map(|slot| &slot.edges).filter(|edge| edge.fair.contains(&fair));
            let taken: LocalSet = edges.map(|edge| edge.from).collect();
            let never = self.sccs_without(role, &taken).flat_map(Scc::iter);
            disabled.push((Steps::DueTaking(fair), never.collect()));
        }
        Ok(disabled)
    }

    /// Whether no move of the limit changes what the partners of an owner of this role offer for the
    /// action. `None` if some partner is missing for good.
    fn are_partners_steady(
        &self,
        action: &Action,
        owner: Role,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Exhausted> {
        let mut are_steady = true;
        for part in action.parts[1..]
            .iter()
            .filter(|part| part.taking.is_single() || part.taking == Taking::All)
        {
            let offer = Offer::of(part);
            let mut roles: Vec<Role> =
                (0..self.roles.len()).filter(|&role| self.roles[role].0 == part.ty).collect();
            roles.retain(|&role| role != owner || !self.is_pinned(owner));
            if part.taking.is_single()
                && roles.iter().all(|&role| !self.roles[role].1.meets(&offer.possible))
            {
                return Ok(None);
            }
            meter.tick(
                part.edges.len()
                    + roles.iter().map(|&role| self.edges_of(role).count()).sum::<usize>(),
            )?;
            are_steady &=
                roles.iter().flat_map(|&role| self.edges_of(role)).all(|edge| offer.survives(edge));
        }
        Ok(Some(are_steady))
    }
}

/// The local states in which a component may have a move for its part in a due step, and those in
/// which it has one for certain.
struct Offer {
    possible: LocalSet,
    certain: LocalSet,
}

impl Offer {
    fn of(part: &Part) -> Self {
        let certain = part.sources(|edge| part.is_due(edge) && edge.is_certain);
        Self { possible: part.sources(|edge| part.is_due(edge)), certain }
    }

    /// Whether taking the edge leaves the component's offer as it was.
    fn survives(&self, edge: &Edge) -> bool {
        (edge.from == edge.to && edge.changes.is_empty())
            || (self.certain.contains(edge.from) && self.certain.contains(edge.to))
            || !(self.possible.contains(edge.from) || self.possible.contains(edge.to))
    }
}
