//! What the instances of one sentence can contain, as far as its normal form shows.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Origin};
use crate::instance::all_distinct;
use crate::system::{ComponentType, ComponentTypeId, InteractionTypeId, LocalSet, PortId};

/// What a component's own moves make of some starts.
pub(super) struct Reach {
    pub locals: LocalSet,
    /// The ports on which one of those local states has a move.
    pub ports: Vec<PortId>,
}

/// Sentences share their reaches, by the values of the constants, the type and the starts.
pub(super) type Reaches = FxHashMap<(usize, ComponentTypeId, LocalSet), Rc<Reach>>;

pub(super) struct Contents {
    /// Each component type that occurs, with the number of its atoms.
    pub types: BTreeMap<ComponentTypeId, (usize, Rc<Reach>)>,
    pub interactions: BTreeSet<InteractionTypeId>,
    /// Each interaction atom, with its type and whether its components can be distinct.
    pub atoms: BTreeMap<Origin, (InteractionTypeId, bool)>,
}

impl Contents {
    /// Adds its work to `steps`.
    pub fn of(grammar: &Grammar, variant: usize, reaches: &mut Reaches, steps: &mut usize) -> Self {
        let mut starts: BTreeMap<ComponentTypeId, (usize, LocalSet)> = BTreeMap::new();
        let mut atoms: BTreeMap<Origin, (InteractionTypeId, bool)> = BTreeMap::new();
        for body in grammar.bodies() {
            for atom in &body.components {
                let (count, locals) = starts.entry(atom.ty).or_default();
                (*count, *locals) = (*count + 1, &*locals | &atom.locals);
            }
            for (atom, &origin) in body.interactions.iter().zip(&body.origins) {
                atoms.entry(origin).or_insert((atom.ty, false)).1 |= all_distinct(&atom.args);
            }
        }
        let types = starts.into_iter().map(|(id, (count, starts))| {
            let ty = &grammar.system()[id];
            let reach = reaches.entry((variant, id, starts)).or_insert_with_key(|key| {
                *steps += ty.behaviour.locals() + 4 * ty.behaviour.all_moves().len();
                Rc::new(Reach::new(ty, &key.2))
            });
            (id, (count, Rc::clone(reach)))
        });
        Self {
            types: types.collect(),
            interactions: atoms.values().map(|atom| atom.0).collect(),
            atoms,
        }
    }
}

impl Reach {
    fn new(ty: &ComponentType, starts: &LocalSet) -> Self {
        let locals = ty.behaviour.reachable_from(starts);
        let is_live = |port: &PortId| {
            let mut moves =
                ty.behaviour.labels_of(*port).flat_map(|label| ty.behaviour.moves(label));
            moves.any(|m| locals.contains(m.from))
        };
        let ports = (0..ty.ports.len()).map(PortId::new).filter(is_live).collect();
        Self { locals, ports }
    }
}
