//! What the rules so far have left of the limit, and the rule that a component must go round.

use cl_core::system::{ComponentTypeId, LocalId, LocalSet, Role as Taking, Scope};

use super::model::{Action, Edge, Model};
use crate::budget::{Exhausted, Meter};
use crate::liveness::certificate::{Role, Side, SlotName};

/// Each marking of the limit has every component within the local states of its role, and each step
/// of the limit is one of `steps`.
#[derive(Clone)]
pub(super) struct State<'m> {
    pub model: &'m Model,
    pub roles: Vec<(ComponentTypeId, LocalSet)>,
    pub steps: Vec<Step<'m>>,
    /// For each role, a partition of its local states that no move of the limit crosses.
    pub sccs: Vec<Vec<Scc>>,
}

/// A strongly connected component of a role's moves.
#[derive(Clone)]
pub(super) struct Scc(Vec<LocalId>);

impl Scc {
    pub fn iter(&self) -> impl Iterator<Item = LocalId> {
        self.0.iter().copied()
    }

    pub fn meets(&self, other: &LocalSet) -> bool {
        self.iter().any(|member| other.contains(member))
    }

    pub fn is_subset(&self, other: &LocalSet) -> bool {
        self.iter().all(|member| other.contains(member))
    }
}

#[derive(Clone)]
pub(super) struct Step<'m> {
    pub action: &'m Action,
    pub slots: Vec<Slot<'m>>,
}

/// A single participant takes one of the edges. So does each other component of a crowd's role,
/// unless it does nothing, in one of the local states `idle`.
#[derive(Clone)]
pub(super) struct Slot<'m> {
    pub name: SlotName,
    pub role: Role,
    pub edges: Vec<&'m Edge>,
    pub idle: LocalSet,
}

impl Slot<'_> {
    pub fn locals(&self, side: Side) -> LocalSet {
        self.edges.iter().map(|edge| end(edge, side)).chain(self.idle.iter()).collect()
    }
}

pub(super) fn end(edge: &Edge, side: Side) -> LocalId {
    if side == Side::Before { edge.from } else { edge.to }
}

impl<'m> Step<'m> {
    /// The slots of the parts that are written as taken singly, on which `may` and `fair` count.
    pub fn singly(&self) -> impl Iterator<Item = &Slot<'m>> + Clone {
        let is_written_so = |slot_name| matches!(slot_name, SlotName::Single(at) if self.action.parts[at].taking.is_single());
        self.slots.iter().filter(move |slot| is_written_so(slot.name))
    }
}

impl<'m> State<'m> {
    /// Nobody is pinned, and anything may happen. It is not [settled](Self::settle).
    pub fn new(model: &'m Model, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut steps = Vec::new();
        for action in &model.actions {
            let mut variants = vec![Step { action, slots: Vec::new() }];
            // Those that `any ready` picks come after the other singles.
            let (singly, others): (Vec<usize>, Vec<usize>) =
                (0..action.parts.len()).partition(|&at| action.parts[at].taking.is_single());
            for at in singly.into_iter().chain(others) {
                meter.tick(variants.len() * (10 + action.parts[at].edges.len()))?;
                meter.fits(
                    (steps.len() + 2 * variants.len()) * action.parts.len() * size_of::<Slot>(),
                )?;
                variants = variants
                    .into_iter()
                    .flat_map(|variant| with_part(model, variant, at))
                    .collect();
            }
            steps.extend(variants);
        }
        let roles = model
            .locals
            .iter()
            .enumerate()
            .map(|(ty, all)| (ComponentTypeId::new(ty), all.clone()));
        Ok(Self { model, roles: roles.collect(), steps, sccs: Vec::new() })
    }

    pub fn is_pinned(&self, role: Role) -> bool {
        role >= self.model.locals.len()
    }

    /// Takes one component out of the rest of its type. In each step it is one of the singles from
    /// the rest, or none of them, and then it is in the type's crowd if there is one.
    pub fn pin(
        &mut self,
        ty: ComponentTypeId,
        within: &LocalSet,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (rest, new) = (ty.index(), self.roles.len());
        self.roles.push((ty, &self.roles[rest].1 & within));
        for mut step in std::mem::take(&mut self.steps) {
            meter.tick(step.slots.iter().map(|slot| 10 + slot.edges.len() / 2).sum())?;
            let mut crowd = None;
            for (at, slot) in step.slots.iter().enumerate().filter(|(_, slot)| slot.role == rest) {
                if let SlotName::Crowd(_) = slot.name {
                    crowd = Some(Slot { name: SlotName::Crowd(new), role: new, ..slot.clone() });
                    continue;
                }
                let mut as_single = step.clone();
                as_single.slots[at].role = new;
                self.steps.push(as_single);
            }
            step.slots.extend(crowd);
            self.steps.push(step);
        }
        Ok(())
    }

