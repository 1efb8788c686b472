//! Variables, and the terms that name nodes of the tree.

/// A variable of either order. It belongs to the [`Logic`](super::Logic) that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(super) u32);

/// A first-order variable, which stands for a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeVariable(pub(super) Variable);

/// A second-order variable, which stands for a finite set of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetVariable(pub(super) Variable);

/// A node: the root or a variable, and then some steps down.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub(super) base: Option<Variable>,
    pub(super) steps: Vec<u8>,
}

impl Variable {
    /// How many variables its logic had made before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl NodeVariable {
    /// Its child in a direction, counted from 0.
    pub fn child(self, direction: u8) -> Term {
        Term::from(self).child(direction)
    }
}

impl Term {
    /// The root, ε.
    pub const ROOT: Self = Self { base: None, steps: Vec::new() };

    /// Its child in a direction, counted from 0.
    #[must_use]
    pub fn child(mut self, direction: u8) -> Self {
        self.steps.push(direction);
        self
    }

    /// The variable that it starts from, or `None` for the root.
    pub fn base(&self) -> Option<Variable> {
        self.base
    }

    /// The directions from there.
    pub fn steps(&self) -> &[u8] {
        &self.steps
    }
}

impl From<NodeVariable> for Term {
    fn from(variable: NodeVariable) -> Self {
        Self { base: Some(variable.0), steps: Vec::new() }
    }
}

impl From<NodeVariable> for Variable {
    fn from(variable: NodeVariable) -> Self {
        variable.0
    }
}

impl From<SetVariable> for Variable {
    fn from(variable: SetVariable) -> Self {
        variable.0
    }
}
