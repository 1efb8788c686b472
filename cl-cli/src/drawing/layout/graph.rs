//! Who is next to whom: the skeleton of a figure.

use crate::drawing::Link;

/// An edge from the first end of a link to one of the others.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: usize,
}

pub struct Graph {
    pub edges: Vec<Edge>,
    /// For each node, the others that an edge joins it to, ascending and without repeats.
    pub neighbours: Vec<Vec<usize>>,
}

impl Graph {
    pub fn of_links(nodes: usize, links: &[Link]) -> Self {
        let edges = links.iter().flat_map(|link| {
            link.ends[1..].iter().map(|&to| Edge { from: link.ends[0], to, kind: link.kind })
        });
        Self::new(nodes, edges)
    }

    pub fn new(nodes: usize, edges: impl Iterator<Item = Edge>) -> Self {
        let edges: Vec<Edge> = edges.filter(|edge| edge.from != edge.to).collect();
        let mut neighbours = vec![Vec::new(); nodes];
        for edge in &edges {
            neighbours[edge.from].push(edge.to);
            neighbours[edge.to].push(edge.from);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { edges, neighbours }
    }

    pub fn len(&self) -> usize {
        self.neighbours.len()
    }

    pub fn degree(&self, node: usize) -> usize {
        self.neighbours[node].len()
    }

    /// The graph on these ascending nodes, renumbered from 0.
    pub fn restricted(&self, nodes: &[usize]) -> Self {
        let rank = |node| nodes.binary_search(&node).ok();
        let kept = |e: &Edge| Some(Edge { from: rank(e.from)?, to: rank(e.to)?, kind: e.kind });
        Self::new(nodes.len(), self.edges.iter().filter_map(kept))
    }

    /// The number of edges from `source` to each node that it is connected with.
    pub fn distances(&self, source: usize) -> Vec<Option<usize>> {
        let mut distances = vec![None; self.len()];
        distances[source] = Some(0);
        let mut queue = std::collections::VecDeque::from([(source, 0)]);
        while let Some((node, distance)) = queue.pop_front() {
            for &next in &self.neighbours[node] {
                if distances[next].is_none() {
                    distances[next] = Some(distance + 1);
                    queue.push_back((next, distance + 1));
                }
            }
        }
        distances
    }

    /// The connected pieces, each in ascending order.
    pub fn pieces(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.len()];
        let mut pieces = Vec::new();
        while let Some(first) = seen.iter().position(|seen| !seen) {
            let distances = self.distances(first);
            let piece: Vec<usize> = (0..self.len()).filter(|&n| distances[n].is_some()).collect();
            piece.iter().for_each(|&node| seen[node] = true);
            pieces.push(piece);
        }
        pieces
    }

    /// The nodes of a connected graph in order, if it is one path or one cycle.
    ///
    /// The walk follows the direction of the edges where it has the choice.
    pub fn walk(&self) -> Option<Vec<usize>> {
        if (0..self.len()).any(|node| self.degree(node) > 2) {
            return None;
        }
        let leaving = |node| self.edges.iter().find(|edge| edge.from == node).map(|edge| edge.to);
        let ends = || (0..self.len()).filter(|&node| self.degree(node) < 2);
        let first = ends().find(|&end| leaving(end).is_some()).or(ends().next()).unwrap_or(0);
        let mut order = vec![first];
        order.extend(leaving(first).or(self.neighbours[first].first().copied()));
        while let [.., before, last] = order[..] {
            match self.neighbours[last].iter().find(|&&next| next != before && next != first) {
                Some(&next) => order.push(next),
                None => break,
            }
        }
        Some(order)
    }
}
