//! What the instances of one sentence can contain, as far as its normal form shows.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Origin};
use crate::instance::all_distinct;
use crate::system::{ComponentType, ComponentTypeId, InteractionTypeId, LocalSet, PortId};

/// Where a component can get from some starts, if every port is always offered.
pub(super) struct Reach {
    pub locals: LocalSet,
    /// The ports on which one of those local states has a move.
    pub ports: Vec<PortId>,
}

/// A cache that all sentences share. Its key is the variant, the type and the starts.
pub(super) type Reaches = FxHashMap<(usize, ComponentTypeId, LocalSet), Rc<Reach>>;

pub(super) struct Contents {
    pub types: BTreeMap<ComponentTypeId, TypeContents>,
    pub interactions: BTreeSet<InteractionTypeId>,
    pub atoms: BTreeMap<Origin, AtomContents>,
}

/// A component type that occurs.
pub(super) struct TypeContents {
    /// How many component atoms of the normal form have this type.
    pub atoms: usize,
    pub reach: Rc<Reach>,
}

/// An interaction atom that occurs.
#[derive(Clone, Copy)]
pub(super) struct AtomContents {
    pub ty: InteractionTypeId,
    /// Whether its components are distinct anywhere in the normal form.
    pub fires: bool,
}

impl Contents {
    /// Adds its work to `steps`.
    pub fn of(grammar: &Grammar, variant: usize, reaches: &mut Reaches, steps: &mut usize) -> Self {
        let mut starts: BTreeMap<ComponentTypeId, (usize, LocalSet)> = BTreeMap::new();
        let mut atoms: BTreeMap<Origin, AtomContents> = BTreeMap::new();
        for body in grammar.bodies() {
            for atom in &body.components {
                let (count, locals) = starts.entry(atom.ty).or_default();
                (*count, *locals) = (*count + 1, &*locals | &atom.locals);
            }
            for (atom, &origin) in body.interactions.iter().zip(&body.origins) {
                let unseen = AtomContents { ty: atom.ty, fires: false };
                atoms.entry(origin).or_insert(unseen).fires |= all_distinct(&atom.args);
            }
        }
        let types = starts.into_iter().map(|(id, (count, starts))| {
            let ty = &grammar.system()[id];
            let reach = reaches.entry((variant, id, starts)).or_insert_with_key(|key| {
                *steps += ty.behaviour.locals() + 4 * ty.behaviour.all_moves().len();
                Rc::new(Reach::new(ty, &key.2))
            });
            (id, TypeContents { atoms: count, reach: Rc::clone(reach) })
        });
        Self {
            types: types.collect(),
            interactions: atoms.values().map(|atom| atom.ty).collect(),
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
