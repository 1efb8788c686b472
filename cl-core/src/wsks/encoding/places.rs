//! Sets of places as tuples of set variables, and the formulas Marking and Init.

use std::collections::BTreeMap;

use super::Encoding;
use crate::family::Family;
use crate::grammar::{Body, Grammar};
use crate::system::{ComponentAtom, ComponentTypeId, StateId, StateSet};
use crate::wsks::{Formula, Logic, NodeVariable, SetVariable};

/// A set of places that is free in the formulas of an [`Encoding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tuple {
    /// X: a marking, or what a transition takes.
    Marking,
    /// X′: what a transition gives.
    Next,
    /// Y: a start.
    Start,
}

/// Which of a node's components is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Slot {
    pub ty: ComponentTypeId,
    pub rank: usize,
}

/// The variables for each state of each slot.
#[derive(Debug)]
pub(super) struct Slots(BTreeMap<Slot, Vec<PlaceVariables>>);

/// They are made together, because the formulas compare them.
#[derive(Debug)]
struct PlaceVariables {
    /// By [`Tuple`].
    tuples: [SetVariable; 3],
    /// Z, the weighted set of an invariant, in unary.
    weight: Vec<SetVariable>,
}

/// The components of a body, with their slots.
pub(super) fn slots_of(body: &Body) -> impl Iterator<Item = (Slot, &ComponentAtom)> {
    let mut counts: BTreeMap<ComponentTypeId, usize> = BTreeMap::new();
    body.components.iter().map(move |atom| {
        let count = counts.entry(atom.ty).or_default();
        *count += 1;
        (Slot { ty: atom.ty, rank: *count - 1 }, atom)
    })
}

impl Slots {
    pub fn new(logic: &Logic, grammar: &Grammar) -> Self {
        let heaviest = Family::ALL.iter().map(|family| family.max_weight()).max().unwrap_or(1);
        let used = grammar.bodies().iter().flat_map(slots_of);
        let mut slots: BTreeMap<_, _> = used.map(|(slot, _)| (slot, Vec::new())).collect();
        for (slot, places) in slots.iter_mut().take_while(|_| !logic.has_stopped()) {
            let ty = &grammar.system()[slot.ty];
            places.extend(ty.states.iter().map(|state| {
                let place = format!("[{}#{}@{state}]", ty.name, slot.rank);
                let variable = |tuple: &str| logic.set_variable(format!("{tuple}{place}"));
                let tuples = ["X", "X′", "Y"].map(variable);
                let weight = (1..=heaviest).map(|level| variable(&format!("Z{level}"))).collect();
                PlaceVariables { tuples, weight }
            }));
        }
        Self(slots)
    }

    pub fn all(&self) -> impl Iterator<Item = Slot> + Clone {
        self.0.keys().copied()
    }

    pub fn of_type(&self, ty: ComponentTypeId) -> impl Iterator<Item = Slot> + Clone {
        self.0.range(Slot { ty, rank: 0 }..Slot { ty, rank: usize::MAX }).map(|(&slot, _)| slot)
    }

    /// The variables of Z that the family uses.
    pub fn weights(&self, family: Family) -> impl Iterator<Item = SetVariable> {
        let places = self.0.values().flatten();
        places.flat_map(move |place| place.weight[..family.max_weight()].iter().copied())
    }

    pub fn variable(&self, tuple: Tuple, slot: Slot, state: StateId) -> SetVariable {
        self.0[&slot][state.index()].tuples[tuple as usize]
    }
}

/// A component, as the formulas see it.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub node: NodeVariable,
    pub slot: Slot,
}

impl Encoding<'_> {
    /// The precise-marking formula: the tuple has one place of each component, and no other.
    pub fn marking(&self, tuple: Tuple) -> Formula<'_> {
        let clauses = self.slots.all().map(|slot| {
            let site = Site { node: self.z, slot };
            let (mut none, mut one) = (self.logic.constant(true), self.logic.constant(false));
            for state in self.states(slot).iter() {
                let marked = self.has_place(tuple, site, state);
                (none, one) = (none & !marked, one & !marked | none & marked);
            }
            let placed = self.is_placed(site);
            self.everywhere(placed & one | !placed & none)
        });
        self.logic.all(clauses).named(format_args!("Marking[{tuple:?}]"))
    }

    /// Init(Y, R): Y is a marking in which the instance may start.
    pub fn init(&self) -> Formula<'_> {
        let allowed =
            self.each_component(|site, atom| self.has_any(Tuple::Start, site, atom.states));
        (self.marking(Tuple::Start) & allowed).named("Init")
    }

    /// Every component meets the condition.
    pub(super) fn each_component<'a>(
        &'a self,
        condition: impl Fn(Site, &ComponentAtom) -> Formula<'a>,
    ) -> Formula<'a> {
        self.everywhere(self.logic.all(self.bodies().map(|(id, body)| {
            let each =
                slots_of(body).map(|(slot, atom)| condition(Site { node: self.z, slot }, atom));
            self.has_body(self.z, id).implies(self.logic.all(each))
        })))
    }

    pub(super) fn states(&self, slot: Slot) -> StateSet {
        self.grammar.system()[slot.ty].all_states()
    }

    /// The node's body fills the slot.
    pub(super) fn is_placed(&self, site: Site) -> Formula<'_> {
        let filling = self.bodies().filter(|(_, body)| slots_of(body).any(|(s, _)| s == site.slot));
        self.logic.any(filling.map(|(id, _)| self.has_body(site.node, id)))
    }

    pub(super) fn has_place(&self, tuple: Tuple, site: Site, state: StateId) -> Formula<'_> {
        self.logic.member(site.node, self.slots.variable(tuple, site.slot, state))
    }

    pub(super) fn has_any(&self, tuple: Tuple, site: Site, states: StateSet) -> Formula<'_> {
        self.logic.any(states.iter().map(|state| self.has_place(tuple, site, state)))
    }

    pub(super) fn has_exactly(&self, tuple: Tuple, site: Site, states: StateSet) -> Formula<'_> {
        self.logic.all(self.states(site.slot).iter().map(|state| {
            let has = self.has_place(tuple, site, state);
            if states.contains(state) { has } else { !has }
        }))
    }

    /// The place counts exactly this often in Z.
    pub(super) fn weighs(
        &self,
        family: Family,
        site: Site,
        state: StateId,
        weight: usize,
    ) -> Formula<'_> {
        let levels = &self.slots.0[&site.slot][state.index()].weight[..family.max_weight()];
        self.logic.all(levels.iter().take(weight + 1).enumerate().map(|(level, &set)| {
            let member = self.logic.member(site.node, set);
            if level < weight { member } else { !member }
        }))
    }
}
