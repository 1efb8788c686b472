//! A backtracking walk through the trees of one size, a small step at a time.

use super::ambiguity::is_associative;
use super::bounds::own_size;
use super::sizes::{Later, Sizes};
use super::tree::RewritingTree;
use crate::grammar::{Grammar, NonterminalId, ProductionId};

/// A subtree to make, and the choice that stands at its root.
#[derive(Clone, Copy, Debug)]
struct Node {
    nonterminal: NonterminalId,
    size: usize,
    /// The nearest ancestor whose second call is still to be made after this subtree.
    waiting: Option<usize>,
    /// A production that is not to be chosen here, since another tree has the same instance.
    barred: Option<ProductionId>,
    /// The number of the route through cycles that the subtree begins with, and where that ends.
    route: usize,
    end: NonterminalId,
    /// A position in the productions of `end`.
    production: usize,
    /// The size of the first call.
    left: usize,
}

/// What a step of the walk came to.
pub(super) enum Walked {
    On,
    Tree,
    Done,
}

#[derive(Debug, Default)]
pub(super) struct Walk {
    /// The choices so far, in preorder. A subtree that can only be empty (*void*) needs none.
    chosen: Vec<Node>,
    /// The next node, with the first choice that is yet to be tried.
    open: Option<Node>,
}

/// What is still to be written of a tree.
enum Part {
    /// The subtree of the next chosen node.
    Chosen,
    /// The least tree of a nonterminal, which here has no component.
    Least(NonterminalId),
    /// One node.
    Production(ProductionId),
}

impl Node {
    fn new(nonterminal: NonterminalId, size: usize, waiting: Option<usize>) -> Self {
        let end = nonterminal;
        Self { nonterminal, size, waiting, barred: None, route: 0, end, production: 0, left: 0 }
    }

    fn id(&self, grammar: &Grammar) -> ProductionId {
        grammar[self.end].productions[self.production]
    }

    /// The next choice, where `more` says whether the production may have a later split.
    fn next(self, more: bool) -> Self {
        match more {
            true => Self { left: self.left + 1, ..self },
            false => Self { production: self.production + 1, left: 0, ..self },
        }
    }
}

impl Walk {
    pub fn restart(&mut self, size: usize) {
        self.chosen.clear();
        self.open = Some(Node::new(Grammar::START, size, None));
    }

    /// Tries one choice, or takes one back.
    pub fn step(&mut self, sizes: &mut Sizes<'_>) -> Result<Walked, Later> {
        let grammar = sizes.grammar;
        let Some(node) = self.open else {
            let Some(node) = self.chosen.pop() else { return Ok(Walked::Done) };
            let production = &grammar[node.id(grammar)];
            let right = node.size - own_size(grammar, production) - node.left;
            let more = production.callees.get(1).is_some_and(|&c| right > sizes.bounds[c].least);
            self.open = Some(node.next(more));
            return Ok(Walked::On);
        };
        let Some(&id) = grammar[node.end].productions.get(node.production) else {
            let route = node.route + 1;
            let end = sizes.cycles.route(grammar, node.nonterminal, route);
            self.open = end.map(|end| Node { route, end, production: 0, barred: None, ..node });
            return Ok(Walked::On);
        };
        let split =
            if node.barred == Some(id) { None } else { sizes.split(id, node.size, node.left)? };
        match split {
            Some(split) if split.total == node.size => {
                self.chosen.push(Node { left: split.left, ..node });
                self.open = self.following(sizes);
                if self.open.is_none() {
                    return Ok(Walked::Tree);
                }
            }
            Some(split) => self.open = Some(Node { left: split.left, ..node }.next(!split.last)),
            None => self.open = Some(node.next(false)),
        }
        Ok(Walked::On)
    }

