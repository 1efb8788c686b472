//! The paper's notation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Notation, Outline};
use crate::wsks::dag::{Dag, Edge};
use crate::wsks::{Term, Variable};

struct Readable<'a> {
    dag: &'a Dag,
    variables: Vec<String>,
    definitions: FxHashMap<usize, String>,
}

/// A line for each definition, and then the formula. Definitions are abbreviations: a quantifier
/// around a use binds the variables inside.
pub(in crate::wsks) fn readable(dag: &Dag, root: Edge) -> String {
    let outline = Outline::new(dag, root);
    let mut names = Names::default();
    let variables = dag.variables().map(|v| names.fresh(dag.name(v).into(), v.index())).collect();
    let defined = outline.gates.iter().filter(|gate| outline.defined.contains_key(gate));
    let definitions = defined.enumerate().map(|(number, &gate)| {
        let name = dag.names.get(&gate).map_or(format!("ξ{number}"), |(name, _)| name.clone());
        (gate, names.fresh(name, number))
    });
    let notation = Readable { dag, variables, definitions: definitions.collect() };
    let lines = outline.definitions(&notation);
    let lines = lines.map(|(gate, text)| format!("{} ≝ {text}\n", notation.reference(gate)));
    lines.chain([outline.main(&notation)]).collect()
}

impl Notation for Readable<'_> {
    const CONSTANTS: [&'static str; 2] = ["false", "true"];
    const NOT: &'static str = "¬";
    const AND: &'static str = " ∧ ";
    const OR: &'static str = " ∨ ";
    const IMPLIES: &'static str = " → ";

    fn atom(&self, term: &Term, variable: Variable, negated: bool) -> String {
        let base = term.base.map_or("ε", |base| &self.variables[base.index()]);
        let node = term.steps.iter().fold(base.to_owned(), |node, step| node + &format!(".{step}"));
        let name = &self.variables[variable.index()];
        match (self.dag.is_first_order(variable), negated) {
            (true, false) => format!("{node} = {name}"),
            (true, true) => format!("{node} ≠ {name}"),
            (false, false) => format!("{name}({node})"),
            (false, true) => format!("¬{name}({node})"),
        }
    }

    fn quantifier(&self, variables: &[Variable], universal: bool) -> (String, String) {
        let names: Vec<&str> = variables.iter().map(|v| &*self.variables[v.index()]).collect();
        (format!("{}{}. ", if universal { '∀' } else { '∃' }, names.join(", ")), String::new())
    }

    fn reference(&self, gate: usize) -> String {
        self.definitions[&gate].clone()
    }
}

/// Hands out names, none twice.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
}

impl Names {
    /// The name itself if it is free, and otherwise the name with a number.
    fn fresh(&mut self, mut name: String, number: usize) -> String {
        while !self.taken.insert(name.clone()) {
            name = format!("{name}_{number}");
        }
        name
    }
}
