//! Sets of places as tuples of set variables, and the formulas Marking and Init.

use super::slots::{Site, Tuple, slots_of};
use super::variables::Encoding;
use crate::system::{ComponentAtom, ComponentTypeId, LabelId, LocalId, LocalMove, LocalSet};
use crate::wsks::Formula;

impl Encoding<'_> {
    /// The precise-marking formula: the tuple has one place of each component, and no other.
    pub fn marking(&self, tuple: Tuple) -> Formula<'_> {
        let clauses = self.slots.all().map(|slot| {
            let site = Site { node: self.z, slot };
            let (mut none, mut one) = (self.logic.constant(true), self.logic.constant(false));
            for local in self.slots.locals(slot.ty).iter() {
                let marked = self.has_place(tuple, site, local);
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
            self.each_component(|site, atom| self.has_any(Tuple::Start, site, &atom.locals));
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

    /// The node's body fills the slot.
    pub(super) fn is_placed(&self, site: Site) -> Formula<'_> {
        let filling = self.slots.of(site.slot).bodies.iter();
        self.logic.any(filling.map(|&id| self.has_body(site.node, id)))
    }

    pub(super) fn has_place(&self, tuple: Tuple, site: Site, local: LocalId) -> Formula<'_> {
        self.logic.member(site.node, self.slots.place(site.slot, local).tuples[tuple as usize])
    }

    pub(super) fn has_any(&self, tuple: Tuple, site: Site, locals: &LocalSet) -> Formula<'_> {
        let locals = locals & self.slots.locals(site.slot.ty);
        self.logic.any(locals.iter().map(|local| self.has_place(tuple, site, local)))
    }

    pub(super) fn has_none(&self, tuple: Tuple, site: Site) -> Formula<'_> {
        !self.has_any(tuple, site, self.slots.locals(site.slot.ty))
    }

    pub(super) fn has_only(&self, tuple: Tuple, site: Site, only: LocalId) -> Formula<'_> {
        self.logic.all(self.slots.locals(site.slot.ty).iter().map(|local| {
            let has = self.has_place(tuple, site, local);
            if local == only { has } else { !has }
        }))
    }

    /// The moves with a label, between the local states that have places.
    pub(super) fn moves(
        &self,
        ty: ComponentTypeId,
        label: LabelId,
    ) -> impl Iterator<Item = LocalMove> {
        let (moves, locals) =
            (self.grammar.system()[ty].behaviour.moves(label), self.slots.locals(ty));
        moves.iter().copied().filter(|m| locals.contains(m.from))
    }
}
