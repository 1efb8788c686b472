//! Where one component stands to another: before it, or in an atom with it.

use super::component::ComponentVariable;
use super::slots::{Slot, slots_of};
use super::variables::Encoding;
use crate::grammar::{Body, Operand};
use crate::lower::Among;
use crate::system::InteractionTypeId;
use crate::wsks::{Formula, NodeVariable, Term};

impl Encoding<'_> {
    /// The other component is in this range of the owner, unless that is up to an atom.
    pub(super) fn in_range(
        &self,
        among: Among,
        owner: &ComponentVariable,
        other: &ComponentVariable,
    ) -> Formula<'_> {
        match among {
            Among::All | Among::Atom(_) => self.logic.constant(true),
            Among::Neighbours(link) => self.share_an_atom(link, owner, other),
            Among::Before => self.before(other, owner),
            Among::After => self.before(owner, other),
        }
    }

    fn share_an_atom(
        &self,
        link: InteractionTypeId,
        left: &ComponentVariable,
        right: &ComponentVariable,
    ) -> Formula<'_> {
        let atoms = self.interaction_atoms().filter(|(_, atom)| atom.ty == link);
        let shared = self.logic.any(atoms.map(|(body, atom)| {
            let names = |wanted: &ComponentVariable| {
                let is = |&var| self.resolves(body, var, |site| self.is_at(wanted, site));
                self.logic.any(atom.args.iter().map(is))
            };
            self.somewhere(body, names(left) & names(right))
        }));
        shared.named(format_args!("Via[{}]", self.grammar.system()[link].name))
    }

    /// The left component stands before the right one. This is a strict total order in every
    /// grammar, and the written one in a grammar that is ordered.
    pub(super) fn before(
        &self,
        left: &ComponentVariable,
        right: &ComponentVariable,
    ) -> Formula<'_> {
        let logic = &self.logic;
        let is = |variable: &ComponentVariable, node: NodeVariable, slot: Slot| {
            logic.constant(variable.ty == slot.ty) & variable.rank.is(logic, node, slot.rank)
        };
        let in_one_body = logic.any(self.bodies().map(|(id, body)| {
            let mut earlier = logic.constant(false);
            let pairs = written(body).into_iter().map(|(slot, _)| {
                let pair = earlier & is(right, left.node, slot);
                earlier = earlier | is(left, left.node, slot);
                pair
            });
            self.has_body(left.node, id) & logic.any(pairs)
        }));
        // `inner` is placed below a call of the node that places `outer`. With `first`, the atom of
        // `outer` stands before that call, and otherwise after it.
        let around = |outer: &ComponentVariable, inner: &ComponentVariable, first: bool| {
            logic.any(self.directions().map(|call| {
                let stands = logic.any(self.bodies().map(|(id, body)| {
                    let slots = written(body).into_iter();
                    let side = slots.filter(|&(_, calls)| (calls <= call) == first);
                    let among = logic.any(side.map(|(slot, _)| is(outer, outer.node, slot)));
                    self.has_body(outer.node, id) & among
                }));
                stands & self.is_below(inner.node, outer.node.child(call))
            }))
        };
        let in_two_calls = (logic.arity() > 1).then(|| {
            let below = |node, call| self.is_below(node, self.x.child(call));
            logic.exists([self.x], below(left.node, 0) & below(right.node, 1))
        });
        let at_one_node = logic.equal(left.node, right.node) & in_one_body;
        let cases = [at_one_node, around(left, right, true), around(right, left, false)];
        logic.any(cases.into_iter().chain(in_two_calls)).named("Before")
    }

    /// The node is in the subtree of `top`: every set that has it, and the parent of each member,
    /// has `top`.
    fn is_below(&self, node: NodeVariable, top: Term) -> Formula<'_> {
        let (logic, above) = (&self.logic, self.above);
        let closed = self.directions().map(|direction| {
            let child = logic.member(self.z.child(direction), above);
            self.everywhere(child.implies(logic.member(self.z, above)))
        });
        let holds = logic.all(closed) & logic.member(node, above);
        logic.forall([above], holds.implies(logic.member(top, above)))
    }
}

/// The slots of a body in the order of its atoms, each with the number of calls before it.
fn written(body: &Body) -> Vec<(Slot, u8)> {
    let slots: Vec<Slot> = slots_of(body).map(|(slot, _)| slot).collect();
    let mut calls = 0;
    let each = body.written().filter_map(|operand| match operand {
        Operand::Component(at) => Some((slots[at], calls)),
        Operand::Call(_) | Operand::Borrowed(_) => {
            calls += 1;
            None
        }
    });
    each.collect()
}
