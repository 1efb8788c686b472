//! MONA's input language.
//!
//! MONA knows words and binary trees. For κ > 2, child i of x is written x.0.1ⁱ, and first-order
//! variables are kept to the nodes that can be written so.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::outline::{Notation, Outline};
use crate::wsks::dag::{Dag, Edge, Gate};
use crate::wsks::{Term, Variable};

struct Mona<'a> {
    dag: &'a Dag,
    /// The parameters of each gate: its free variables, but for those that nothing ever binds.
    parameters: FxHashMap<usize, Vec<Variable>>,
}

/// A whole program: the free variables, a `pred` for each definition, and the formula.
/// There is none if the definitions would be passed more than `most` arguments in all.
pub(in crate::wsks) fn mona(dag: &Dag, root: Edge, most: usize) -> Option<String> {
    let outline = Outline::new(dag, root);
    let (notation, free) = Mona::new(&outline, most)?;
    let mut lines = vec![if dag.arity() == 1 { "ws1s;" } else { "ws2s;" }.to_owned()];
    lines.extend((dag.arity() > 2).then(|| notation.domain()));
    for &variable in &free {
        let comment = dag.name(variable).escape_default();
        lines.push(format!("{}; # {comment}", notation.declaration(variable)));
    }
    for (gate, text) in outline.definitions(&notation) {
        let head = notation.call(gate, |variable| notation.declaration(variable));
        lines.push(format!("pred {head} = {text};"));
    }
    lines.push(format!("{}({});\n", notation.guards(&free), outline.main(&notation)));
    Some(lines.join("\n"))
}

/// An identifier that resembles the name. The tag keeps it from every keyword and other name.
fn identifier(name: &str, tag: char, number: usize) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String = words.flat_map(|word| word.chars().chain(['_'])).take(60).collect();
    let lead = if stem.starts_with(|c: char| c.is_ascii_digit()) { "n" } else { "" };
    format!("{lead}{stem}{tag}{number}")
}

impl<'a> Mona<'a> {
    /// The notation for a formula, and the formula's free variables.
    fn new(outline: &Outline<'a>, mut most: usize) -> Option<(Self, Vec<Variable>)> {
        let dag = outline.dag;
        let gates = || outline.gates.iter().map(|&gate| (gate, &dag.gates()[gate]));
        let mut bound = BTreeSet::new();
        for (_, gate) in gates() {
            if let Gate::Exists(variables, _) = gate {
                bound.extend(variables.iter().copied());
            }
        }
        let mut globals = BTreeSet::new();
        let mut parameters: FxHashMap<usize, Vec<Variable>> = FxHashMap::default();
        for (index, gate) in gates() {
            for edge in gate.operands().iter().filter(|e| outline.defined.contains_key(&e.gate())) {
                most = most.checked_sub(parameters[&edge.gate()].len())?;
            }
            let inherited = gate.operands().iter().flat_map(|edge| &parameters[&edge.gate()]);
            let mut free: Vec<Variable> = inherited.copied().collect();
            match gate {
                Gate::At(term, variable) => {
                    for variable in term.base.into_iter().chain([*variable]) {
                        if bound.contains(&variable) {
                            free.push(variable);
                        } else {
                            globals.insert(variable);
                        }
                    }
                }
                Gate::Exists(variables, _) => free.retain(|v| variables.binary_search(v).is_err()),
                Gate::And(_) => {}
            }
            free.sort();
            free.dedup();
            parameters.insert(index, free);
        }
        globals.extend(&parameters[&outline.root.gate()]);
        Some((Self { dag, parameters }, globals.into_iter().collect()))
    }

    fn variable(&self, variable: Variable) -> String {
        identifier(self.dag.name(variable), 'v', variable.index())
    }

    fn order(&self, variable: Variable) -> u8 {
        if self.dag.is_first_order(variable) { 1 } else { 2 }
    }

    fn declaration(&self, variable: Variable) -> String {
        format!("var{} {}", self.order(variable), self.variable(variable))
    }

    fn call(&self, gate: usize, parameter: impl Fn(Variable) -> String) -> String {
        let name = self.dag.names.get(&gate).map_or("", |(name, _)| name);
        let list: Vec<String> = self.parameters[&gate].iter().copied().map(parameter).collect();
        format!("{}({})", identifier(name, 'p', gate), list.join(", "))
    }

    fn step(&self, direction: u8) -> String {
        match self.dag.arity() {
            1 => " + 1".to_owned(),
            2 => format!(".{direction}"),
            _ => format!(".0{}", ".1".repeat(direction.into())),
        }
    }

    /// The nodes of the κ-ary tree are those of a set in which all but the root have a parent.
    fn domain(&self) -> String {
        let children = (0..self.dag.arity()).map(|d| format!("c = p{}", self.step(d)));
        let child = children.collect::<Vec<_>>().join(" | ");
        format!(
            "pred Node(var1 n) = ex2 S: n in S & \
             (all1 c: c in S => c = root | (ex1 p: p in S & ({child})));"
        )
    }

    /// `Node(x) & ` for each variable that needs it.
    fn guards(&self, variables: &[Variable]) -> String {
        let nodes = variables.iter().filter(|&&v| self.dag.arity() > 2 && self.order(v) == 1);
        nodes.map(|&variable| format!("Node({}) & ", self.variable(variable))).collect()
    }
}

impl Notation for Mona<'_> {
    const CONSTANTS: [&'static str; 2] = ["false", "true"];
    const NOT: &'static str = "~";
    const AND: &'static str = " & ";
    const OR: &'static str = " | ";
    const IMPLIES: &'static str = " => ";

    fn atom(&self, term: &Term, variable: Variable, negated: bool) -> String {
        let root = if self.dag.arity() == 1 { "0" } else { "root" };
        let base = term.base.map_or(root.to_owned(), |base| self.variable(base));
        let node = term.steps.iter().fold(base, |node, &direction| node + &self.step(direction));
        let relations = if self.order(variable) == 1 { ["=", "~="] } else { ["in", "notin"] };
        format!("{node} {} {}", relations[usize::from(negated)], self.variable(variable))
    }

    fn quantifier(&self, variables: &[Variable], universal: bool) -> (String, String) {
        let word = if universal { "all" } else { "ex" };
        let binders = variables.chunk_by(|&a, &b| self.order(a) == self.order(b)).map(|run| {
            let names: Vec<String> = run.iter().map(|&v| self.variable(v)).collect();
            format!("{word}{} {}: ", self.order(run[0]), names.join(", "))
        });
        let (binders, guards) = (binders.collect::<String>(), self.guards(variables));
        if universal && !guards.is_empty() {
            (format!("{binders}~({guards}~("), "))".to_owned())
        } else {
            (binders + &guards, String::new())
        }
    }

    fn reference(&self, gate: usize) -> String {
        self.call(gate, |variable| self.variable(variable))
    }
}
