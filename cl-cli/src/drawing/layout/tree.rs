//! Trees, with the root on top. Their leaves may be linked to each other or back to the root.

use std::collections::BTreeSet;

use super::graph::Graph;
use crate::drawing::geometry::Point;

/// How many kinds of edge are tried as the one that links the leaves.
const TRIES: usize = 12;

/// Each leaf gets a column, and each level a row.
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

/// A node that no edge enters, if it is the only one, or else the first, which the top rule placed.
fn root(graph: &Graph) -> usize {
    let mut entered = vec![false; graph.len()];
    graph.edges.iter().for_each(|edge| entered[edge.to] = true);
    let sources: Vec<usize> = (0..graph.len()).filter(|&node| !entered[node]).collect();
    if sources.len() == 1 { sources[0] } else { 0 }
}

struct Tree {
    /// The root first, and each node before its children.
    order: Vec<usize>,
    children: Vec<Vec<usize>>,
    depths: Vec<usize>,
}

impl Tree {
    /// The breadth-first tree along the edges, or failing that, along and against them.
    fn spanning(graph: &Graph, root: usize) -> Option<Self> {
        let mut forward = vec![Vec::new(); graph.len()];
        graph.edges.iter().for_each(|edge| forward[edge.from].push(edge.to));
        Self::breadth_first(&forward, root).or_else(|| Self::breadth_first(&graph.neighbours, root))
    }

    fn breadth_first(next: &[Vec<usize>], root: usize) -> Option<Self> {
        let mut children = vec![Vec::new(); next.len()];
        let mut depths = vec![usize::MAX; next.len()];
        let mut order = vec![root];
        depths[root] = 0;
        for at in 0..next.len() {
            let node = *order.get(at)?;
            for &child in &next[node] {
                if depths[child] == usize::MAX {
                    depths[child] = depths[node] + 1;
                    children[node].push(child);
                    order.push(child);
                }
            }
        }
        Some(Self { order, children, depths })
    }

    fn height(&self) -> usize {
        self.depths[self.order[self.order.len() - 1]]
    }

    /// Whether it branches like a tree, and every other edge is among the leaves and the root.
    fn explains(&self, graph: &Graph) -> bool {
        let forks = self.children.iter().filter(|children| children.len() > 1).count();
        let outer = |node: usize| self.children[node].is_empty() || node == self.order[0];
        let parent = |a: usize, b: usize| self.children[a].contains(&b);
        let fits = |a, b| parent(a, b) || parent(b, a) || (outer(a) && outer(b));
        forks >= 2 && graph.edges.iter().all(|edge| fits(edge.from, edge.to))
    }

    fn points(&self) -> Vec<Point> {
        let mut leaves = vec![1; self.order.len()];
        for &node in self.order.iter().rev() {
            leaves[node] = self.children[node].iter().map(|&c| leaves[c]).sum::<usize>().max(1);
        }
        let mut points = vec![Point::default(); self.order.len()];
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
