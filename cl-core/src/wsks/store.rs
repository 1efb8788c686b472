//! A value for each variable: what the paper calls a store.

use super::{NodeVariable, SetVariable, Variable};

/// A model of a formula. A node is given as its directions from the root.
///
/// A variable whose value does not matter is the root, or the empty set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Store {
    /// The root comes first, and each node after its parent.
    nodes: Vec<Node>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Node {
    /// Its parent, and the direction from there.
    above: Option<(usize, u8)>,
    children: Vec<usize>,
    /// The variables that hold it, in order.
    variables: Vec<Variable>,
}

impl Store {
    #[doc(hidden)]
    pub const ROOT: usize = 0;

    /// The store in which every variable has its default.
    #[doc(hidden)]
    pub fn blank() -> Self {
        Self { nodes: vec![Node::default()] }
    }

    /// Adds a child that the parent does not have yet.
    #[doc(hidden)]
    pub fn grow(&mut self, parent: usize, direction: u8) -> usize {
        let child = self.nodes.len();
        self.nodes[parent].children.push(child);
        self.nodes.push(Node { above: Some((parent, direction)), ..Node::default() });
        child
    }

    /// Says which variables hold the node.
    #[doc(hidden)]
    pub fn label(&mut self, node: usize, mut variables: Vec<Variable>) {
        variables.sort_unstable();
        self.nodes[node].variables = variables;
    }

    /// The value of a first-order variable.
    pub fn node(&self, variable: NodeVariable) -> Vec<u8> {
        self.paths(variable.0).next().unwrap_or_default()
    }

    /// The value of a second-order variable, in lexicographic order.
    pub fn set(&self, variable: SetVariable) -> Vec<Vec<u8>> {
        let mut paths: Vec<Vec<u8>> = self.paths(variable.0).collect();
        paths.sort_unstable();
        paths
    }

    pub(super) fn child(&self, node: usize, direction: u8) -> Option<usize> {
        let mut children = self.nodes[node].children.iter().copied();
        children.find(|&child| self.nodes[child].above == Some((node, direction)))
    }

    pub(super) fn holds(&self, node: usize, variable: Variable) -> bool {
        self.nodes[node].variables.binary_search(&variable).is_ok()
    }

    fn paths(&self, variable: Variable) -> impl Iterator<Item = Vec<u8>> {
        (0..self.nodes.len()).filter(move |&node| self.holds(node, variable)).map(|node| {
            let above = |&(parent, _): &(usize, u8)| self.nodes[parent].above;
            let upwards = std::iter::successors(self.nodes[node].above, above);
            let mut path: Vec<u8> = upwards.map(|(_, direction)| direction).collect();
            path.reverse();
            path
        })
    }
}
