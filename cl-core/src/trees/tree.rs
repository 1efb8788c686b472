//! One rewriting tree, and its unfolding into an instance.

use crate::grammar::{Grammar, Operand, ProductionId};
use crate::instance::{Component, Instance, Interaction};
use crate::system::{ComponentAtom, InteractionTypeId, LocalSet};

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
    /// within a node in the order of its body. The components of an ordered grammar are in the
    /// order of their atoms instead, and interactions that need no atom come last.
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
        // A variable gets a name at the node that quantifies it. Its component gets a number only at
        // the node that places it, which may come later. This has the number for each name.
        let mut numbers: Vec<usize> = Vec::new();
        let mut stores: Vec<Vec<usize>> = Vec::with_capacity(self.preorder.len());
        let mut pending: Vec<Vec<usize>> = vec![Vec::new()];
        for &production in &self.preorder {
            let body = &grammar[grammar[production].body];
            let mut names = pending.pop().expect("each node is the child of a call");
            while names.len() < body.variables.len() {
                names.push(numbers.len());
                numbers.push(usize::MAX);
            }
            for call in body.calls.iter().rev() {
                pending.push(call.args.iter().map(|var| names[var.index()]).collect());
            }
            stores.push(names);
        }
        assert!(pending.is_empty(), "each call has a child");

        let (mut components, mut local_starts): (Vec<Component>, Vec<LocalSet>) =
            Default::default();
        self.for_each_component(grammar, |node, atom| {
            numbers[stores[node][atom.var.index()]] = components.len();
            components.push(Component {
                ty: atom.ty,
                starts: grammar.system()[atom.ty].states_of(&atom.locals),
            });
            local_starts.push(atom.locals.clone());
        });

        let mut interactions: Vec<Interaction> = Vec::new();
        for (&production, store) in self.preorder.iter().zip(&mut stores) {
            store.iter_mut().for_each(|name| *name = numbers[*name]);
            let atoms = &grammar[grammar[production].body].interactions;
            interactions.extend(atoms.iter().map(|atom| Interaction {
                ty: atom.ty,
                components: atom.args.iter().map(|var| store[var.index()]).collect(),
            }));
        }
        let types = grammar.system().interaction_types().iter().enumerate();
        let everywhere =
            types.filter(|(_, ty)| ty.ports.is_empty()).map(|(ty, _)| InteractionTypeId::new(ty));
        interactions.extend(everywhere.map(|ty| Interaction { ty, components: Vec::new() }));
        let instance =
            Instance::new(grammar.system().clone(), components, local_starts, interactions);
        Unfolding { instance, stores }
    }

    /// Visits each component atom with its node, in the order in which the instance numbers them.
    fn for_each_component(&self, grammar: &Grammar, mut visit: impl FnMut(usize, &ComponentAtom)) {
        let body = |node: usize| &grammar[grammar[self.preorder[node]].body];
        if !grammar.is_ordered() {
            return (0..self.preorder.len())
                .for_each(|node| body(node).components.iter().for_each(|atom| visit(node, atom)));
        }
        // Calls are written in the order of their children, so the next call is the next node.
        let (mut open, mut nodes) = (vec![(0, body(0).written())], 1..);
        while let Some((node, operands)) = open.last_mut() {
            match operands.next() {
                Some(Operand::Component(at)) => visit(*node, &body(*node).components[at]),
                Some(_) => open.extend(nodes.next().map(|child| (child, body(child).written()))),
                None => drop(open.pop()),
            }
        }
    }
}
