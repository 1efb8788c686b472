//! What may be left of a limit: the local states of each role, and the steps between them.
//!
//! The *limit* of a run is the markings and steps that it visits infinitely often. A [`Limit`]
//! over-approximates that of every fair run that violates the property, within one case of the
//! argument. Each method that shrinks it ends by applying rules 2 to 4.

use cl_core::graph::strongly_connected;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet, Pattern};
use smallvec::SmallVec;

use super::certificate::{Binding, Bounds, Role, Side, SlotName, StepName, Subject};
use super::fairness;
use super::graph::{Graph, Move, MoveId};
use crate::budget::{Exhausted, Meter};

#[derive(Clone, Debug)]
pub(super) struct Limit<'g> {
    pub graph: &'g Graph,
    pub binding: Binding,
    /// By [`Role`].
    pub roles: Vec<Bounds>,
    pub steps: Vec<Step>,
    /// For each role, the SCCs of its moves. Each component stays within one.
    pub sccs: Vec<Vec<Scc>>,
}

/// A strongly connected component of the moves that are left to a role.
#[derive(Clone, Debug)]
pub(super) struct Scc {
    /// This is a list, since a counter has thousands of SCCs and a bit set for each would be large.
    pub locals: SmallVec<[LocalId; 4]>,
    /// In increasing order.
    pub moves: Vec<MoveId>,
    /// Whether a component in it may own a due step that is left.
    pub is_served: bool,
}

/// The steps of one transition whose single participants have certain roles.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub transition: usize,
    /// One for each single of the transition, in order, and then one for each role in a crowd.
    pub slots: Vec<Slot>,
}

/// What one participant of a step, or one crowd, may still do.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub role: Role,
    pub moves: Vec<MoveId>,
    /// For a crowd, the local states in which a component may be passed over.
    pub passed: Option<LocalSet>,
}

impl Scc {
    pub fn meets(&self, locals: &LocalSet) -> bool {
        self.locals.iter().any(|&local| locals.contains(local))
    }

    pub fn is_within(&self, locals: &LocalSet) -> bool {
        self.locals.iter().all(|&local| locals.contains(local))
    }
}

pub(super) fn locals_of<'a>(sccs: impl IntoIterator<Item = &'a Scc>) -> LocalSet {
    sccs.into_iter().flat_map(|scc| scc.locals.iter().copied()).collect()
}

impl<'g> Limit<'g> {
    /// The limit in which the pattern holds of the same components throughout.
    pub fn new(
        graph: &'g Graph,
        pattern: &Pattern,
        binding: &Binding,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let everybody = graph.types.iter().enumerate().map(|(at, ty)| Bounds {
            ty: ComponentTypeId::new(at),
            locals: ty.locals.clone(),
            disabled: Vec::new(),
        });
        let steps = graph.transitions.iter().enumerate().map(|(transition, each)| {
            let singles = each.singles.iter().map(|single| (single.ty, &single.moves, None));
            let crowds = each.crowds.iter().map(|c| (c.ty, &c.moves, Some(c.passed.clone())));
            let slots = singles.chain(crowds);
            let slots = slots.map(|(ty, moves, passed)| Slot {
                role: ty.index(),
                moves: moves.clone(),
                passed,
            });
            Step { transition, slots: slots.collect() }
        });
        let (roles, steps) = (everybody.collect(), steps.collect());
        let mut limit = Self { graph, binding: binding.clone(), roles, steps, sccs: Vec::new() };
        for atom in &pattern.components {
            limit.add_role(atom.ty, &atom.locals, meter)?;
        }
        for filter in &pattern.rest {
            let rest = &mut limit.roles[filter.ty.index()].locals;
            *rest = &*rest & &filter.locals;
        }
        for (variable, &pinned) in pattern.variables.iter().zip(binding) {
            // A variable without a component atom may pin one more from the rest.
            if pinned == limit.pinned().len()
                && let Some(ty) = variable.ty
            {
                limit.add_role(ty, &graph[ty].locals, meter)?;
            }
        }
        limit.settle(meter).map(|()| limit)
    }

    pub fn pinned(&self) -> std::ops::Range<Role> {
        self.graph.types.len()..self.roles.len()
    }

    pub fn is_pinned(&self, role: Role) -> bool {
        self.pinned().contains(&role)
    }

