//! The variables of one grammar's formulas, and the small formulas that all the others use.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::number::Number;
use super::slots::{Slot, Slots};
use crate::family::Family;
use crate::grammar::{Body, BodyId, Grammar, ProductionId};
use crate::instance::all_distinct;
use crate::system::{ComponentTypeId, InteractionAtom, LocalSet, Var};
use crate::wsks::dag::Edge;
use crate::wsks::watch::Watch;
use crate::wsks::{Formula, Logic, NodeVariable, SetVariable, Term};

/// The formulas that speak of every instance of one grammar.
///
/// Their free variables are R, a rewriting tree, and the [`Tuple`](super::Tuple)s of places X, a marking, and
/// Y, a start. Each formula means what it says only together with [`rewr_tree`](Self::rewr_tree).
#[derive(Debug)]
pub struct Encoding<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) logic: Logic,
    /// The node whose body is spoken of.
    pub(super) x: NodeVariable,
    /// The node that places a component.
    pub(super) y: NodeVariable,
    /// Any node, in a condition that each must meet.
    pub(super) z: NodeVariable,
    /// The first part of R: the node's body plus 1, or 0 outside the rewriting tree.
    pub(super) body: Number,
    /// The rest of R: the rank of the node's production among those with its body. Only RewrTree
    /// reads it, so that the indices of a predicate cost the invariants nothing.
    pub(super) rank: Number,
    /// The state of the path automaton: the variable that it tracks plus 1, or 0 off the path.
    pub(super) tracked: Number,
    /// A set that is closed under parents.
    pub(super) above: SetVariable,
    pub(super) slots: Slots,
    built: RefCell<FxHashMap<Part, Edge>>,
    reached: RefCell<FxHashMap<(ComponentTypeId, LocalSet), LocalSet>>,
}

/// A formula that is asked for often, and built once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Shape,
    PathAutomaton,
    EndsAt(Slot),
    Path(BodyId, Var, Slot),
    Forbidden(Family),
}

impl<'g> Encoding<'g> {
    /// Declares the variables. κ is 2, or 1 if no rule has two calls.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self::watched(grammar, Watch::default())
    }

    pub(super) fn watched(grammar: &'g Grammar, watch: Watch) -> Self {
        let bodies = grammar.bodies();
        let arity = if bodies.iter().any(|body| body.calls.len() > 1) { 2 } else { 1 };
        let logic = Logic::watched(arity, watch);
        let [x, y, z] = ["x", "y", "z"].map(|name| logic.node_variable(name));
        let ranks = by_body(grammar).iter().map(Vec::len).max().unwrap_or(0);
        let variables = bodies.iter().map(|body| body.variables.len()).max().unwrap_or(0);
        let body = Number::new(&logic, "R", bodies.len() + 1);
        let rank = Number::new(&logic, "Rank", ranks);
        let tracked = Number::new(&logic, "Tracked", variables + 1);
        let above = logic.set_variable("Above");
        let slots = Slots::new(&logic, grammar);
        let (built, reached) = Default::default();
        Self { grammar, logic, x, y, z, body, rank, tracked, above, slots, built, reached }
    }

    /// The logic of these formulas, in which to write more.
    pub fn logic(&self) -> &Logic {
        &self.logic
    }

    pub(super) fn once<'a>(
        &'a self,
        part: Part,
        build: impl FnOnce() -> Formula<'a>,
    ) -> Formula<'a> {
        let known = self.built.borrow().get(&part).copied();
        let edge = known.unwrap_or_else(|| build().edge);
        self.built.borrow_mut().insert(part, edge);
        self.logic.formula(edge)
    }

    pub(super) fn bodies(&self) -> impl Iterator<Item = (BodyId, &'g Body)> + use<'g> {
        self.grammar.bodies().iter().enumerate().map(|(index, body)| (BodyId::new(index), body))
    }

    pub(super) fn interaction_atoms(
        &self,
    ) -> impl Iterator<Item = (BodyId, &'g InteractionAtom)> + use<'g> {
        self.bodies().flat_map(|(id, body)| body.interactions.iter().map(move |atom| (id, atom)))
    }

    /// The atoms that can fire and that name every participant, with their bodies.
    pub(super) fn fully_named_atoms(
        &self,
    ) -> impl Iterator<Item = (BodyId, &'g InteractionAtom)> + use<'g> {
        let system = self.grammar.system();
        (self.interaction_atoms())
            .filter(|(_, atom)| all_distinct(&atom.args) && !system[atom.ty].has_unnamed_parts())
    }

    /// The local states that a component's own moves reach from these.
    pub(super) fn reachable(&self, ty: ComponentTypeId, starts: &LocalSet) -> LocalSet {
        let search = || self.grammar.system()[ty].behaviour.reachable_from(starts);
        self.reached.borrow_mut().entry((ty, starts.clone())).or_insert_with(search).clone()
    }

    pub(super) fn directions(&self) -> std::ops::Range<u8> {
        0..self.logic.arity()
    }

    pub(super) fn has_body(&self, node: impl Into<Term>, body: BodyId) -> Formula<'_> {
        self.body.is(&self.logic, node, body.index() + 1)
    }

    /// ∀z.
    pub(super) fn everywhere<'a>(&'a self, condition: Formula<'a>) -> Formula<'a> {
        self.logic.forall([self.z], condition)
    }

    /// ∃x, at a node with this body.
    pub(super) fn somewhere<'a>(&'a self, body: BodyId, condition: Formula<'a>) -> Formula<'a> {
        self.logic.exists([self.x], self.has_body(self.x, body) & condition)
    }
}

/// The productions of each body, by rank.
pub(super) fn by_body(grammar: &Grammar) -> Vec<Vec<ProductionId>> {
    let mut lists = vec![Vec::new(); grammar.bodies().len()];
    for (index, production) in grammar.productions().iter().enumerate() {
        lists[production.body.index()].push(ProductionId::new(index));
    }
    lists
}
