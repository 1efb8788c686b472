//! Quantifier-free formulas of linear integer arithmetic, each stored once.

use std::ops::Not;

use rustc_hash::FxHashMap;

use super::linear::{Linear, Var};

/// How deeply formulas and definitions may nest. Whatever reads them recurses, and a spec can make
/// them as deep as it is long, as in `n / 2 / 2 / …`. Without optimisation a level takes
/// about 2 KiB of stack, and a test's thread has 2 MiB.
const DEEPEST: u32 = 500;

/// A node of some [`Formulas`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// The number of its node.
    pub fn index(self) -> usize {
        (self.0 / 2) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    /// Its node, without a negation.
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Self {
        Self::TRUE.negated_if(!value)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// A Boolean variable.
    Boolean,
    /// The term is at most 0. It has a variable, and its first coefficient is positive.
    AtMostZero(Linear),
    /// All of these hold. With none, this is [`Formula::TRUE`].
    And(Box<[Formula]>),
}

/// What a variable stands for. It is defined from earlier ones only, and always has a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Definition {
    /// The solver may choose its value.
    Free,
    Choice {
        condition: Formula,
        then: Linear,
        otherwise: Linear,
    },
    Min(Linear, Linear),
    /// Rounded down. The divisor is at least 2.
    Quotient(Linear, i64),
}

/// Formulas and their variables. Nothing is ever changed or taken out.
#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    nodes: Vec<Node>,
    known_nodes: FxHashMap<Node, Formula>,
    /// For each variable, also the formula that always holds of it.
    variables: Vec<(Definition, Formula)>,
    known_variables: FxHashMap<Definition, Var>,
    /// By node and by variable, the longest way down through parts and definitions.
    node_depths: Vec<u32>,
    variable_depths: Vec<u32>,
    has_overflowed: bool,
}

impl Default for Formulas {
    fn default() -> Self {
        Self {
            nodes: vec![Node::And(Box::default())],
            known_nodes: FxHashMap::default(),
            variables: Vec::new(),
            known_variables: FxHashMap::default(),
            node_depths: vec![0],
            variable_depths: Vec::new(),
            has_overflowed: false,
        }
    }
}