    /// Whether some pinned component has nowhere to be.
    pub fn is_impossible(&self) -> bool {
        self.pinned().any(|role| self.roles[role].locals.is_empty())
    }

    /// How many moves and local states are left, which each useful rule makes fewer.
    pub fn size(&self) -> usize {
        let slots = self.steps.iter().flat_map(|step| &step.slots);
        let of_slot =
            |slot: &Slot| 1 + slot.moves.len() + slot.passed.as_ref().map_or(0, LocalSet::len);
        slots.map(of_slot).chain(self.roles.iter().map(|role| role.locals.len())).sum()
    }

    /// The case in which the rest of the type has a component, which is then pinned.
    pub fn with_pinned(&self, ty: ComponentTypeId, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut limit = self.clone();
        limit.add_role(ty, &self.graph[ty].locals, meter)?;
        limit.settle(meter).map(|()| limit)
    }

    /// The case in which a pinned component stays in these local states.
    pub fn within(
        &self,
        role: Role,
        locals: &LocalSet,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut limit = self.clone();
        limit.roles[role].locals = &self.roles[role].locals & locals;
        limit.settle(meter).map(|()| limit)
    }

    /// Pins a component from the rest of the type. It can do whatever the rest could.
    fn add_role(
        &mut self,
        ty: ComponentTypeId,
        locals: &LocalSet,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (rest, role) = (ty.index(), self.roles.len());
        let locals = locals & &self.roles[rest].locals;
        self.roles.push(Bounds { ty, locals, disabled: Vec::new() });
        let mut entries = 0;
        for at in 0..self.steps.len() {
            let step = self.steps[at].clone();
            let size: usize = step.slots.iter().map(|slot| 20 + slot.moves.len()).sum();
            entries += size * (1 + step.slots.len());
            meter.fits(4 * entries)?;
            for (position, slot) in step.slots.iter().enumerate().filter(|(_, s)| s.role == rest) {
                meter.tick(size / 4)?;
                if slot.passed.is_some() {
                    self.steps[at].slots.push(Slot { role, ..slot.clone() });
                } else {
                    self.steps.push(step.clone());
                    let last = self.steps.len() - 1;
                    self.steps[last].slots[position].role = role;
                }
            }
        }
        Ok(())
    }

    /// Drops what a claim about the subject in these local states has shown to be absent.
    pub fn drop(
        &mut self,
        subject: &Subject,
        locals: &LocalSet,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        match *subject {
            Subject::Member(role) => self.roles[role].locals = &self.roles[role].locals - locals,
            // Weak fairness: a component that takes no due step of its own must wait now and then.
            Subject::Waiting(role) => {
                let gone =
                    self.sccs[role].iter().filter(|scc| !scc.is_served && scc.is_within(locals));
                self.roles[role].locals = &self.roles[role].locals - &locals_of(gone);
            }
            Subject::In(ref name, slot_name, side) => {
                let Some((step, slot)) = self.find(name, slot_name) else { return Ok(()) };
                let slot = &mut self.steps[step].slots[slot];
                let moves = &self.graph[self.roles[slot.role].ty].moves;
                slot.moves.retain(|&m| !locals.contains(moves[m as usize].end(side)));
                slot.passed = slot.passed.as_ref().map(|passed| passed - locals);
            }
        }
        self.settle(meter)
    }

    /// Leaves the type with no components but the pinned ones.
    pub fn drop_rest(&mut self, ty: ComponentTypeId, meter: &mut Meter) -> Result<(), Exhausted> {
        self.roles[ty.index()].locals = LocalSet::default();
        self.settle(meter)
    }

    /// Applies rule 2 until it drops nothing more, and then rules 3 and 4.
    pub fn settle(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut scc_of: Vec<Vec<u32>> = Vec::new();
        loop {
            let before = self.size();
            meter.tick(100 + 3 * before)?;
            self.keep_moves(|role, from, to| {
                scc_of.get(role).is_none_or(|scc| scc[from.index()] == scc[to.index()])
            });
            if !scc_of.is_empty() && self.size() == before {
                break;
            }
            (self.sccs, scc_of) = (0..self.roles.len()).map(|role| self.sccs_of(role)).unzip();
            if scc_of.is_empty() {
                break;
            }
        }
        fairness::apply(self, meter)
    }