    /// The node after the last chosen one, in preorder.
    fn following(&self, sizes: &Sizes<'_>) -> Option<Node> {
        let grammar = sizes.grammar;
        let made = |callee: &&NonterminalId| !sizes.bounds[**callee].void;
        let last = self.chosen.len() - 1;
        let node = self.chosen[last];
        let id = node.id(grammar);
        let callees = &grammar[id].callees;
        let waiting = if callees.get(1).filter(made).is_some() { Some(last) } else { node.waiting };
        if let Some(&first) = callees.first().filter(made) {
            let barred = is_associative(grammar, id).then_some(id);
            return Some(Node { barred, ..Node::new(first, node.left, waiting) });
        }
        let parent = self.chosen[waiting?];
        let production = &grammar[parent.id(grammar)];
        let size = parent.size - own_size(grammar, production) - parent.left;
        Some(Node::new(production.callees[1], size, parent.waiting))
    }

    /// The number of nodes of the finished tree, and of the variables and arguments at them.
    pub fn measure(&self, sizes: &Sizes<'_>) -> (usize, usize) {
        let grammar = sizes.grammar;
        let (mut nodes, mut names) = (0usize, 0usize);
        for node in &self.chosen {
            let route = sizes.cycles.steps_back(node.nonterminal, node.route);
            let route = route.map(|hop| (hop.production, Some(hop.call)));
            for (id, onward) in route.chain([(node.id(grammar), None)]) {
                let body = &grammar[grammar[id].body];
                let parts = children(sizes, id, onward).map(|part| match part {
                    Part::Least(callee) => sizes.bounds[callee].least_nodes,
                    _ => 0,
                });
                let here = parts.fold(1, usize::saturating_add);
                let args: usize = body.interactions.iter().map(|atom| atom.args.len() + 6).sum();
                nodes = nodes.saturating_add(here);
                names = names.saturating_add(here.saturating_mul(body.variables.len()));
                names = names.saturating_add(args);
            }
        }
        (nodes, names)
    }

    /// The finished tree, with its routes and void subtrees written out.
    pub fn tree(&self, sizes: &Sizes<'_>) -> RewritingTree {
        let grammar = sizes.grammar;
        let mut preorder = Vec::with_capacity(self.chosen.len());
        let mut chosen = self.chosen.iter();
        let (mut parts, mut route) = (vec![Part::Chosen], Vec::new());
        while let Some(part) = parts.pop() {
            match part {
                Part::Production(id) => preorder.push(id),
                Part::Least(nonterminal) => {
                    let root = sizes.bounds[nonterminal].least_root;
                    preorder.push(root);
                    parts.extend(grammar[root].callees.iter().rev().map(|&c| Part::Least(c)));
                }
                Part::Chosen => {
                    let node = chosen.next().expect("each subtree that is not void was chosen");
                    route.clear();
                    route.extend(sizes.cycles.steps_back(node.nonterminal, node.route));
                    // The parts are a stack, so what comes last in preorder is pushed first.
                    let after = route.iter().rev().filter(|hop| hop.call == 0);
                    parts.extend(after.filter_map(|hop| hop.sibling(grammar)).map(Part::Least));
                    parts.extend(children(sizes, node.id(grammar), None).rev());
                    parts.push(Part::Production(node.id(grammar)));
                    for hop in &route {
                        if hop.call == 1 {
                            parts.extend(hop.sibling(grammar).map(Part::Least));
                        }
                        parts.push(Part::Production(hop.production));
                    }
                }
            }
        }
        RewritingTree::from_preorder(preorder)
    }

    /// Its memory, with room to grow once.
    pub fn bytes(&self) -> usize {
        self.chosen.capacity() * 2 * size_of::<Node>()
    }
}

/// The subtrees of a production. On a route, the call `onward` gets every component.
fn children(
    sizes: &Sizes<'_>,
    id: ProductionId,
    onward: Option<usize>,
) -> impl DoubleEndedIterator<Item = Part> {
    sizes.grammar[id].callees.iter().enumerate().map(move |(call, &callee)| {
        let void = onward.map_or(sizes.bounds[callee].void, |onward| onward != call);
        if void { Part::Least(callee) } else { Part::Chosen }
    })
}
