//! How formulas are stored: one graph in which equal subformulas are one gate.
//!
//! The gates are the paper's minimal syntax, and negation is a mark on an edge. A gate comes after
//! its operands, so that a pass over a formula is a loop and never a recursion.

use std::ops::Not;

use rustc_hash::FxHashMap;

use super::{Term, Variable};

/// A gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge(u32);

/// The outermost operator of a formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// The node is in the set, or equals the first-order variable.
    At(Term, Variable),
    /// Every operand holds. With none, this is truth.
    And(Box<[Edge]>),
    /// The operand holds for some value of the variables.
    Exists(Box<[Variable]>, Edge),
}

/// Every variable and formula of one logic.
#[derive(Debug)]
pub struct Dag {
    arity: u8,
    variables: Vec<Declaration>,
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Edge>,
    bytes: usize,
    /// What the printers call a gate, and the edge that was given the name.
    pub(super) names: FxHashMap<usize, (String, Edge)>,
}

#[derive(Debug)]
struct Declaration {
    name: String,
    first_order: bool,
}

impl Edge {
    /// The empty conjunction.
    pub const TRUE: Self = Self(0);

    pub(super) fn to(gate: usize) -> Self {
        Self(u32::try_from(gate * 2).expect("memory runs out before there are 2³¹ gates"))
    }

    /// The position of its gate in [`Dag::gates`].
    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether it stands for the gate's negation.
    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Gate {
    /// Its direct subformulas.
    pub fn operands(&self) -> &[Edge] {
        match self {
            Self::At(..) => &[],
            Self::And(operands) => operands,
            Self::Exists(_, operand) => std::slice::from_ref(operand),
        }
    }
}

impl Dag {
    pub(super) fn new(arity: u8) -> Self {
        let (known, names) = Default::default();
        let gates = vec![Gate::And([].into())];
        Self { arity, variables: Vec::new(), gates, known, bytes: 0, names }
    }

    /// κ.
    pub fn arity(&self) -> u8 {
        self.arity
    }

    /// The gates, each after its operands.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// The variables, in the order of their making.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + Clone + use<> {
        (0..self.variables.len() as u32).map(Variable)
    }

    /// Whether the variable stands for a node, rather than a set.
    pub fn is_first_order(&self, variable: Variable) -> bool {
        self.variables[variable.index()].first_order
    }

    /// For each gate up to the root's, how often the formula refers to it directly.
    pub fn uses(&self, root: Edge) -> Vec<u32> {
        let mut uses = vec![0; root.gate() + 1];
        uses[root.gate()] = 1;
        for gate in (0..uses.len()).rev() {
            if uses[gate] > 0 {
                self.gates[gate].operands().iter().for_each(|operand| uses[operand.gate()] += 1);
            }
        }
        uses
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn name(&self, variable: Variable) -> &str {
        &self.variables[variable.index()].name
    }

    pub(super) fn declare(&mut self, name: String, first_order: bool) -> Variable {
        self.bytes += 4 * size_of::<Declaration>() + name.len();
        self.variables.push(Declaration { name, first_order });
        Variable(self.variables.len() as u32 - 1)
    }

    pub(super) fn intern(&mut self, gate: Gate) -> Edge {
        *self.known.entry(gate).or_insert_with_key(|gate| {
            self.bytes += 5 * size_of::<Gate>() + 2 * size_of_val(gate.operands());
            self.gates.push(gate.clone());
            Edge::to(self.gates.len() - 1)
        })
    }
}
