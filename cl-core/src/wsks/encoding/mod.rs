//! The paper's formulas for one grammar.
//!
//! A node of the tree is a node of a rewriting tree, and the free variables R say which
//! production it applies. A component is a node and a *slot*: its type, and its rank among the
//! components of that type in the node's body. A set of places is a tuple of sets of nodes, one
//! for each local state of each slot.

mod component;
mod count;
mod deadlock;
mod flow;
mod instance;
mod invariant;
mod number;
mod participants;
mod path;
mod pattern;
mod places;
mod rewriting;
mod scope;
mod slots;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

pub use component::{ComponentVariable, NameError};
use number::Number;
pub use slots::Tuple;
use slots::{Slot, Slots};

use super::dag::Edge;
use super::watch::{Watch, Watcher};
use super::{Formula, Logic, NodeVariable, SetVariable, Term};
use crate::family::Family;
use crate::grammar::{Body, BodyId, Grammar};
use crate::instance::all_distinct;
use crate::system::{ComponentTypeId, InteractionAtom, LocalSet, Property, Var};

/// The formulas that speak of every instance of one grammar.
///
/// Their free variables are R, a rewriting tree, and the [`Tuple`]s of places X, a marking, and
/// Y, a start. Each formula means what it says only together with [`rewr_tree`](Self::rewr_tree).
#[derive(Debug)]
pub struct Encoding<'g> {
    grammar: &'g Grammar,
    logic: Logic,
    /// The node whose body is spoken of.
    x: NodeVariable,
    /// The node that places a component.
    y: NodeVariable,
    /// Any node, in a condition that each must meet.
    z: NodeVariable,
    /// The first part of R: the node's body plus 1, or 0 outside the rewriting tree.
    body: Number,
    /// The rest of R: the rank of the node's production among those with its body. Only RewrTree
    /// reads it, so that the indices of a predicate cost the invariants nothing.
    rank: Number,
    /// The state of the path automaton: the variable that it tracks plus 1, or 0 off the path.
    tracked: Number,
    /// A set that is closed under parents.
    above: SetVariable,
    slots: Slots,
    built: RefCell<FxHashMap<Part, Edge>>,
    reached: RefCell<FxHashMap<(ComponentTypeId, LocalSet), LocalSet>>,
}

/// A formula that is asked for often, and built once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Part {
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

    /// Writes the verification condition of a property and reads it, unless the watcher objects.
    #[doc(hidden)]
    pub fn with_condition<T>(
        grammar: &'g Grammar,
        property: &Property,
        families: &[Family],
        watcher: Watcher,
        read: impl FnOnce(&Self, Formula<'_>) -> T,
    ) -> Option<T> {
        let encoding = Self::watched(grammar, Watch::new(watcher));
        if encoding.logic.has_stopped() {
            return None;
        }
        let condition = encoding.verification_condition(encoding.errors(property), families);
        (!encoding.logic.has_stopped()).then(|| read(&encoding, condition))
    }

    fn watched(grammar: &'g Grammar, watch: Watch) -> Self {
        let bodies = grammar.bodies();
        let arity = if bodies.iter().any(|body| body.calls.len() > 1) { 2 } else { 1 };
        let logic = Logic::watched(arity, watch);
        let [x, y, z] = ["x", "y", "z"].map(|name| logic.node_variable(name));
        let ranks = rewriting::by_body(grammar).iter().map(Vec::len).max().unwrap_or(0);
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

    /// Some instance has a start Y and a marking X that is among the `errors`, and that no set of
    /// these families tells from Y. If this is unsatisfiable, no instance reaches an error.
    pub fn verification_condition<'a>(
        &'a self,
        errors: Formula<'a>,
        families: &[Family],
    ) -> Formula<'a> {
        let suspect = [self.shape(), self.init(), self.marking(Tuple::Marking), errors];
        let invariants = families.iter().map(|&family| self.invariant(family));
        self.logic.all(suspect.into_iter().chain(invariants).chain([self.rewr_tree()]))
    }

    /// DeadLock(X, R) or ErrSet(X, R): the marking X is one that the property calls bad.
    pub fn errors(&self, property: &Property) -> Formula<'_> {
        match property {
            Property::Deadlock => self.deadlock().named("DeadLock"),
            Property::DeadlockOf(filter) => self.local_deadlock(filter).named("LocalDeadLock"),
            Property::Pattern(pattern) => self.err_set(pattern).named("ErrSet"),
        }
    }

    fn once<'a>(&'a self, part: Part, build: impl FnOnce() -> Formula<'a>) -> Formula<'a> {
        let known = self.built.borrow().get(&part).copied();
        let edge = known.unwrap_or_else(|| build().edge);
        self.built.borrow_mut().insert(part, edge);
        self.logic.formula(edge)
    }

    fn bodies(&self) -> impl Iterator<Item = (BodyId, &'g Body)> + use<'g> {
        self.grammar.bodies().iter().enumerate().map(|(index, body)| (BodyId::new(index), body))
    }

    fn interaction_atoms(&self) -> impl Iterator<Item = (BodyId, &'g InteractionAtom)> + use<'g> {
        self.bodies().flat_map(|(id, body)| body.interactions.iter().map(move |atom| (id, atom)))
    }

    /// The atoms that can fire and that name every participant, with their bodies.
    fn narrow_atoms(&self) -> impl Iterator<Item = (BodyId, &'g InteractionAtom)> + use<'g> {
        let system = self.grammar.system();
        (self.interaction_atoms())
            .filter(|(_, atom)| all_distinct(&atom.args) && !system[atom.ty].is_wide())
    }

    /// The local states that a component's own moves reach from these.
    fn reachable(&self, ty: ComponentTypeId, starts: &LocalSet) -> LocalSet {
        let search = || self.grammar.system()[ty].behaviour.reachable_from(starts);
        self.reached.borrow_mut().entry((ty, starts.clone())).or_insert_with(search).clone()
    }

    fn directions(&self) -> std::ops::Range<u8> {
        0..self.logic.arity()
    }

    fn has_body(&self, node: impl Into<Term>, body: BodyId) -> Formula<'_> {
        self.body.is(&self.logic, node, body.index() + 1)
    }

    /// ∀z.
    fn everywhere<'a>(&'a self, condition: Formula<'a>) -> Formula<'a> {
        self.logic.forall([self.z], condition)
    }

    /// ∃x, at a node with this body.
    fn somewhere<'a>(&'a self, body: BodyId, condition: Formula<'a>) -> Formula<'a> {
        self.logic.exists([self.x], self.has_body(self.x, body) & condition)
    }
}
