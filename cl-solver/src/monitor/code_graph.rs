//! What driving has learnt of real code: the markings that it reached, and the edges between them.
//!
//! The code may answer one input in several ways, so an edge that it took once may lead elsewhere
//! the next time. That is a *miss*. An edge or a start is given up after [`MISSES`] misses in a row,
//! which makes driving end.

use std::collections::VecDeque;
use std::iter::successors;

use cl_core::interner::Interner;
use cl_core::system::LocalSet;
use rustc_hash::FxHashMap;

use super::action::Action;
use crate::tuning::monitor::MISSES;

/// An input, by its position among those of a marking, and where the code went on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub from: usize,
    pub input: usize,
    pub to: usize,
}

#[derive(Debug, Default)]
pub(super) struct CodeGraph {
    /// The local states that each component may be in, wherever the code came to rest.
    markings: Interner<Vec<LocalSet>>,
    /// By marking.
    nodes: Vec<Node>,
    /// The markings in which fresh code came to rest.
    starts: Vec<Seen<usize>>,
    /// How many pairs of a marking and one of its inputs there are.
    pub pairs: usize,
    /// How many of those have been tried.
    pub tried: usize,
}

#[derive(Debug)]
struct Node {
    inputs: Vec<Action>,
    /// The inputs before this position have been tried.
    tried: usize,
    /// The edges that leave it.
    edges: Vec<Seen<Edge>>,
}

/// A start or an edge that the code took at least once.
#[derive(Debug)]
struct Seen<T> {
    item: T,
    /// How often in a row the code has since failed to take it.
    misses: u32,
}

/// Those that have not been given up.
fn usable<T: Copy>(seen: &[Seen<T>]) -> impl Iterator<Item = T> {
    seen.iter().filter(|each| each.misses < MISSES).map(|each| each.item)
}

/// The entry for an item, which is added if it is new.
fn entry<T: PartialEq>(seen: &mut Vec<Seen<T>>, item: T) -> &mut Seen<T> {
    let at = seen.iter().position(|each| each.item == item).unwrap_or(seen.len());
    if at == seen.len() {
        seen.push(Seen { item, misses: 0 });
    }
    &mut seen[at]
}

/// A path to a marking that has an input which has not been tried.
#[derive(Debug)]
pub(super) struct Route {
    pub from: usize,
    pub edges: Vec<Edge>,
}

impl CodeGraph {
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
        if node.tried == node.inputs.len() {
            return None;
        }
        node.tried += 1;
        self.tried += 1;
        Some(node.tried - 1)
    }

    pub fn add_start(&mut self, marking: usize) {
        entry(&mut self.starts, marking);
    }

    pub fn add_edge(&mut self, edge: Edge) {
        entry(&mut self.nodes[edge.from].edges, edge);
    }

    /// How often in a row fresh code has failed to start in this marking.
    pub fn misses_of_start(&mut self, marking: usize) -> &mut u32 {
        &mut entry(&mut self.starts, marking).misses
    }

    /// How often in a row the code has failed to take this edge.
    pub fn misses(&mut self, edge: Edge) -> &mut u32 {
        &mut entry(&mut self.nodes[edge.from].edges, edge).misses
    }

    /// A shortest route from some start.
    pub fn route_from_a_start(&self) -> Option<Route> {
        self.route_from(usable(&self.starts))
    }

    /// A shortest route from one of these markings.
    pub fn route_from(&self, from: impl IntoIterator<Item = usize>) -> Option<Route> {
        let mut queue = VecDeque::from_iter(from);
        // For each marking that the search has found, the edge that led to it.
        let mut arrivals: FxHashMap<usize, Option<Edge>> =
            queue.iter().map(|&at| (at, None)).collect();
        while let Some(at) = queue.pop_front() {
            let node = &self.nodes[at];
            if node.tried < node.inputs.len() {
                let mut edges =
                    Vec::from_iter(successors(arrivals[&at], |edge| arrivals[&edge.from]));
                edges.reverse();
                return Some(Route { from: edges.first().map_or(at, |edge| edge.from), edges });
            }
            for edge in usable(&node.edges) {
                arrivals.entry(edge.to).or_insert_with(|| {
                    queue.push_back(edge.to);
                    Some(edge)
                });
            }
        }
        None
    }
}
