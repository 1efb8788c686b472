//! Dijkstra's algorithm, in Knuth's form for grammars: an offer may wait for several nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The least cost of each node that has one.
///
/// `expand` is called once for each node as it is settled, with the costs settled so far, and makes
/// the offers that follow. None of them may cost less than that node.
pub fn least_costs<C: Copy + Ord>(
    nodes: usize,
    sources: impl IntoIterator<Item = (C, usize)>,
    mut expand: impl FnMut(usize, &[Option<C>], &mut dyn FnMut(C, usize)),
) -> Vec<Option<C>> {
    let mut settled: Vec<Option<C>> = vec![None; nodes];
    let mut offers: BinaryHeap<Reverse<(C, usize)>> = sources.into_iter().map(Reverse).collect();
    while let Some(Reverse((cost, node))) = offers.pop() {
        if settled[node].is_none() {
            settled[node] = Some(cost);
            expand(node, &settled, &mut |cost, next| offers.push(Reverse((cost, next))));
        }
    }
    settled
}
