//! What an instance does: its steps, and the markings that they reach.

use std::collections::HashSet;

use super::instance::Instance;
use super::machine::{Local, Machine};
use super::model::Model;
use super::product::product;
use crate::spec::{Part, Scope, Who};

/// The number of each component's local state, as its [`Machine`] gives it.
pub type Marking = Vec<usize>;

/// A step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// Its position among the instance's interactions, unless it is internal.
    pub interaction: Option<usize>,
    /// The values of `w0`, `w1`, ….
    pub values: Vec<i64>,
    /// Everyone who took a move, part by part.
    pub shifts: Vec<Shift>,
}

/// One component's move in a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shift {
    /// The position of the part that it took. In an internal step, 0.
    pub part: usize,
    /// The component.
    pub component: usize,
    /// Its local state before.
    pub from: usize,
    /// Its local state after.
    pub to: usize,
}

/// An interaction with its values and its single participants chosen.
#[derive(Clone, Debug)]
pub(super) struct Candidate<'a> {
    interaction: usize,
    values: Vec<i64>,
    /// Each part, with the component that takes it singly, or with all that are in its scope.
    pub parts: Vec<(&'a Part, Vec<usize>)>,
}

/// An instance of a spec, ready to run.
#[derive(Clone, Debug)]
pub struct Behaviour<'a> {
    /// The spec and its constants.
    pub model: &'a Model<'a>,
    /// The instance.
    pub instance: Instance,
    pub(super) candidates: Vec<Candidate<'a>>,
}

impl Step {
    /// The marking after it.
    pub fn after(&self, marking: &[usize]) -> Marking {
        let mut after = marking.to_vec();
        self.shifts.iter().for_each(|shift| after[shift.component] = shift.to);
        after
    }
}

/// Every way to give the parts of an interaction atom to components. Each has, for each part, the
/// component that takes it singly, or all that are in its scope.
fn assignments(instance: &Instance, parts: &[Part], named: &[usize]) -> Vec<Vec<Vec<usize>>> {
    let in_scope = |part: &Part, first: usize, other: usize| match part.scope {
        Scope::Anywhere => true,
        Scope::Before => other < first,
        Scope::After => other > first,
        Scope::Via(link) => (instance.interactions.iter())
            .any(|(ty, args)| *ty == link && args.contains(&first) && args.contains(&other)),
    };
    let mut named = named.iter();
    let singles = parts.iter().filter(|part| part.is_single()).map(|part| match part.who {
        Who::Named => vec![*named.next().expect("the atom names each")],
        _ => instance.of_type(part.ty),
    });
    let complete = |singles: Vec<usize>| {
        if (0..singles.len()).any(|i| singles[..i].contains(&singles[i])) {
            return None;
        }
        let mut next = singles.iter();
        let takers = parts.iter().map(|part| {
            if part.is_single() {
                return next.next().filter(|&&c| in_scope(part, singles[0], c)).map(|&c| vec![c]);
            }
            let others = instance.of_type(part.ty).into_iter().filter(|c| !singles.contains(c));
            Some(others.filter(|&c| in_scope(part, singles[0], c)).collect())
        });
        takers.collect()
    };
    product(singles).into_iter().filter_map(complete).collect()
}

impl<'a> Behaviour<'a> {
    /// The behaviour of an instance, which lists the interactions that need no atom too.
    pub fn new(model: &'a Model<'a>, instance: Instance) -> Self {
        let mut candidates = Vec::new();
        for (interaction, (ty, named)) in instance.interactions.iter().enumerate() {
            let parts = &model.spec.interactions[*ty];
            for values in model.valuations(parts) {
                candidates.extend(assignments(&instance, parts, named).into_iter().map(
                    |assignment| {
                        let parts = parts.iter().zip(assignment).collect();
                        Candidate { interaction, values: values.clone(), parts }
                    },
                ));
            }
        }
        Self { model, instance, candidates }
    }

