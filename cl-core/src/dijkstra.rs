//! Dijkstra's algorithm, in Knuth's form for grammars: the cost of a node may depend on several
//! others, as that of a rule does on all its calls.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The least cost of each node that has one.
///
/// `expand` is called once for each node as it is settled, with the costs settled so far, and
/// offers a cost for each node that this makes reachable. No offer may be below that node's cost.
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
