//! The strongly connected components of a graph, without recursion.

const UNSEEN: u32 = u32::MAX;

/// A node on the depth-first path.
struct Visit<I> {
    node: usize,
    successors: I,
    /// The lowest position on the stack of open nodes that it is known to reach.
    low: u32,
}

/// Tarjan's algorithm on the nodes below `count` that the `roots` reach. Each component is `found`
/// after all that it has an edge to, with its nodes in the order of the depth-first search.
pub fn strongly_connected<I: Iterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> I,
    mut found: impl FnMut(&[usize]),
) {
    let (mut position, mut closed) = (vec![UNSEEN; count], vec![false; count]);
    let (mut open, mut path) = (Vec::new(), Vec::<Visit<I>>::new());
    for root in roots {
        let mut entering = (position[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                position[node] = open.len() as u32;
                path.push(Visit { node, successors: successors(node), low: open.len() as u32 });
                open.push(node);
            }
            let Some(visit) = path.last_mut() else { break };
            if let Some(next) = visit.successors.next() {
                if position[next] == UNSEEN {
                    entering = Some(next);
                } else if !closed[next] {
                    visit.low = visit.low.min(position[next]);
                }
                continue;
            }
            let (node, low) = (visit.node, visit.low);
            path.pop();
            if low == position[node] {
                found(&open[low as usize..]);
                open.drain(low as usize..).for_each(|member| closed[member] = true);
            } else if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
            }
        }
    }
}