    /// The markings that it may start in.
    pub fn starts(&self) -> Vec<Marking> {
        product(self.instance.components.iter().map(|component| component.1.clone()))
    }

    /// The machine of a component's type.
    pub(crate) fn machine(&self, component: usize) -> &'a Machine {
        &self.model.machines[self.instance.type_of(component)]
    }

    /// The local state of a component, written out.
    pub(super) fn local(&self, marking: &[usize], component: usize) -> &'a Local {
        &self.machine(component).locals[marking[component]]
    }

    /// The moves that a component has for a part of a candidate, or with none, its internal moves.
    pub(super) fn moves(
        &self,
        marking: &[usize],
        component: usize,
        role: Option<(&Candidate<'_>, usize)>,
    ) -> Vec<Shift> {
        let from = marking[component];
        let edges = self.machine(component).edges[from].iter();
        let edges = edges.filter(|edge| match role {
            None => edge.port.is_none(),
            Some((candidate, at)) => {
                let part = candidate.parts[at].0;
                edge.port == Some(part.port)
                    && part.values.iter().map(|&name| &candidate.values[name]).eq(&edge.values)
            }
        });
        let part = role.map_or(0, |role| role.1);
        edges.map(|edge| Shift { part, component, from, to: edge.to }).collect()
    }

    /// The steps that a marking enables.
    pub fn steps(&self, marking: &[usize]) -> Vec<Step> {
        let internal = (0..marking.len()).flat_map(|c| self.moves(marking, c, None));
        let step = |shift| Step { interaction: None, values: Vec::new(), shifts: vec![shift] };
        let mut steps: Vec<Step> = internal.map(step).collect();
        for candidate in &self.candidates {
            let Some(choices) = self.choices(marking, candidate) else { continue };
            steps.extend(product(choices).into_iter().map(|shifts| Step {
                interaction: Some(candidate.interaction),
                values: candidate.values.clone(),
                shifts,
            }));
        }
        steps
    }

    /// Lists of moves such that a step takes one of each, unless the candidate is blocked.
    fn choices(&self, marking: &[usize], candidate: &Candidate<'_>) -> Option<Vec<Vec<Shift>>> {
        let mut choices = Vec::new();
        for (at, (part, takers)) in candidate.parts.iter().enumerate() {
            let moves = takers.iter().map(|&c| self.moves(marking, c, Some((candidate, at))));
            match part.who {
                Who::AllReady => choices.extend(moves.filter(|moves| !moves.is_empty())),
                Who::AnyReady => {
                    let moves: Vec<Shift> = moves.flatten().collect();
                    if !moves.is_empty() {
                        choices.push(moves);
                    }
                }
                Who::Named | Who::Any | Who::All => {
                    for moves in moves {
                        if moves.is_empty() {
                            return None;
                        }
                        choices.push(moves);
                    }
                }
            }
        }
        Some(choices)
    }

    /// The [layers](Self::layers) from all starts.
    pub fn reachable(&self, most: usize) -> Option<Vec<Vec<Marking>>> {
        let starts = self.instance.components.iter().map(|component| component.1.len());
        if starts.fold(1, usize::saturating_mul) > most {
            return None;
        }
        self.layers(self.starts(), most)
    }

    /// The markings that are 0, 1, 2, … steps from these, unless there are more than `most`, or
    /// twenty times as many steps.
    pub fn layers(&self, starts: Vec<Marking>, most: usize) -> Option<Vec<Vec<Marking>>> {
        let mut seen: HashSet<Marking> = starts.iter().cloned().collect();
        let (mut layers, mut layer, mut steps) = (Vec::new(), starts, 0);
        while !layer.is_empty() {
            let mut next = Vec::new();
            for marking in &layer {
                if seen.len().max(steps / 20) > most {
                    return None;
                }
                let after = self.steps(marking).into_iter().map(|step| step.after(marking));
                steps += after.len();
                next.extend(after.filter(|after| seen.insert(after.clone())));
            }
            layers.push(std::mem::replace(&mut layer, next));
        }
        Some(layers)
    }
}
