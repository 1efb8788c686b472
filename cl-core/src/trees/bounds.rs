//! What one pass over a grammar tells of the sizes of each nonterminal's trees.
//!
//! Sums saturate: `usize::MAX` stands for every size from there up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::components::Classes;
use crate::grammar::{Grammar, NonterminalId, Production, ProductionId};

/// The sizes of a nonterminal lie in `least..=greatest`, a multiple of `period` apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub least: usize,
    pub greatest: usize,
    pub period: usize,
    /// The root of a tree of the least size. Following these roots ends.
    pub least_root: ProductionId,
    /// The nodes of that tree.
    pub least_nodes: usize,
    /// Whether no tree has a component or an interaction.
    pub void: bool,
}

#[derive(Debug)]
pub(super) struct Bounds {
    bounds: Vec<Bound>,
    /// Whether the sentence has finitely many sizes, and so finitely many instances.
    pub finite: bool,
}

impl std::ops::Index<NonterminalId> for Bounds {
    type Output = Bound;

    fn index(&self, nonterminal: NonterminalId) -> &Bound {
        &self.bounds[nonterminal.index()]
    }
}

/// The components that the production places itself.
pub(super) fn own_size(grammar: &Grammar, production: &Production) -> usize {
    grammar[production.body].components.len()
}

impl Bounds {
    pub fn new(grammar: &Grammar) -> Self {
        let mut bounds = Self { bounds: least_trees(grammar), finite: true };
        let recursions = Classes::new(grammar, |_, _| true);
        for class in 0..recursions.count() {
            bounds.widen(grammar, &recursions, class);
        }
        bounds
    }

    /// Completes the bounds of mutually recursive nonterminals, given those of what else they call.
    fn widen(&mut self, grammar: &Grammar, recursions: &Classes, class: usize) {
        let (mut greatest, mut period, mut void) = (0, 0, true);
        let (mut pumps, mut doubles) = (false, false);
        let members = recursions.members(class);
        for production in members.iter().flat_map(|&m| &grammar[m].productions) {
            let production = &grammar[*production];
            let mut least = own_size(grammar, production);
            let (mut outside, mut inside) = (least, 0);
            void &= least == 0 && grammar[production.body].interactions.is_empty();
            for &callee in &production.callees {
                let bound = self[callee];
                least = least.saturating_add(bound.least);
                if recursions.of(callee) == class {
                    inside += 1;
                } else {
                    outside = outside.saturating_add(bound.greatest);
                    period = gcd(period, bound.period);
                    void &= bound.void;
                }
            }
            period = gcd(period, least - self[production.head].least);
            greatest = greatest.max(outside);
            pumps |= inside > 0 && outside > 0;
            doubles |= inside > 1;
        }
        if pumps || (doubles && greatest > 0) {
            (greatest, self.finite) = (usize::MAX, false);
        }
        for member in members {
            let bound = &mut self.bounds[member.index()];
            (bound.greatest, bound.period, bound.void) = (greatest, period, void);
        }
    }
}

/// Knuth's generalisation of Dijkstra's algorithm, on the size and then the number of nodes.
fn least_trees(grammar: &Grammar) -> Vec<Bound> {
    let productions = grammar.productions();
    let mut bounds: Vec<Option<Bound>> = vec![None; grammar.nonterminals().len()];
    let mut calls: Vec<(NonterminalId, usize)> = Vec::with_capacity(productions.len());
    let mut ready = BinaryHeap::new();
    for (index, production) in productions.iter().enumerate() {
        calls.extend(production.callees.iter().map(|&callee| (callee, index)));
        if production.callees.is_empty() {
            ready.push(Reverse((own_size(grammar, production), 1, index)));
        }
    }
    calls.sort_unstable();
    while let Some(Reverse((least, least_nodes, index))) = ready.pop() {
        let head = productions[index].head;
        if bounds[head.index()].is_some() {
            continue;
        }
        let least_root = ProductionId::new(index);
        bounds[head.index()] =
            Some(Bound { least, greatest: least, period: 0, least_root, least_nodes, void: false });
        let first = calls.partition_point(|call| call.0 < head);
        for &(_, caller) in calls[first..].iter().take_while(|call| call.0 == head) {
            let own = (own_size(grammar, &productions[caller]), 1usize);
            let total =
                productions[caller].callees.iter().try_fold(own, |(size, nodes), callee| {
                    let bound = bounds[callee.index()]?;
                    Some((
                        size.saturating_add(bound.least),
                        nodes.saturating_add(bound.least_nodes),
                    ))
                });
            ready.extend(total.map(|(size, nodes)| Reverse((size, nodes, caller))));
        }
    }
    bounds.into_iter().map(|bound| bound.expect("every nonterminal derives something")).collect()
}

fn gcd(mut a: usize, mut b: usize) -> usize {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
