//! The smallest instance of a grammar that has given numbers of components of some types.
//!
//! Listing the instances would take exponential time. This is Knuth's generalisation of Dijkstra's
//! algorithm to grammars: it finds the smallest tree of each nonterminal for each list of counts
//! that does not pass the wanted ones, smallest trees first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cl_core::grammar::{Grammar, NonterminalId, ProductionId};
use cl_core::instance::Instance;
use cl_core::system::ComponentTypeId;
use cl_core::trees::RewritingTree;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::tuning::monitor::COUNTS_WORK;

/// The search reached its bound on work, or the instance has more nodes than that.
pub(super) struct TooMuchWork;

/// The derived order puts smaller trees first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Tree {
    components: usize,
    nodes: usize,
    production: ProductionId,
    /// Positions in [`Search::smallest`].
    children: SmallVec<[usize; 2]>,
    /// How many components it has of each wanted type.
    counts: Counts,
}

type Counts = SmallVec<[usize; 2]>;

struct Search<'a> {
    grammar: &'a Grammar,
    wanted: &'a [(ComponentTypeId, usize)],
    queue: BinaryHeap<Reverse<Tree>>,
    /// The trees that are known to be the smallest of their nonterminal and counts.
    smallest: Vec<Tree>,
    /// The nonterminal and the counts of each tree in `smallest`.
    known: FxHashSet<(NonterminalId, Counts)>,
    work: usize,
}

/// A smallest instance with exactly the wanted number of components of each listed type.
pub(super) fn smallest_with(
    grammar: &Grammar,
    wanted: &[(ComponentTypeId, usize)],
) -> Result<Option<Instance>, TooMuchWork> {
    let (queue, smallest, known, work) = Default::default();
    let mut search = Search { grammar, wanted, queue, smallest, known, work };
    // For each nonterminal: each production that calls it, with the position of the call.
    let mut callers = vec![Vec::new(); grammar.nonterminals().len()];
    // For each nonterminal: the positions of its trees in `smallest`.
    let mut trees: Vec<Vec<usize>> = vec![Vec::new(); callers.len()];
    for id in (0..grammar.productions().len()).map(ProductionId::new) {
        let calls = grammar[id].callees.iter().enumerate();
        calls.for_each(|(at, callee)| callers[callee.index()].push((id, at)));
        if grammar[id].callees.is_empty() {
            search.offer(id, &[])?;
        }
    }
    while let Some(Reverse(tree)) = search.queue.pop() {
        let (head, new) = (grammar[tree.production].head, search.smallest.len());
        if head == Grammar::START {
            return search.unfold(tree).map(Some);
        } else if !search.known.insert((head, tree.counts.clone())) {
            continue;
        }
        search.smallest.push(tree);
        trees[head.index()].push(new);
        for &(id, at) in &callers[head.index()] {
            let [first, second] = grammar[id].callees[..] else {
                search.offer(id, &[new])?;
                continue;
            };
            for &other in &trees[if at == 0 { second } else { first }.index()] {
                search.offer(id, &if at == 0 { [new, other] } else { [other, new] })?;
            }
        }
    }
    Ok(None)
}

impl Search<'_> {
    /// Queues the tree with these children, unless it cannot be a part of the answer.
    fn offer(&mut self, production: ProductionId, children: &[usize]) -> Result<(), TooMuchWork> {
        self.work += 1;
        if self.work > COUNTS_WORK {
            return Err(TooMuchWork);
        }
        let head = self.grammar[production].head;
        let own = &self.grammar[self.grammar[production].body].components;
        let total = |own: usize, of: &dyn Fn(&Tree) -> usize| {
            children.iter().fold(own, |sum, &child| sum.saturating_add(of(&self.smallest[child])))
        };
        let mut counts = Counts::new();
        for (at, &(ty, wanted)) in self.wanted.iter().enumerate() {
            let count = total(own.iter().filter(|atom| atom.ty == ty).count(), &|t| t.counts[at]);
            if count > wanted || head == Grammar::START && count < wanted {
                return Ok(());
            }
            counts.push(count);
        }
        if !self.known.contains(&(head, counts.clone())) {
            let (components, nodes) = (total(own.len(), &|t| t.components), total(1, &|t| t.nodes));
            let children = SmallVec::from_slice(children);
            self.queue.push(Reverse(Tree { components, nodes, production, children, counts }));
        }
        Ok(())
    }

    fn unfold(&self, root: Tree) -> Result<Instance, TooMuchWork> {
        if root.nodes.max(root.components) > COUNTS_WORK {
            return Err(TooMuchWork);
        }
        let (mut preorder, mut pending) = (Vec::new(), vec![&root]);
        while let Some(tree) = pending.pop() {
            preorder.push(tree.production);
            pending.extend(tree.children.iter().rev().map(|&child| &self.smallest[child]));
        }
        Ok(RewritingTree::from_preorder(preorder).instance(self.grammar))
    }
}
