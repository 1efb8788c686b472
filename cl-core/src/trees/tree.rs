//! One rewriting tree, and its unfolding into an instance.

use crate::grammar::{Grammar, ProductionId};
use crate::instance::{Component, Instance, Interaction};

/// A derivation of a grammar's sentence.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RewritingTree {
    preorder: Vec<ProductionId>,
}

/// The canonical instance of a rewriting tree, with the store that goes with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unfolding {
    /// The instance. Its components and interactions are in the preorder of their nodes, and
    /// within a node in the order of its body.
    pub instance: Instance,
    /// For each node in preorder, the component that each variable of its body stands for.
    pub stores: Vec<Vec<usize>>,
}

impl RewritingTree {
    /// The tree with these productions in preorder, which must be a whole derivation.
    #[doc(hidden)]
    pub fn from_preorder(preorder: Vec<ProductionId>) -> Self {
        Self { preorder }
    }

    /// The production at each node, in preorder. A node has a child for each callee.
    #[doc(hidden)]
    pub fn preorder(&self) -> &[ProductionId] {
        &self.preorder
    }

    /// Each node in preorder, as the name of what it rewrites and the number of its children.
    ///
    /// The tree is of the normal form, in which short rules are inlined and long ones are cut.
    pub fn nodes<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = (&'a str, usize)> {
        let bodies = self.preorder.iter().map(|&production| &grammar[grammar[production].body]);
        bodies.map(|body| (grammar[body.head].name.as_str(), body.calls.len()))
    }

    /// The canonical instance.
    pub fn instance(&self, grammar: &Grammar) -> Instance {
        self.unfold(grammar).instance
    }

    /// The canonical instance, and what each variable of each node stands for in it.
    #[doc(hidden)]
    pub fn unfold(&self, grammar: &Grammar) -> Unfolding {
        // A variable is named where it is quantified, and numbered only where it is placed.
        let mut numbers: Vec<usize> = Vec::new();
        let mut components: Vec<Component> = Vec::new();
        let mut stores: Vec<Vec<usize>> = Vec::with_capacity(self.preorder.len());
        let mut pending: Vec<Vec<usize>> = vec![Vec::new()];
        for &production in &self.preorder {
            let body = &grammar[grammar[production].body];
            let mut names = pending.pop().expect("each node is the child of a call");
            while names.len() < body.variables.len() {
                names.push(numbers.len());
                numbers.push(usize::MAX);
            }
            for atom in &body.components {
                numbers[names[atom.var.index()]] = components.len();
                components.push(Component { ty: atom.ty, starts: atom.states });
            }
            for call in body.calls.iter().rev() {
                pending.push(call.args.iter().map(|var| names[var.index()]).collect());
            }
            stores.push(names);
        }
        assert!(pending.is_empty(), "each call has a child");

        let mut interactions: Vec<Interaction> = Vec::new();
        for (&production, store) in self.preorder.iter().zip(&mut stores) {
            store.iter_mut().for_each(|name| *name = numbers[*name]);
            let atoms = &grammar[grammar[production].body].interactions;
            interactions.extend(atoms.iter().map(|atom| Interaction {
                ty: atom.ty,
                components: atom.args.iter().map(|var| store[var.index()]).collect(),
            }));
        }
        let instance = Instance::new(grammar.system().clone(), components, interactions);
        Unfolding { instance, stores }
    }
}
