//! A component type, with every local state and every move from it written out.

use std::collections::BTreeMap;

use super::evaluate::{Names, apply};
use super::product::product;
use crate::spec::{Argument, ComponentType, Move, Spec};

/// A local state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Local {
    /// The state, which is 0 if none is declared.
    pub state: usize,
    /// The value of each variable.
    pub variables: Vec<i64>,
}

/// A move from some local state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    /// Its port, or `None` for an internal step.
    pub port: Option<usize>,
    /// The values on the port.
    pub values: Vec<i64>,
    /// The local state after it.
    pub to: usize,
}

/// A component type. A local state's number is its position here: without variables, its state.
#[derive(Clone, Debug)]
pub struct Machine {
    /// Every state with every value of every variable, reachable or not, in ascending order.
    pub locals: Vec<Local>,
    /// The moves from each.
    pub edges: Vec<Vec<Edge>>,
    /// For each of those moves, the positions of the written moves that allow it.
    pub lines: Vec<Vec<Vec<usize>>>,
    /// Whether each local state is final.
    pub finals: Vec<bool>,
    /// The declared start of each variable.
    pub starts: Vec<Option<i64>>,
}

impl Machine {
    /// The machine, unless a value is out of range somewhere.
    pub fn new(spec: &Spec, constants: &[i64], ty: &ComponentType) -> Option<Self> {
        let names = Names { constants, ..Names::default() };
        let ranges = ty.variables.iter().map(|variable| names.values(spec, &variable.ty));
        let ranges: Vec<Vec<i64>> = ranges.collect::<Option<_>>()?;
        let starts = ty.variables.iter().zip(&ranges).map(|(variable, range)| {
            let Some(start) = &variable.start else { return Some(None) };
            names.value(start).filter(|start| range.contains(start)).map(Some)
        });
        let starts = starts.collect::<Option<_>>()?;
        let locals = (0..ty.states.max(1)).flat_map(|state| {
            product(ranges.clone()).into_iter().map(move |variables| Local { state, variables })
        });
        let mut machine = Self {
            locals: locals.collect(),
            edges: Vec::new(),
            lines: Vec::new(),
            finals: Vec::new(),
            starts,
        };
        for local in &machine.locals {
            let names = Names { variables: &local.variables, ..names };
            let mut is_final = false;
            for line in &ty.finals {
                is_final |= lists(&line.states, local.state) && names.holds(&line.guard)?;
            }
            let mut edges: BTreeMap<Edge, Vec<usize>> = BTreeMap::new();
            for (position, line) in ty.moves.iter().enumerate() {
                for edge in machine.run(spec, names, local.state, line)? {
                    edges.entry(edge).or_default().push(position);
                }
            }
            let (edges, lines) = edges.into_iter().unzip();
            machine.finals.push(is_final);
            machine.edges.push(edges);
            machine.lines.push(lines);
        }
        Some(machine)
    }

    /// The number of a local state, if it is one.
    pub fn number(&self, local: &Local) -> Option<usize> {
        self.locals.binary_search(local).ok()
    }

    /// What one line of the component allows from one local state.
    fn run(&self, spec: &Spec, names: Names<'_>, state: usize, line: &Move) -> Option<Vec<Edge>> {
        let state = match &line.states {
            None => state,
            Some((from, to)) if from.contains(&state) => *to,
            Some(_) => return Some(Vec::new()),
        };
        let taken = line.arguments.iter().map(|argument| match argument {
            Argument::Take(ty) => names.values(spec, ty),
            Argument::Offer(_) => Some(vec![0]),
        });
        let mut edges = Vec::new();
        for taken in product(taken.collect::<Option<Vec<_>>>()?) {
            let names = Names { port: &taken, ..names };
            if !names.holds(&line.guard)? {
                continue;
            }
            let values =
                line.arguments.iter().zip(&taken).map(|(argument, &taken)| match argument {
                    Argument::Take(_) => Some(taken),
                    Argument::Offer(value) => {
                        names.value(value).filter(|v| (0..=65_535).contains(v))
                    }
                });
            let mut local = Local { state, variables: names.variables.to_vec() };
            for update in &line.updates {
                let value = Names { variables: &local.variables, ..names }.value(&update.value)?;
                let variable = &mut local.variables[update.variable];
                *variable = update.op.map_or(Some(value), |op| apply(op, *variable, value))?;
                // Each update must stay in range, and not only the last.
                self.number(&local)?;
            }
            let values = values.collect::<Option<_>>()?;
            edges.push(Edge { port: line.port, values, to: self.number(&local)? });
        }
        Some(edges)
    }
}

/// Whether a list of states allows this one. An empty list stands for all.
pub(super) fn lists(states: &[usize], state: usize) -> bool {
    states.is_empty() || states.contains(&state)
}
