//! What one pass over a grammar tells of the sizes of each nonterminal's trees.
//!
//! Sums saturate: `usize::MAX` stands for every size from there up.

use super::components::Classes;
use crate::dijkstra::least_costs;
use crate::grammar::{Grammar, NonterminalId, Production, ProductionId};

/// The sizes of a nonterminal lie in `least..=greatest`, a multiple of `period` apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub least: usize,
    pub greatest: usize,
    pub period: usize,
    /// The root of a tree of the least size. Its subtrees are the least trees of its callees.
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
        // Sizes are unbounded if a recursive rule adds components, or if one has two recursive calls
        // and some tree has a component.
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

/// The least tree of each nonterminal, by its size and then by its number of nodes.
fn least_trees(grammar: &Grammar) -> Vec<Bound> {
    let productions = grammar.productions();
    let mut calls: Vec<(usize, usize)> = Vec::with_capacity(productions.len());
    for (index, production) in productions.iter().enumerate() {
        calls.extend(production.callees.iter().map(|callee| (callee.index(), index)));
    }
    calls.sort_unstable();
    // The size, the nodes and the root of a production's least tree, once its callees have theirs.
    let offer_of = |index: usize, settled: &[Option<(usize, usize, usize)>]| {
        let production = &productions[index];
        let (mut size, mut nodes) = (own_size(grammar, production), 1usize);
        for callee in &production.callees {
            let (more, below, _) = (*settled.get(callee.index())?)?;
            (size, nodes) = (size.saturating_add(more), nodes.saturating_add(below));
        }
        Some(((size, nodes, index), production.head.index()))
    };
    let leaves = (0..productions.len()).filter_map(|index| offer_of(index, &[]));
    let trees = least_costs(grammar.nonterminals().len(), leaves, |head, settled, offer| {
        let callers = calls[calls.partition_point(|call| call.0 < head)..].iter();
        let offers =
            callers.take_while(|call| call.0 == head).filter_map(|c| offer_of(c.1, settled));
        offers.for_each(|(tree, head)| offer(tree, head));
    });
    let bounds = trees.into_iter().map(|tree| {
        let (least, least_nodes, root) = tree.expect("every nonterminal derives something");
        let least_root = ProductionId::new(root);
        Bound { least, greatest: least, period: 0, least_root, least_nodes, void: false }
    });
    bounds.collect()
}

fn gcd(mut a: usize, mut b: usize) -> usize {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
