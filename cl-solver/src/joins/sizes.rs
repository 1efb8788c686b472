//! The least size of what can surround each node.
//!
//! A summary waits until its own size and that of its least context are due, so a round that ends
//! in a small candidate never computes the summaries of large subtrees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Edge, Node};

pub(super) fn least_contexts(nodes: &[Node], edges: &[Edge]) -> Vec<u64> {
    let leaves =
        nodes.iter().enumerate().filter_map(|(i, node)| Some((node.leaf.as_ref()?.size(), i)));
    let inside = shortest(nodes.len(), leaves, |node, settled, offer| {
        for edge in nodes[node].uses.iter().map(|&(edge, _)| &edges[edge]) {
            if let [Some(left), Some(right)] = edge.sides.map(|side| settled[side]) {
                offer(left.saturating_add(right), edge.result);
            }
        }
    });
    let mut into: Vec<Vec<&Edge>> = vec![Vec::new(); nodes.len()];
    edges.iter().for_each(|edge| into[edge.result].push(edge));
    shortest(nodes.len(), [(0, 0)].into_iter(), |node, settled, offer| {
        let around = settled[node].unwrap_or_default();
        for &Edge { sides: [left, right], .. } in into[node].iter().copied() {
            offer(around.saturating_add(inside[right]), left);
            offer(around.saturating_add(inside[left]), right);
        }
    })
}

/// Dijkstra's algorithm, with `expand` making the offers that follow from a settled node.
fn shortest(
    nodes: usize,
    sources: impl Iterator<Item = (u64, usize)>,
    mut expand: impl FnMut(usize, &[Option<u64>], &mut dyn FnMut(u64, usize)),
) -> Vec<u64> {
    let mut settled: Vec<Option<u64>> = vec![None; nodes];
    let mut offers: BinaryHeap<Reverse<(u64, usize)>> = sources.map(Reverse).collect();
    while let Some(Reverse((size, node))) = offers.pop() {
        if settled[node].is_none() {
            settled[node] = Some(size);
            expand(node, &settled, &mut |size, next| offers.push(Reverse((size, next))));
        }
    }
    settled.into_iter().map(|size| size.expect("some derivation uses every node")).collect()
}
