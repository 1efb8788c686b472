//! The set variables that stand for places: some for each local state of each slot.

use std::collections::BTreeMap;

use super::number::Weight;
use crate::family::Family;
use crate::grammar::{Body, BodyId, Grammar};
use crate::system::{ComponentAtom, ComponentTypeId, LocalId, LocalSet};
use crate::wsks::{Logic, NodeVariable, SetVariable};

/// A set of places that is free in the formulas of an [`Encoding`](super::Encoding).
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

/// A component, as the formulas see it.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub node: NodeVariable,
    pub slot: Slot,
}

/// The variables of each slot.
#[derive(Debug)]
pub(super) struct Slots {
    /// For each type, the local states that have places. No move leaves them.
    locals: Vec<LocalSet>,
    variables: BTreeMap<Slot, SlotVariables>,
}

/// They are made together, because the formulas compare them.
#[derive(Debug)]
pub(super) struct SlotVariables {
    /// F, the frozen set of a local deadlock.
    pub frozen: SetVariable,
    /// The tokens that the component takes from Z in a step with unnamed parts, and gives to it.
    pub effect: [Weight; 2],
    /// By local state.
    places: Vec<PlaceVariables>,
    /// The bodies that fill the slot.
    pub bodies: Vec<BodyId>,
}

#[derive(Debug)]
pub(super) struct PlaceVariables {
    local: LocalId,
    /// By [`Tuple`].
    pub tuples: [SetVariable; 3],
    /// Z, the weighted set of an invariant.
    pub weight: Weight,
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
        let system = grammar.system();
        let locals: Vec<LocalSet> = (system.component_types().iter().zip(grammar.reachable()))
            .map(|(ty, reached)| if ty.fields.is_empty() { ty.behaviour.all() } else { reached })
            .collect();
        let mut filling: BTreeMap<Slot, Vec<BodyId>> = BTreeMap::new();
        for (id, body) in grammar.bodies().iter().enumerate() {
            slots_of(body).for_each(|(s, _)| filling.entry(s).or_default().push(BodyId::new(id)));
        }
        let heaviest = Family::ALL.iter().map(|family| family.max_weight()).max().unwrap_or(1);
        let has_unnamed = system.interaction_types().iter().any(|ty| ty.has_unnamed_parts());
        let declare = |(slot, bodies): (Slot, Vec<BodyId>)| {
            let name = format!("{}#{}", system[slot.ty].name, slot.rank);
            let frozen = logic.set_variable(format!("F[{name}]"));
            let levels = if has_unnamed { heaviest } else { 0 };
            let effect = ["Takes", "Gives"].map(|side| Weight::new(logic, side, &name, levels));
            let wanted = locals[slot.ty.index()].iter().take_while(|_| !logic.has_stopped());
            let places = wanted.map(|local| {
                let place = format!("{name}{}", system.local_suffix(slot.ty, local));
                let tuples = ["X", "X′", "Y"].map(|t| logic.set_variable(format!("{t}[{place}]")));
                PlaceVariables { local, tuples, weight: Weight::new(logic, "Z", &place, heaviest) }
            });
            (slot, SlotVariables { frozen, effect, places: places.collect(), bodies })
        };
        let variables = filling.into_iter().take_while(|_| !logic.has_stopped()).map(declare);
        Self { variables: variables.collect(), locals }
    }

    pub fn all(&self) -> impl Iterator<Item = Slot> + Clone {
        self.variables.keys().copied()
    }

    pub fn of_type(&self, ty: ComponentTypeId) -> impl Iterator<Item = Slot> + Clone {
        let range = Slot { ty, rank: 0 }..Slot { ty, rank: usize::MAX };
        self.variables.range(range).map(|(&slot, _)| slot)
    }

    /// The local states of a type that have places: all its states, or if it has variables, those
    /// that its own moves reach.
    pub fn locals(&self, ty: ComponentTypeId) -> &LocalSet {
        &self.locals[ty.index()]
    }

    pub fn of(&self, slot: Slot) -> &SlotVariables {
        &self.variables[&slot]
    }

    /// The variables of one of [`locals`](Self::locals).
    pub fn place(&self, slot: Slot, local: LocalId) -> &PlaceVariables {
        let places = &self.of(slot).places;
        let found = places.binary_search_by_key(&local, |place| place.local);
        &places[found.expect("the local state has a place")]
    }

    /// The variables of Z that the family uses.
    pub fn weights(&self, family: Family) -> impl Iterator<Item = SetVariable> {
        let places = self.variables.values().flat_map(|slot| &slot.places);
        places.flat_map(move |place| place.weight.variables(family))
    }

    /// The variables of the effects that the family uses.
    pub fn effects(&self, family: Family) -> impl Iterator<Item = SetVariable> {
        let sides = self.variables.values().flat_map(|slot| &slot.effect);
        sides.flat_map(move |side| side.variables(family))
    }
}
