//! Which ports of a subtree's interface the rest of an instance can use.
//!
//! States that differ only in other ports block the same interactions, so they can share a key.

use crate::joins::Plan;

/// Sets of ports, `words` words each, for each class and position.
pub(super) struct LivePorts {
    words: usize,
    /// For each class, how many positions the earlier ones have.
    offsets: Vec<usize>,
    /// Two sets a position: the ports used outside the subtree, and those used inside.
    ports: Vec<u64>,
}

const OUTSIDE: usize = 0;
const INSIDE: usize = 1;

impl LivePorts {
    pub fn new(plan: &Plan<'_>, words: usize) -> Self {
        let mut positions: usize = 0;
        let offsets = plan.widths.iter().map(|width| {
            positions += width;
            positions - width
        });
        let mut live = Self { words, offsets: offsets.collect(), ports: Vec::new() };
        live.ports = vec![0; 2 * positions * words];
        // Each pair says that its first set flows into its second.
        let mut flows: Vec<(usize, usize)> = Vec::new();
        for step in &plan.steps {
            let find = |part: usize, variable: usize| match step.sides.get(part) {
                Some(side) => side.iter().position(|&(v, _)| v == variable),
                None => step.kept.iter().position(|&v| v == variable),
            };
            for variable in 0..step.variables.len() {
                // Seen from the step, the outside of the result is one more neighbour.
                let ends = [(0, INSIDE), (1, INSIDE), (2, OUTSIDE)].map(|(part, way)| {
                    find(part, variable).map(|at| live.set(step.classes[part], at) + way)
                });
                for (i, j) in [(0, 1), (0, 2), (1, 2)] {
                    if let (Some(one), Some(other)) = (ends[i], ends[j]) {
                        flows.extend([(one, other ^ 1), (other, one ^ 1)]);
                    }
                }
                for atom in &step.interactions {
                    let ports = atom.args.iter().zip(&plan.grammar.system()[atom.ty].ports);
                    for (_, (_, port)) in ports.filter(|(var, _)| var.index() == variable) {
                        for end in ends.into_iter().flatten() {
                            live.ports[(end ^ 1) * words + port.index() / 64] |=
                                1 << (port.index() % 64);
                        }
                    }
                }
            }
        }
        live.spread(flows);
        live
    }

    fn set(&self, class: usize, position: usize) -> usize {
        2 * (self.offsets[class] + position)
    }

    fn spread(&mut self, mut flows: Vec<(usize, usize)>) {
        flows.sort_unstable();
        let mut pending: Vec<usize> = flows.iter().map(|&(from, _)| from).collect();
        while let Some(set) = pending.pop() {
            let first = flows.partition_point(|&(from, _)| from < set);
            for &(from, to) in flows[first..].iter().take_while(|&&(from, _)| from == set) {
                for word in 0..self.words {
                    let new =
                        self.ports[from * self.words + word] & !self.ports[to * self.words + word];
                    self.ports[to * self.words + word] |= new;
                    pending.extend((new != 0).then_some(to));
                }
            }
        }
    }

    /// The ports that something outside a subtree of the class can use at this position.
    pub fn outside(&self, class: usize, position: usize) -> &[u64] {
        &self.ports[(self.set(class, position) + OUTSIDE) * self.words..][..self.words]
    }
}
