//! Trees, with the root on top. Their leaves may be linked to each other or back to the root.

use std::collections::BTreeSet;

use super::graph::Graph;
use crate::drawing::geometry::Point;

/// How many kinds of edge are tried as the one that links the leaves.
const TRIES: usize = 12;

/// Each leaf gets a column, and each level a row.
///
/// Links among the leaves would hide the tree, so each kind of edge is set aside in turn. The
/// lowest spanning tree of the other edges that explains the whole graph is drawn.
pub fn tree(graph: &Graph) -> Option<Vec<Point>> {
    let kinds: BTreeSet<usize> = graph.edges.iter().map(|edge| edge.kind).collect();
    let set_aside = kinds.into_iter().take(TRIES).map(Some).chain([None]);
    let spanning = set_aside.filter_map(|kind| {
        let kept = graph.edges.iter().filter(|edge| Some(edge.kind) != kind);
        let kept = Graph::new(graph.len(), kept.copied());
        Tree::spanning(&kept, root(&kept))
    });
    let fitting = spanning.filter(|tree| tree.explains(graph));
    fitting.min_by_key(Tree::height).map(|tree| tree.points())
}

/// The only node that edges leave and do not enter, or else the first, which the top rule placed.
fn root(graph: &Graph) -> usize {
    let mut entered = vec![false; graph.len()];
    graph.edges.iter().for_each(|edge| entered[edge.to] = true);
    let linked = || (0..graph.len()).filter(|&node| graph.degree(node) > 0);
    match linked().filter(|&node| !entered[node]).collect::<Vec<_>>()[..] {
        [source] => source,
        _ => linked().next().unwrap_or(0),
    }
}

struct Tree {
    /// The root first, and each node before its children.
    order: Vec<usize>,
    children: Vec<Vec<usize>>,
    depths: Vec<usize>,
    /// Nodes that have only edges of the kind that was set aside, such as a station that is in the
    /// ring of leaves and has no parent. They are drawn beside the leaves.
    strays: Vec<usize>,
}

impl Tree {
    /// The breadth-first tree along the edges, or failing that, along and against them.
    fn spanning(graph: &Graph, root: usize) -> Option<Self> {
        let mut forward = vec![Vec::new(); graph.len()];
        graph.edges.iter().for_each(|edge| forward[edge.from].push(edge.to));
        let strays: Vec<usize> = (0..graph.len()).filter(|&node| graph.degree(node) == 0).collect();
        [&forward, &graph.neighbours].into_iter().find_map(|next| {
            let tree = Self::breadth_first(next, root);
            let spans = tree.order.len() + strays.len() == graph.len();
            (spans && strays.len() * 4 <= graph.len())
                .then(|| Self { strays: strays.clone(), ..tree })
        })
    }

    fn breadth_first(next: &[Vec<usize>], root: usize) -> Self {
        let mut children = vec![Vec::new(); next.len()];
        let mut depths = vec![usize::MAX; next.len()];
        let mut order = vec![root];
        depths[root] = 0;
        for at in 0.. {
            let Some(&node) = order.get(at) else { break };
            for &child in &next[node] {
                if depths[child] == usize::MAX {
                    depths[child] = depths[node] + 1;
                    children[node].push(child);
                    order.push(child);
                }
            }
        }
        Self { order, children, depths, strays: Vec::new() }
    }

    fn height(&self) -> usize {
        self.depths[self.order[self.order.len() - 1]]
    }

    /// Whether the graph is this tree, perhaps with more edges among the leaves and the root.
    ///
    /// Such edges count only if every inner node forks, or a ring with a tail would be a tree.
    fn explains(&self, graph: &Graph) -> bool {
        let below_root = || self.order[1..].iter().map(|&node| self.children[node].len());
        let outer = |node: usize| self.children[node].is_empty() || node == self.order[0];
        let parent = |a: usize, b: usize| self.children[a].contains(&b);
        let bushy = below_root().all(|children| children != 1);
        let fits = |a, b| parent(a, b) || parent(b, a) || (bushy && outer(a) && outer(b));
        below_root().any(|children| children > 1)
            && graph.edges.iter().all(|edge| fits(edge.from, edge.to))
    }

    fn points(&self) -> Vec<Point> {
        let mut leaves = vec![1; self.children.len()];
        for &node in self.order.iter().rev() {
            leaves[node] = self.children[node].iter().map(|&c| leaves[c]).sum::<usize>().max(1);
        }
        let mut points = vec![Point::default(); self.children.len()];
        for (column, &stray) in (leaves[self.order[0]]..).zip(&self.strays) {
            points[stray] = Point::new(column as f64, self.height() as f64);
        }
        for &node in &self.order {
            let mut column = points[node].x;
            for &child in &self.children[node] {
                points[child] = Point::new(column, self.depths[child] as f64);
                column += leaves[child] as f64;
            }
        }
        for &node in self.order.iter().rev() {
            if let children @ [first, ..] = &self.children[node][..] {
                points[node].x = (points[*first].x + points[children[children.len() - 1]].x) / 2.0;
            }
        }
        points
    }
}