    /// Keeps the moves that pass the test and stay within their role's local states, and then the steps
    /// in which every slot can still be filled.
    fn keep_moves(&mut self, keep: impl Fn(Role, LocalId, LocalId) -> bool) {
        let (graph, roles, pinned) = (self.graph, &self.roles, self.pinned());
        self.steps.retain_mut(|step| {
            step.slots.iter_mut().all(|slot| {
                let Bounds { ty, locals, .. } = &roles[slot.role];
                slot.moves.retain(|&m| {
                    let m = &graph[*ty].moves[m as usize];
                    locals.contains(m.from)
                        && locals.contains(m.to)
                        && keep(slot.role, m.from, m.to)
                });
                slot.passed = slot.passed.as_ref().map(|passed| passed & locals);
                let can_abstain =
                    |passed: &LocalSet| !passed.is_empty() || !pinned.contains(&slot.role);
                !slot.moves.is_empty() || slot.passed.as_ref().is_some_and(can_abstain)
            })
        });
    }

    /// The SCCs of a role, and the position of each local state's SCC.
    fn sccs_of(&self, role: Role) -> (Vec<Scc>, Vec<u32>) {
        let Bounds { ty, locals, .. } = &self.roles[role];
        let ty = &self.graph[*ty];
        let slots = self.steps.iter().flat_map(|step| &step.slots).filter(|slot| slot.role == role);
        let mut moves: Vec<MoveId> = slots.flat_map(|slot| &slot.moves).copied().collect();
        moves.sort_unstable();
        moves.dedup();
        let mut edges: Vec<(usize, usize)> =
            ty.moves(&moves).map(|m| (m.from.index(), m.to.index())).collect();
        edges.sort_unstable();
        let successors = |from: usize| {
            let onward = edges[edges.partition_point(|edge| edge.0 < from)..].iter();
            onward.take_while(move |edge| edge.0 == from).map(|edge| edge.1)
        };
        let (mut sccs, mut scc_of) = (Vec::<Scc>::new(), vec![0; ty.extent()]);
        strongly_connected(scc_of.len(), locals.iter().map(LocalId::index), successors, |found| {
            found.iter().for_each(|&local| scc_of[local] = sccs.len() as u32);
            let locals = found.iter().copied().map(LocalId::new).collect();
            sccs.push(Scc { locals, moves: Vec::new(), is_served: false });
        });
        for id in moves {
            sccs[scc_of[ty.moves[id as usize].from.index()] as usize].moves.push(id);
        }
        (sccs, scc_of)
    }

    pub fn name_of(&self, step: &Step) -> StepName {
        let transition = &self.graph.transitions[step.transition];
        let singles = transition.singles.iter().zip(&step.slots);
        let mut singles: Vec<_> = singles.map(|(single, slot)| (single.part, slot.role)).collect();
        singles.sort_unstable();
        StepName { origin: transition.origin, singles }
    }

    pub fn slot_name(&self, step: &Step, slot: usize) -> SlotName {
        match self.graph.transitions[step.transition].singles.get(slot) {
            Some(single) => SlotName::Single(single.part),
            None => SlotName::Crowd(step.slots[slot].role),
        }
    }

    /// The positions of a step and of one of its slots, unless the step is gone.
    pub fn find(&self, name: &StepName, slot_name: SlotName) -> Option<(usize, usize)> {
        let has_origin =
            |step: &Step| self.graph.transitions[step.transition].origin == name.origin;
        let at =
            self.steps.iter().position(|step| has_origin(step) && self.name_of(step) == *name)?;
        let step = &self.steps[at];
        Some((at, (0..step.slots.len()).find(|&slot| self.slot_name(step, slot) == slot_name)?))
    }

    pub fn moves_of<'a>(&'a self, slot: &'a Slot) -> impl Iterator<Item = &'a Move> {
        self.graph[self.roles[slot.role].ty].moves(&slot.moves)
    }

    /// Where a component that has this slot can be, on one side of the step.
    pub fn ends(&self, slot: &Slot, side: Side) -> LocalSet {
        let mut ends = slot.passed.clone().unwrap_or_default();
        ends.extend(self.moves_of(slot).map(|m| m.end(side)));
        ends
    }
}