impl Formulas {
    /// The node of a formula, which says nothing of its negation.
    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()]
    }

    /// If the formula is an inequality, a term that is at most 0 exactly where it holds.
    pub fn as_inequality(&self, formula: Formula) -> Option<Linear> {
        let Node::AtMostZero(term) = self.node(formula) else { return None };
        Some(if formula.is_negated() { -term + 1 } else { term.clone() })
    }

    /// Whether no variable of the term is defined from others.
    pub fn has_only_free_variables(&self, term: &Linear) -> bool {
        term.terms().iter().all(|&(var, _)| *self.definition(var) == Definition::Free)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn definition(&self, var: Var) -> &Definition {
        &self.variables[var.index()].0
    }

    /// What always holds of a variable: its definition, or that it is not negative.
    pub fn axiom(&self, var: Var) -> Formula {
        self.variables[var.index()].1
    }

    /// Whether something was too large or too deep to be written down. No formula here means
    /// anything then.
    pub fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    /// Roughly the memory that all this takes.
    pub fn bytes(&self) -> usize {
        256 * self.nodes.len() + 192 * self.variables.len()
    }

    pub fn boolean(&mut self) -> Formula {
        self.push(Node::Boolean)
    }

    pub fn integer(&mut self) -> Var {
        self.variables.push((Definition::Free, Formula::TRUE));
        self.variable_depths.push(0);
        Var(self.variables.len() as u32 - 1)
    }

    /// A variable that is at least 0.
    pub fn natural(&mut self) -> Var {
        let var = self.integer();
        self.variables[var.index()].1 = self.ge(var, 0);
        var
    }

    pub fn le(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Formula {
        let difference = left.into() - right;
        // An inequality and its negation share a node: `-x <= 0` is stored as `!(x + 1 <= 0)`.
        let is_negated = difference.terms().first().is_some_and(|&(_, factor)| factor < 0);
        let term = if is_negated { -difference + 1 } else { difference };
        self.has_overflowed |= term.has_overflowed();
        if term.terms().is_empty() {
            return Formula::from(term.constant() <= 0);
        }
        self.intern(Node::AtMostZero(term)).negated_if(is_negated)
    }

    pub fn ge(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Formula {
        self.le(right, left)
    }

    pub fn lt(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Formula {
        !self.ge(left, right)
    }

    pub fn gt(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Formula {
        !self.le(left, right)
    }

    pub fn eq(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Formula {
        let difference = left.into() - right;
        let bounds = [self.le(&difference, 0), self.ge(difference, 0)];
        self.and(bounds)
    }

    pub fn ne(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Formula {
        !self.eq(left, right)
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts: Vec<Formula> = parts.into_iter().filter(|&p| p != Formula::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Formula::TRUE,
            [only] => only,
            [Formula::FALSE, ..] => Formula::FALSE,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ if parts.iter().any(|part| self.node_depths[part.index()] >= DEEPEST) => {
                self.has_overflowed = true;
                self.boolean()
            }
            _ => self.intern(Node::And(parts.into())),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(parts.into_iter().map(Not::not))
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        self.or([!premise, conclusion])
    }

    /// If, then, else.
    pub fn ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        if then == otherwise {
            return then;
        }
        let cases = [self.implies(condition, then), self.implies(!condition, otherwise)];
        self.and(cases)
    }

    /// The term `if condition { then } else { otherwise }`.
    pub fn choose(
        &mut self,
        condition: Formula,
        then: impl Into<Linear>,
        otherwise: impl Into<Linear>,
    ) -> Linear {
        let (then, otherwise) = (then.into(), otherwise.into());
        match condition {
            Formula::TRUE => then,
            Formula::FALSE => otherwise,
            _ if then == otherwise => then,
            _ => self.define(Definition::Choice { condition, then, otherwise }),
        }
    }

    pub fn min(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Linear {
        let (left, right) = (left.into(), right.into());
        match (&left - &right).as_constant() {
            Some(..=0) => left,
            Some(_) => right,
            None => self.define(Definition::Min(left, right)),
        }
    }

    pub fn max(&mut self, left: impl Into<Linear>, right: impl Into<Linear>) -> Linear {
        -self.min(-left.into(), -right.into())
    }

    /// The quotient by a positive number, rounded down.
    pub fn quotient(&mut self, dividend: impl Into<Linear>, divisor: i64) -> Linear {
        assert!(divisor > 0, "a divisor is positive");
        let dividend = dividend.into();
        match dividend.as_constant() {
            Some(value) => value.div_euclid(divisor).into(),
            None if divisor == 1 => dividend,
            None => self.define(Definition::Quotient(dividend, divisor)),
        }
    }

    /// What [`quotient`](Self::quotient) leaves, which is never negative.
    pub fn remainder(&mut self, dividend: impl Into<Linear>, divisor: i64) -> Linear {
        let dividend = dividend.into();
        &dividend - self.quotient(&dividend, divisor) * divisor
    }

    fn define(&mut self, definition: Definition) -> Linear {
        if let Some(&var) = self.known_variables.get(&definition) {
            return var.into();
        }
        let (var, depth) = (self.integer(), self.depth_of_definition(&definition));
        if depth > DEEPEST {
            self.has_overflowed = true;
            return var.into();
        }
        self.variable_depths[var.index()] = depth;
        let axiom = match &definition {
            Definition::Free => Formula::TRUE,
            Definition::Choice { condition, then, otherwise } => {
                let (then, otherwise) = (self.eq(var, then), self.eq(var, otherwise));
                self.ite(*condition, then, otherwise)
            }
            Definition::Min(left, right) => {
                let reached = [self.ge(var, left), self.ge(var, right)];
                let parts = [self.le(var, left), self.le(var, right), self.or(reached)];
                self.and(parts)
            }
            Definition::Quotient(dividend, divisor) => {
                let remainder = dividend - var * *divisor;
                let bounds = [self.ge(&remainder, 0), self.lt(remainder, *divisor)];
                self.and(bounds)
            }
        };
        self.known_variables.insert(definition.clone(), var);
        self.variables[var.index()] = (definition, axiom);
        var.into()
    }

    fn depth_of_definition(&self, definition: &Definition) -> u32 {
        1 + match definition {
            Definition::Free => 0,
            Definition::Choice { condition, then, otherwise } => {
                let values = self.depth_of_term(then).max(self.depth_of_term(otherwise));
                values.max(self.node_depths[condition.index()])
            }
            Definition::Min(left, right) => self.depth_of_term(left).max(self.depth_of_term(right)),
            Definition::Quotient(dividend, _) => self.depth_of_term(dividend),
        }
    }

    fn depth_of_term(&self, term: &Linear) -> u32 {
        term.terms().iter().map(|(var, _)| self.variable_depths[var.index()]).max().unwrap_or(0)
    }

    fn intern(&mut self, node: Node) -> Formula {
        if let Some(&known) = self.known_nodes.get(&node) {
            return known;
        }
        let formula = self.push(node.clone());
        self.known_nodes.insert(node, formula);
        formula
    }

    fn push(&mut self, node: Node) -> Formula {
        let below = match &node {
            Node::Boolean => 0,
            Node::AtMostZero(term) => self.depth_of_term(term),
            Node::And(parts) => {
                parts.iter().map(|part| self.node_depths[part.index()]).max().unwrap_or(0)
            }
        };
        self.node_depths.push(1 + below);
        self.nodes.push(node);
        Formula(2 * (self.nodes.len() as u32 - 1))
    }
}
