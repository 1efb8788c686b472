//! The maker of variables and formulas, and the handle that it gives for a formula.

use std::cell::RefCell;

use super::dag::{Dag, Edge, Gate};
use super::watch::Watch;
use super::{NodeVariable, SetVariable, Term, Variable};

/// The weak second-order logic of κ successors, with the variables and formulas made so far.
///
/// Variables range over the nodes of the infinite κ-ary tree, and over its finite sets of nodes.
/// Equal subformulas are stored, printed and decided once.
///
/// ```
/// use cl_core::wsks::{Logic, Term};
///
/// let logic = Logic::new(2);
/// let (x, set) = (logic.node_variable("x"), logic.set_variable("X"));
/// let closed = logic.forall([x], logic.member(x.child(0), set).implies(logic.member(x, set)));
/// let formula = closed & !logic.member(Term::ROOT, set);
/// assert_eq!(formula.to_string(), "(∀x. (X(x.0) → X(x))) ∧ ¬X(ε)");
/// ```
///
/// # Panics
///
/// Its methods panic on a direction of κ or more, and on a formula of another logic.
#[derive(Debug)]
pub struct Logic {
    pub(super) dag: RefCell<Dag>,
    watch: RefCell<Watch>,
}

/// A formula of a [`Logic`]. Combine formulas with `&`, `|` and `!`.
///
/// `Display` gives it in the paper's notation, with a definition for each named or shared part.
#[derive(Clone, Copy)]
#[must_use]
pub struct Formula<'a> {
    pub(super) logic: &'a Logic,
    pub(super) edge: Edge,
}

impl Logic {
    /// The logic of trees in which each node has `arity` children. With 1, they are words.
    ///
    /// # Panics
    ///
    /// If `arity` is 0.
    pub fn new(arity: u8) -> Self {
        Self::watched(arity, Watch::default())
    }

    pub(super) fn watched(arity: u8, watch: Watch) -> Self {
        assert!(arity > 0, "a node has at least one successor");
        Self { dag: RefCell::new(Dag::new(arity)), watch: RefCell::new(watch) }
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.watch.borrow().stopped
    }

    /// κ.
    pub fn arity(&self) -> u8 {
        self.dag.borrow().arity()
    }

    /// A new first-order variable. The name is only for printing.
    pub fn node_variable(&self, name: impl Into<String>) -> NodeVariable {
        NodeVariable(self.declare(name.into(), true))
    }

    /// A new second-order variable. The name is only for printing.
    ///
    /// Sets that a formula compares node by node are decided fastest when made one after another.
    pub fn set_variable(&self, name: impl Into<String>) -> SetVariable {
        SetVariable(self.declare(name.into(), false))
    }

    /// Truth or falsity.
    pub fn constant(&self, value: bool) -> Formula<'_> {
        self.formula(if value { Edge::TRUE } else { !Edge::TRUE })
    }

    /// X(τ).
    pub fn member(&self, node: impl Into<Term>, set: SetVariable) -> Formula<'_> {
        self.gate(Gate::At(self.checked(node), set.0))
    }

    /// τ = τ′.
    pub fn equal(&self, left: impl Into<Term>, right: impl Into<Term>) -> Formula<'_> {
        let (mut left, mut right) = (self.checked(left), self.checked(right));
        while !left.steps.is_empty() && !right.steps.is_empty() {
            if left.steps.pop() != right.steps.pop() {
                return self.constant(false);
            }
        }
        if left.base == right.base {
            return self.constant(left == right);
        }
        let bare = |term: &Term| term.base.filter(|_| term.steps.is_empty());
        match (bare(&left), bare(&right)) {
            (_, Some(variable)) => self.gate(Gate::At(left, variable)),
            (Some(variable), None) => self.gate(Gate::At(right, variable)),
            // One side is the root, and the other is below some node.
            (None, None) => self.constant(false),
        }
    }

    /// The conjunction. It is decided from left to right, so put first what rules out most.
    pub fn all<'a>(&'a self, operands: impl IntoIterator<Item = Formula<'a>>) -> Formula<'a> {
        let (mut edges, mut operands): (Vec<Edge>, _) = (Vec::new(), operands.into_iter());
        // Operands are made on demand, so not asking for them is what ends the work.
        while !self.has_stopped()
            && let Some(operand) = operands.next()
        {
            self.step();
            match self.edge(operand) {
                Edge::TRUE => {}
                edge if edge == !Edge::TRUE => return operand,
                edge if edges.last() == Some(&edge) => {}
                edge => edges.push(edge),
            }
        }
        match edges[..] {
            [] => self.constant(true),
            [only] => self.formula(only),
            _ => self.gate(Gate::And(edges.into())),
        }
    }

    /// The disjunction.
    pub fn any<'a>(&'a self, operands: impl IntoIterator<Item = Formula<'a>>) -> Formula<'a> {
        !self.all(operands.into_iter().map(|operand| !operand))
    }

    /// ∃ over variables of either order. A variable may be bound again inside.
    pub fn exists<'a>(
        &'a self,
        variables: impl IntoIterator<Item = impl Into<Variable>>,
        operand: Formula<'a>,
    ) -> Formula<'a> {
        let mut variables: Vec<Variable> = variables.into_iter().map(Into::into).collect();
        variables.sort_unstable();
        variables.dedup();
        let edge = self.edge(operand);
        if variables.is_empty() || edge.gate() == Edge::TRUE.gate() {
            return operand;
        }
        self.gate(Gate::Exists(variables.into(), edge))
    }

    /// ∀ over variables of either order.
    pub fn forall<'a>(
        &'a self,
        variables: impl IntoIterator<Item = impl Into<Variable>>,
        operand: Formula<'a>,
    ) -> Formula<'a> {
        !self.exists(variables, !operand)
    }

    pub(super) fn formula(&self, edge: Edge) -> Formula<'_> {
        Formula { logic: self, edge }
    }

    fn step(&self) {
        self.watch.borrow_mut().step(self.dag.borrow().bytes());
    }

    fn declare(&self, name: String, first_order: bool) -> Variable {
        self.step();
        self.dag.borrow_mut().declare(name, first_order)
    }

    fn gate(&self, gate: Gate) -> Formula<'_> {
        self.step();
        let edge = self.dag.borrow_mut().intern(gate);
        self.formula(edge)
    }

    fn edge(&self, formula: Formula<'_>) -> Edge {
        assert!(std::ptr::eq(self, formula.logic), "the formula belongs to another logic");
        formula.edge
    }

    fn checked(&self, term: impl Into<Term>) -> Term {
        let (term, arity) = (term.into(), self.arity());
        assert!(term.steps.iter().all(|&step| step < arity), "directions are below κ = {arity}");
        term
    }
}
