//! What driving has learnt of real code: the markings that it reached, and the ways to them.
//!
//! The code may answer one input in several ways, so a way that was taken once may not be there the
//! next time. One that fails too often in a row is given up, which makes driving end.

use cl_core::interner::Interner;
use cl_core::system::LocalSet;
use rustc_hash::FxHashSet;

use super::action::Action;
use super::tours::path;
use crate::tuning::monitor::MISSES;

/// An input, by its position among those of a marking, and where the code went on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub from: usize,
    pub input: usize,
    pub to: usize,
}

#[derive(Debug, Default)]
pub(super) struct Map {
    /// The local states that each component may be in, wherever the code came to rest.
    markings: Interner<Vec<LocalSet>>,
    /// By marking.
    nodes: Vec<Node>,
    /// The markings in which fresh code came to rest, each with its misses.
    starts: Vec<(usize, u32)>,
    /// The pairs of a marking and one of its inputs.
    pub pairs: usize,
    pub tried: usize,
}

#[derive(Debug)]
struct Node {
    inputs: Vec<Action>,
    /// The inputs before this position have been tried.
    tried: usize,
    /// Each edge that leaves it, with how often in a row following it has failed.
    edges: Vec<(Edge, u32)>,
}

/// A way to a marking that has an input which has not been tried.
#[derive(Debug)]
pub(super) struct Route {
    pub from: usize,
    pub edges: Vec<Edge>,
}

impl Map {
    pub fn markings(&self) -> usize {
        self.nodes.len()
    }

    pub fn find(&self, marking: &[LocalSet]) -> Option<usize> {
        self.markings.get(marking)
    }

    pub fn add(&mut self, marking: Vec<LocalSet>, inputs: Vec<Action>) -> usize {
        self.pairs += inputs.len();
        self.nodes.push(Node { inputs, tried: 0, edges: Vec::new() });
        self.markings.intern(marking)
    }

    pub fn inputs(&self, marking: usize) -> &[Action] {
        &self.nodes[marking].inputs
    }

    /// An input of the marking that has not been tried. From now on it counts as tried.
    pub fn new_input(&mut self, marking: usize) -> Option<usize> {
        let node = &mut self.nodes[marking];
        let input = Some(node.tried).filter(|&input| input < node.inputs.len())?;
        node.tried += 1;
        self.tried += 1;
        Some(input)
    }

    pub fn add_start(&mut self, marking: usize) {
        if self.starts.iter().all(|&(start, _)| start != marking) {
            self.starts.push((marking, 0));
        }
    }

    pub fn add_edge(&mut self, edge: Edge) {
        let edges = &mut self.nodes[edge.from].edges;
        if edges.iter().all(|&(known, _)| known != edge) {
            edges.push((edge, 0));
        }
    }

    /// How often in a row fresh code has failed to start in this marking.
    pub fn misses_of_start(&mut self, marking: usize) -> &mut u32 {
        let found = self.starts.iter_mut().find(|(start, _)| *start == marking);
        &mut found.expect("the start was added").1
    }

    /// How often in a row the code has failed to take this edge.
    pub fn misses(&mut self, edge: Edge) -> &mut u32 {
        let found = self.nodes[edge.from].edges.iter_mut().find(|(known, _)| *known == edge);
        &mut found.expect("the edge was added").1
    }

    /// A shortest route from some start.
    pub fn route_from_a_start(&self) -> Option<Route> {
        let starts = self.starts.iter().filter(|&&(_, misses)| misses < MISSES);
        self.route_from(starts.map(|&(start, _)| start))
    }

    /// A shortest route from one of these markings.
    pub fn route_from(&self, from: impl IntoIterator<Item = usize>) -> Option<Route> {
        // Each marking has the edge that led to it, and the position here of that edge's source.
        let mut queue: Vec<(usize, Option<(Edge, usize)>)> =
            from.into_iter().map(|marking| (marking, None)).collect();
        let mut seen: FxHashSet<usize> = queue.iter().map(|&(marking, _)| marking).collect();
        let mut at = 0;
        loop {
            let node = &self.nodes[queue.get(at)?.0];
            if node.tried < node.inputs.len() {
                let way = path(at, |&at| Some(queue[at].1?.1));
                let edges = way.iter().filter_map(|&at| Some(queue[at].1?.0)).collect();
                return Some(Route { from: queue[way[0]].0, edges });
            }
            let open =
                node.edges.iter().filter(|&&(e, misses)| misses < MISSES && seen.insert(e.to));
            queue.extend(open.map(|&(edge, _)| (edge.to, Some((edge, at)))));
            at += 1;
        }
    }
}
