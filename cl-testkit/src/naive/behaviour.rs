//! What an instance does: its steps, its bad markings, and the distance to one.

use std::collections::BTreeSet;

use super::Instance;
use crate::spec::{Formula, Property, Spec};

/// A step: its interaction unless it is internal, and each participant with its two states.
pub type Step = (Option<usize>, Vec<(usize, usize, usize)>);

/// An instance of a spec. A marking is the state of each component.
#[derive(Clone, Copy, Debug)]
pub struct Behaviour<'a> {
    /// The spec.
    pub spec: &'a Spec,
    /// The instance.
    pub instance: &'a Instance,
}

/// Every way to take one item of each list.
fn product<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.fold(vec![Vec::new()], |rows, list| {
        let longer = |row: &Vec<T>| -> Vec<Vec<T>> {
            list.iter().map(|item| row.iter().chain([item]).cloned().collect()).collect()
        };
        rows.iter().flat_map(longer).collect()
    })
}

impl Behaviour<'_> {
    /// The markings that it may start in.
    pub fn starts(self) -> Vec<Vec<usize>> {
        product(self.instance.components.iter().map(|component| component.1.clone()))
    }

    /// The steps that a marking enables.
    pub fn steps(self, marking: &[usize]) -> Vec<Step> {
        let moves = |c: usize, port: Option<usize>| -> Vec<(usize, usize, usize)> {
            let moves = self.spec.components[self.instance.components[c].0].moves.iter();
            moves.filter(|m| (m.0, m.1) == (marking[c], port)).map(|m| (c, m.0, m.2)).collect()
        };
        let internal = (0..marking.len()).flat_map(|c| moves(c, None));
        let mut steps: Vec<Step> = internal.map(|shift| (None, vec![shift])).collect();
        for (index, (ty, args)) in self.instance.interactions.iter().enumerate() {
            if (0..args.len()).all(|i| !args[..i].contains(&args[i])) {
                let ports = args.iter().zip(&self.spec.interactions[*ty]);
                let ways = product(ports.map(|(&c, port)| moves(c, Some(port.1))));
                steps.extend(ways.into_iter().map(|shifts| (Some(index), shifts)));
            }
        }
        steps
    }

    /// The marking after a step.
    pub fn after(marking: &[usize], step: &Step) -> Vec<usize> {
        let mut after = marking.to_vec();
        step.1.iter().for_each(|&(component, _, to)| after[component] = to);
        after
    }

    /// Whether the property calls the marking bad.
    pub fn is_bad(self, property: &Property, marking: &[usize]) -> bool {
        let finished = |c: usize| {
            self.spec.components[self.instance.components[c].0].finals.contains(&marking[c])
        };
        match property {
            Property::Deadlock => {
                self.steps(marking).is_empty() && !(0..marking.len()).all(finished)
            }
            Property::Pattern(pattern) => self.contains(pattern, marking, &mut Vec::new()),
        }
    }

    /// Whether these values of the first variables extend to a match.
    fn contains(self, pattern: &Formula, marking: &[usize], values: &mut Vec<usize>) -> bool {
        let placed = pattern.components.iter().filter(|atom| atom.0 < values.len());
        let joined =
            pattern.interactions.iter().filter(|atom| atom.1.iter().all(|&v| v < values.len()));
        let (mut components, mut interactions) = (BTreeSet::new(), BTreeSet::new());
        for (var, states) in placed {
            if !states.contains(&marking[values[*var]]) || !components.insert(values[*var]) {
                return false;
            }
        }
        for (ty, args) in joined {
            let interaction = (*ty, args.iter().map(|&var| values[var]).collect());
            if !self.instance.interactions.contains(&interaction)
                || !interactions.insert(interaction)
            {
                return false;
            }
        }
        let Some(&ty) = pattern.variables.get(values.len()) else { return true };
        (0..marking.len()).filter(|&c| self.instance.components[c].0 == ty).any(|component| {
            values.push(component);
            let found = self.contains(pattern, marking, values);
            values.pop();
            found
        })
    }

    /// The fewest steps from one of these markings to a bad one, if any is reachable.
    pub fn distance(self, property: &Property, starts: Vec<Vec<usize>>) -> Option<usize> {
        let mut seen: BTreeSet<Vec<usize>> = starts.iter().cloned().collect();
        let (mut layer, mut steps) = (starts, 0);
        while !layer.iter().any(|marking| self.is_bad(property, marking)) {
            let next = layer
                .iter()
                .flat_map(|m| self.steps(m).into_iter().map(|step| Self::after(m, &step)));
            layer = next.filter(|marking| seen.insert(marking.clone())).collect();
            steps += 1;
            layer.first()?;
        }
        Some(steps)
    }
}
