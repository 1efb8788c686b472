//! Which offers of a subtree's interface the rest of an instance can use.
//!
//! Local states that differ only in other offers block the same interactions, so they can share a key.

use crate::budget::{Exhausted, Meter};
use crate::joins::Plan;
use crate::lazy::bits;

/// Sets of offers, `words` words each, for each class and position.
pub(super) struct LiveOffers {
    words: usize,
    /// For each class, how many positions the earlier ones have.
    offsets: Vec<usize>,
    /// Two sets a position: the offers used outside the subtree, and those used inside.
    offers: Vec<u64>,
}

const OUTSIDE: usize = 0;
const INSIDE: usize = 1;

impl LiveOffers {
    /// `queries` has, for each interaction type, lists of an offer for each participant.
    pub fn new(
        plan: &Plan<'_>,
        words: usize,
        queries: &[Vec<Vec<usize>>],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut positions: usize = 0;
        let offsets = plan.widths.iter().map(|width| {
            positions += width;
            positions - width
        });
        let mut live = Self { words, offsets: offsets.collect(), offers: Vec::new() };
        live.offers = vec![0; 2 * positions * words];
        // Each pair says that its first set flows into its second.
        let mut flows: Vec<(usize, usize)> = Vec::new();
        for step in &plan.steps {
            // The three interfaces that meet at a step: its two sides, and its result.
            let classes = [step.side_classes[0], step.side_classes[1], step.result_class];
            let find = |part: usize, variable: usize| match step.sides.get(part) {
                Some(side) => side.iter().position(|slot| slot.variable == variable),
                None => step.kept.iter().position(|&v| v == variable),
            };
            for variable in 0..step.variables.len() {
                // The inside of each side and the outside of the result surround the step. What one
                // of them uses is used beyond each of the other two, which is the set at `end ^ 1`.
                let ends = [(0, INSIDE), (1, INSIDE), (2, OUTSIDE)].map(|(part, direction)| {
                    find(part, variable).map(|at| live.set(classes[part], at) + direction)
                });
                for (i, j) in [(0, 1), (0, 2), (1, 2)] {
                    if let (Some(one), Some(other)) = (ends[i], ends[j]) {
                        flows.extend([(one, other ^ 1), (other, one ^ 1)]);
                    }
                }
                for atom in &step.interactions {
                    let queries = &queries[atom.ty.index()];
                    meter.tick(1 + queries.len())?;
                    for at in (0..atom.args.len()).filter(|&at| atom.args[at].index() == variable) {
                        for end in ends.into_iter().flatten() {
                            let set = &mut live.offers[(end ^ 1) * words..];
                            queries.iter().for_each(|query| bits::insert(set, query[at]));
                        }
                    }
                }
            }
        }
        live.spread(flows);
        Ok(live)
    }

    fn set(&self, class: usize, position: usize) -> usize {
        2 * (self.offsets[class] + position)
    }

    fn spread(&mut self, mut flows: Vec<(usize, usize)>) {
        flows.sort_unstable();
        flows.dedup();
        let mut pending: Vec<usize> = flows.iter().map(|&(from, _)| from).collect();
        pending.dedup();
        while let Some(set) = pending.pop() {
            let first = flows.partition_point(|&(from, _)| from < set);
            for &(from, to) in flows[first..].iter().take_while(|&&(from, _)| from == set) {
                for word in 0..self.words {
                    let new = self.offers[from * self.words + word]
                        & !self.offers[to * self.words + word];
                    self.offers[to * self.words + word] |= new;
                    if new != 0 {
                        pending.push(to);
                    }
                }
            }
        }
    }

    /// The offers that something outside a subtree of the class can use at this position.
    pub fn outside(&self, class: usize, position: usize) -> &[u64] {
        &self.offers[(self.set(class, position) + OUTSIDE) * self.words..][..self.words]
    }
}