    /// An instance is finite, so a component that takes a move for ever gets back to its source.
    pub fn settle(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let (mut scc_of, mut was_left) = (Vec::<Vec<usize>>::new(), usize::MAX);
        loop {
            for slot in self.steps.iter_mut().flat_map(|step| &mut step.slots) {
                let (locals, scc) = (&self.roles[slot.role].1, scc_of.get(slot.role));
                slot.idle = &slot.idle & locals;
                slot.edges.retain(|edge| {
                    locals.contains(edge.from)
                        && locals.contains(edge.to)
                        && scc.is_none_or(|of| of[edge.from.index()] == of[edge.to.index()])
                });
            }
            let types = self.model.locals.len();
            let can_be_filled = |slot: &Slot| {
                let may_be_nobody = matches!(slot.name, SlotName::Crowd(role) if role < types);
                may_be_nobody || !slot.edges.is_empty() || !slot.idle.is_empty()
            };
            self.steps.retain(|step| step.slots.iter().all(can_be_filled));
            let left: usize = self.slots().map(|slot| 1 + slot.edges.len()).sum();
            if std::mem::replace(&mut was_left, left) == left {
                return Ok(());
            }
            meter.tick(
                50 + 5 * left + self.roles.iter().map(|role| 10 * role.1.len()).sum::<usize>(),
            )?;
            (self.sccs, scc_of) = (0..self.roles.len()).map(|role| self.kosaraju(role)).unzip();
        }
    }

    fn slots(&self) -> impl Iterator<Item = &Slot<'m>> {
        self.steps.iter().flat_map(|step| &step.slots)
    }

    pub fn edges_of(&self, role: Role) -> impl Iterator<Item = &'m Edge> {
        self.slots()
            .filter(move |slot| slot.role == role)
            .flat_map(|slot| slot.edges.iter().copied())
    }

    /// The strongly connected components of a role's moves, and which of them has each local state.
    fn kosaraju(&self, role: Role) -> (Vec<Scc>, Vec<usize>) {
        let locals = &self.roles[role].1;
        let count = locals.iter().last().map_or(0, |last| last.index() + 1);
        let (mut forward, mut backward) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for edge in self.edges_of(role) {
            forward[edge.from.index()].push(edge.to);
            backward[edge.to.index()].push(edge.from);
        }
        let (mut visited, mut finished) = (LocalSet::default(), Vec::new());
        for root in locals.iter() {
            let mut path = Vec::from_iter(visited.insert(root).then_some(root));
            while let Some(last) = path.last() {
                match forward[last.index()].pop() {
                    Some(next) => path.extend(visited.insert(next).then_some(next)),
                    None => finished.extend(path.pop()),
                }
            }
        }
        let (mut sccs, mut scc_of) = (Vec::new(), vec![usize::MAX; count]);
        while let Some(root) = finished.pop() {
            let (mut scc, mut open) = (Vec::new(), vec![root]);
            while let Some(local) = open.pop() {
                if scc_of[local.index()] == usize::MAX {
                    scc_of[local.index()] = sccs.len();
                    scc.push(local);
                    open.append(&mut backward[local.index()]);
                }
            }
            if !scc.is_empty() {
                sccs.push(Scc(scc));
            }
        }
        (sccs, scc_of)
    }
}

/// The step with one more of its action's parts filled. An `any ready` part gives two: one in which it
/// picks somebody, and one in which nobody is ready.
fn with_part<'m>(model: &Model, step: Step<'m>, at: usize) -> Vec<Step<'m>> {
    let part = &step.action.parts[at];
    let (role, everywhere) = (part.ty.index(), &model.locals[part.ty.index()]);
    let with_single = |mut step: Step<'m>| {
        let edges = part.edges.iter().collect();
        step.slots.push(Slot {
            name: SlotName::Single(at),
            role,
            edges,
            idle: LocalSet::default(),
        });
        step
    };
    let with_crowd = |mut step: Step<'m>, edges: &'m [Edge], idle: LocalSet| {
        // A component outside the scope does nothing, wherever it is.
        let idle = if part.scope == Some(Scope::Everywhere) { idle } else { everywhere.clone() };
        match step.slots.iter_mut().find(|slot| slot.name == SlotName::Crowd(role)) {
            Some(other_side) => {
                other_side.edges.extend(edges);
                other_side.idle = everywhere.clone();
            }
            None => step.slots.push(Slot {
                name: SlotName::Crowd(role),
                role,
                edges: edges.iter().collect(),
                idle,
            }),
        }
        step
    };
    let unready = everywhere - &part.sources(|edge| edge.is_certain);
    match part.taking {
        Taking::Named(_) | Taking::Any => vec![with_single(step)],
        Taking::All => vec![with_crowd(step, &part.edges, LocalSet::default())],
        Taking::AllReady => vec![with_crowd(step, &part.edges, unready)],
        Taking::AnyReady => vec![with_single(step.clone()), with_crowd(step, &[], unready)],
    }
}
