//! The least size of what can surround each node.
//!
//! The lazy engine takes subtrees in the order of the smallest instance that they can be part of.
//! So a round that ends in a small candidate never computes the summaries of large subtrees.

use cl_core::dijkstra::least_costs;

use super::graph::{Edge, Node, ROOT};

pub(super) fn least_contexts(nodes: &[Node], edges: &[Edge]) -> Vec<u64> {
    let leaves =
        nodes.iter().enumerate().filter_map(|(i, node)| Some((node.leaf.as_ref()?.size(), i)));
    let inside = least_costs(nodes.len(), leaves, |node, settled, offer| {
        for edge in nodes[node].uses.iter().map(|&(edge, _)| &edges[edge]) {
            if let [Some(left), Some(right)] = edge.sides.map(|side| settled[side]) {
                offer(left.saturating_add(right), edge.result);
            }
        }
    });
    let inside = all_settled(inside);
    let mut into: Vec<Vec<&Edge>> = vec![Vec::new(); nodes.len()];
    edges.iter().for_each(|edge| into[edge.result].push(edge));
    all_settled(least_costs(nodes.len(), [(0u64, ROOT)], |node, settled, offer| {
        let around = settled[node].unwrap_or_default();
        for &Edge { sides: [left, right], .. } in into[node].iter().copied() {
            offer(around.saturating_add(inside[right]), left);
            offer(around.saturating_add(inside[left]), right);
        }
    }))
}

fn all_settled(sizes: Vec<Option<u64>>) -> Vec<u64> {
    sizes.into_iter().map(|size| size.expect("some derivation uses every node")).collect()
}
