//! The path automaton, which follows a variable to the node that places it, and the formula Path.
//!
//! Its state is the position of a variable in the body of the current node. It goes up while the
//! variable is borrowed and then down, so it visits no node twice and always arrives.

use std::collections::BTreeMap;

use super::slots::{Site, Slot, slots_of};
use super::variables::{Encoding, Part};
use crate::grammar::BodyId;
use crate::system::Var;
use crate::wsks::{Formula, Term};

/// How the automaton passes between a node and one parameter of its child in one direction.
#[derive(Default)]
struct Crossing<'a> {
    /// All of these hold of the parent if the child tracks the parameter.
    up: Vec<Formula<'a>>,
    /// Each of these makes the child track the parameter.
    down: Vec<Formula<'a>>,
}

impl Encoding<'_> {
    /// The component that `var` stands for, at a node x with this body, meets the condition.
    pub(super) fn resolves<'a>(
        &'a self,
        body: BodyId,
        var: Var,
        condition: impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let atoms = &self.grammar[body];
        if let Some((slot, _)) = slots_of(atoms).find(|(_, atom)| atom.var == var) {
            return condition(Site { node: self.x, slot });
        }
        let slots = self.slots.of_type(atoms.variables[var.index()]);
        self.logic.any(slots.map(|slot| {
            let there = condition(Site { node: self.y, slot });
            self.logic.exists([self.y], self.path(body, var, slot) & there)
        }))
    }

    /// Path(x, y, R): x has this body, and its variable is the component in this slot of y.
    fn path(&self, body: BodyId, var: Var, slot: Slot) -> Formula<'_> {
        self.once(Part::Path(body, var, slot), || {
            let starts = self.has_body(self.x, body) & self.tracks(self.x, var.index());
            let path = self.logic.exists(self.tracked.variables(), self.ends_at(slot) & starts);
            path.named(format_args!("Path[{},{},{}]", body.index(), var.index(), slot.rank))
        })
    }

    /// A run that stops nowhere but in this slot of y.
    fn ends_at(&self, slot: Slot) -> Formula<'_> {
        self.once(Part::EndsAt(slot), || {
            let stops = self.each_component(|site, atom| {
                let wanted = self.logic.constant(site.slot == slot);
                let here = self.logic.equal(site.node, self.y);
                self.tracks(site.node, atom.var.index()).implies(wanted & here)
            });
            self.path_automaton() & stops
        })
    }

    /// Wherever the automaton is, it takes its next step.
    fn path_automaton(&self) -> Formula<'_> {
        self.once(Part::PathAutomaton, || {
            let mut steps: BTreeMap<(u8, usize), Crossing<'_>> = BTreeMap::new();
            for (id, body) in self.bodies() {
                let here = self.has_body(self.z, id);
                for (direction, call) in (0..).zip(&body.calls) {
                    let parameters = &self.grammar[call.interface].parameters;
                    for (position, (arg, parameter)) in call.args.iter().zip(parameters).enumerate()
                    {
                        let Crossing { up, down } = steps.entry((direction, position)).or_default();
                        let passed = self.tracks(self.z, arg.index());
                        if parameter.borrowed {
                            up.push(here.implies(passed));
                        } else {
                            down.push(here & passed);
                        }
                    }
                }
            }
            let clauses =
                steps.into_iter().flat_map(|((direction, position), Crossing { up, down })| {
                    let below = self.tracks(self.z.child(direction), position);
                    [below.implies(self.logic.all(up)), self.logic.any(down).implies(below)]
                });
            let clauses = clauses.map(|clause| self.everywhere(clause));
            self.logic.all([self.shape()].into_iter().chain(clauses)).named("PathAutomaton")
        })
    }

    fn tracks(&self, node: impl Into<Term>, position: usize) -> Formula<'_> {
        self.tracked.is(&self.logic, node, position + 1)
    }
}
