//! From a formula to the automaton of its models, one gate at a time.

use cl_core::wsks::Variable;
use cl_core::wsks::dag::{Dag, Edge, Gate};

use super::allocation::Allocation;
use super::automaton::Setting;
use super::diagram::Track;
use super::meaning::{Algebra, Conjunction, Language, Local, Meaning};
use crate::budget::Exhausted;

/// The track of each variable. First-order ones come first, as their bit is rarely set.
pub(super) struct Tracks {
    by_variable: Vec<Track>,
    pub variables: Vec<Variable>,
}

impl Tracks {
    pub fn new(dag: &Dag) -> Self {
        let mut variables: Vec<Variable> = dag.variables().collect();
        variables.sort_by_key(|&variable| !dag.is_first_order(variable));
        let mut by_variable = vec![0; variables.len()];
        (0..).zip(&variables).for_each(|(track, variable)| by_variable[variable.index()] = track);
        Self { by_variable, variables }
    }

    fn of(&self, variable: Variable) -> Track {
        self.by_variable[variable.index()]
    }
}

/// A gate that waits for its operands. An operand is compiled only if the earlier ones leave
/// something to decide.
struct Frame<'d> {
    gate: Option<usize>,
    operands: &'d [Edge],
    conjunction: Conjunction<'d>,
}

pub(super) fn compile<'d>(
    dag: &'d Dag,
    root: &'d Edge,
    tracks: &Tracks,
    setting: Setting<'d>,
) -> Result<Language, Exhausted> {
    let mut algebra = Algebra::new(setting);
    let mut allocation = Allocation::new(setting.budget);
    let mut uses = dag.uses(*root);
    allocation.allocate(uses.len() * size_of::<Option<Meaning>>())?;
    let mut meanings: Vec<Option<Meaning>> = vec![None; uses.len()];
    let frame = |gate, operands| Frame { gate, operands, conjunction: Conjunction::default() };
    let mut waiting = Vec::new();
    let mut current = frame(None, std::slice::from_ref(root));
    loop {
        allocation.work(8)?;
        match current.operands.split_first().filter(|_| !current.conjunction.is_false()) {
            Some((operand, rest)) => {
                let gate = operand.gate();
                let Some(meaning) = &meanings[gate] else {
                    let next = frame(Some(gate), dag.gates()[gate].operands());
                    waiting.push(std::mem::replace(&mut current, next));
                    continue;
                };
                algebra.conjoin(&mut current.conjunction, meaning, operand.is_negated())?;
                current.operands = rest;
                uses[gate] -= 1;
                if uses[gate] == 0 {
                    meanings[gate] = None;
                }
            }
            None => {
                let (Some(gate), Some(parent)) = (current.gate, waiting.pop()) else {
                    return algebra.language(current.conjunction);
                };
                let operands = std::mem::replace(&mut current, parent).conjunction;
                meanings[gate] = Some(close(dag, gate, operands, tracks, &mut algebra)?);
            }
        }
    }
}

/// The meaning of a gate, given the conjunction of its operands.
fn close<'d>(
    dag: &'d Dag,
    gate: usize,
    operands: Conjunction<'d>,
    tracks: &Tracks,
    algebra: &mut Algebra<'d>,
) -> Result<Meaning<'d>, Exhausted> {
    match &dag.gates()[gate] {
        Gate::At(term, variable) => {
            let (base, track) = (term.base().map(|base| tracks.of(base)), tracks.of(*variable));
            let nodes = base.into_iter().chain(dag.is_first_order(*variable).then_some(track));
            let letters = algebra.letters.with(track);
            Ok(Meaning::Local(Local {
                position: (base, term.steps()),
                letters,
                nodes: nodes.collect(),
            }))
        }
        Gate::And(_) => algebra.close(operands),
        Gate::Exists(variables, _) => {
            let mut bound: Vec<Track> =
                variables.iter().map(|&variable| tracks.of(variable)).collect();
            bound.sort_unstable();
            let operand = algebra.language(operands)?;
            algebra.exists(&bound, operand).map(Meaning::Language)
        }
    }
}
