//! Which parts of a formula get a definition, and which connective spells each.

use rustc_hash::FxHashMap;

use crate::wsks::dag::{Dag, Edge, Gate};
use crate::wsks::{Term, Variable};

/// A part that is nested deeper than this gets a definition, which bounds the printers' recursion.
const DEEPEST: usize = 24;

/// How a notation spells things.
pub(super) trait Notation {
    /// Falsity and truth.
    const CONSTANTS: [&str; 2];
    const NOT: &str;
    const AND: &str;
    const OR: &str;
    const IMPLIES: &str;

    fn atom(&self, term: &Term, variable: Variable, negated: bool) -> String;
    /// What comes before the operand, and what comes after it.
    fn quantifier(&self, variables: &[Variable], universal: bool) -> (String, String);
    /// A use of the definition of a gate.
    fn reference(&self, gate: usize) -> String;
}

/// A formula cut into definitions.
pub(super) struct Outline<'a> {
    pub dag: &'a Dag,
    pub root: Edge,
    /// The gates of the formula, each after its operands.
    pub gates: Vec<usize>,
    /// For each gate that has a definition, the edge that it defines.
    pub defined: FxHashMap<usize, Edge>,
}

impl<'a> Outline<'a> {
    pub fn new(dag: &'a Dag, root: Edge) -> Self {
        let uses = dag.uses(root);
        let gates: Vec<usize> = (0..uses.len()).filter(|&gate| uses[gate] > 0).collect();
        let mut depths = vec![0; uses.len()];
        let mut defined = FxHashMap::default();
        for &gate in &gates {
            let operands = dag.gates()[gate].operands();
            let Some(below) = operands.iter().map(|edge| depths[edge.gate()]).max() else {
                continue;
            };
            if let Some(&(_, edge)) = dag.names.get(&gate) {
                defined.insert(gate, edge);
            } else if uses[gate] > 1 || below == DEEPEST {
                defined.insert(gate, Edge::to(gate));
            } else {
                depths[gate] = below + 1;
            }
        }
        Self { dag, root, gates, defined }
    }

    /// Each defined gate with its right-hand side, after those that it refers to.
    pub fn definitions(&self, notation: &impl Notation) -> impl Iterator<Item = (usize, String)> {
        let edges = self.gates.iter().filter_map(|gate| self.defined.get(gate));
        edges.map(|&edge| (edge.gate(), self.spelled_out(notation, edge)))
    }

    pub fn main(&self, notation: &impl Notation) -> String {
        self.reference(notation, self.root).unwrap_or_else(|| self.spelled_out(notation, self.root))
    }

    fn reference<N: Notation>(&self, notation: &N, edge: Edge) -> Option<String> {
        let sign = if *self.defined.get(&edge.gate())? == edge { "" } else { N::NOT };
        Some(format!("{sign}{}", notation.reference(edge.gate())))
    }

    fn operand(&self, notation: &impl Notation, edge: Edge) -> String {
        self.reference(notation, edge).unwrap_or_else(|| {
            let text = self.spelled_out(notation, edge);
            let simple = self.dag.gates()[edge.gate()].operands().is_empty();
            if simple { text } else { format!("({text})") }
        })
    }

    fn spelled_out<N: Notation>(&self, notation: &N, edge: Edge) -> String {
        let negated = edge.is_negated();
        let join = |edges: &[Edge], negate: bool, connective: &str| {
            let texts = edges.iter().map(|&e| self.operand(notation, if negate { !e } else { e }));
            texts.collect::<Vec<_>>().join(connective)
        };
        match &self.dag.gates()[edge.gate()] {
            Gate::At(term, variable) => notation.atom(term, *variable, negated),
            Gate::And(operands) if operands.is_empty() => N::CONSTANTS[!negated as usize].into(),
            Gate::And(operands) if !negated => join(operands, false, N::AND),
            Gate::And(operands) => match operands[..] {
                [premise, rest] if self.is_plain(premise) => {
                    join(&[premise, !rest], false, N::IMPLIES)
                }
                _ => join(operands, true, N::OR),
            },
            Gate::Exists(variables, operand) => {
                let (before, after) = notation.quantifier(variables, negated);
                format!("{before}{}{after}", join(&[*operand], negated, ""))
            }
        }
    }

    /// Whether the edge reads better than its negation.
    fn is_plain(&self, edge: Edge) -> bool {
        self.defined.get(&edge.gate()).map_or(!edge.is_negated(), |&defined| defined == edge)
    }
}
