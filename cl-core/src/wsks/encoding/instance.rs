//! Between values of the free variables and the tree and places that they stand for.

use super::places::{Site, slots_of};
use super::rewriting::by_body;
use super::{Encoding, Tuple};
use crate::grammar::{Grammar, ProductionId};
use crate::instance::Place;
use crate::system::StateSet;
use crate::trees::RewritingTree;
use crate::wsks::{Formula, Store, Term};

impl Encoding<'_> {
    /// The rewriting tree that is the value of R, if it is one.
    pub fn tree(&self, store: &Store) -> Option<RewritingTree> {
        let productions = self.nodes(store)?.into_iter().map(|(_, production)| production);
        Some(RewritingTree::from_preorder(productions.collect()))
    }

    /// The value of a tuple, as places of the instance of [`tree`](Self::tree), in order.
    pub fn places(&self, store: &Store, tuple: Tuple) -> Option<Vec<Place>> {
        let components = self.nodes(store)?.into_iter().flat_map(|(node, production)| {
            let body = &self.grammar[self.grammar[production].body];
            slots_of(body).map(move |(slot, _)| (node, slot))
        });
        let places = components.enumerate().flat_map(|(component, (node, slot))| {
            let holds = move |&q: &_| store.holds(node, self.slots.variable(tuple, slot, q).into());
            self.states(slot).iter().filter(holds).map(move |state| Place { component, state })
        });
        Some(places.collect())
    }

    /// R is this tree of the grammar, and each of these tuples is exactly these places of its
    /// instance.
    pub fn exactly(&self, tree: &RewritingTree, tuples: &[(Tuple, &[Place])]) -> Formula<'_> {
        let (logic, ranked) = (&self.logic, by_body(self.grammar));
        let body_of = |id: ProductionId| &self.grammar[self.grammar[id].body];
        let mut end: usize = tree.preorder().iter().map(|&id| body_of(id).components.len()).sum();
        // The subtrees that still lack a parent, each as a condition on x.
        let mut subtrees: Vec<Formula<'_>> = Vec::new();
        for &id in tree.preorder().iter().rev() {
            let body = self.grammar[id].body;
            let rank = ranked[body.index()].partition_point(|&other| other < id);
            let mut parts = vec![self.has_body(self.x, body), self.rank.is(logic, self.x, rank)];
            end -= body_of(id).components.len();
            for ((slot, _), component) in slots_of(body_of(id)).zip(end..) {
                parts.extend(tuples.iter().map(|&(tuple, places)| {
                    let own = places.iter().filter(|place| place.component == component);
                    let states: StateSet = own.map(|place| place.state).collect();
                    self.has_exactly(tuple, Site { node: self.x, slot }, states)
                }));
            }
            for (direction, _) in (0..).zip(&self.grammar[id].callees) {
                parts
                    .extend(subtrees.pop().map(|child| self.moved(self.x.child(direction), child)));
            }
            subtrees.push(logic.all(parts));
        }
        let root = self.moved(Term::ROOT, logic.all(subtrees));
        let nothing_else = self.slots.all().flat_map(|slot| {
            let site = Site { node: self.z, slot };
            let any =
                tuples.iter().map(move |&(tuple, _)| self.has_any(tuple, site, self.states(slot)));
            any.map(move |any| any.implies(self.is_placed(site)))
        });
        logic.all([self.rewr_tree(), root, self.everywhere(logic.all(nothing_else))])
    }

    /// A condition on x holds of another node, which may itself be given by x.
    fn moved<'a>(&'a self, node: Term, condition: Formula<'a>) -> Formula<'a> {
        let logic = &self.logic;
        let of_y = logic.exists([self.x], logic.equal(self.x, self.y) & condition);
        logic.exists([self.y], logic.equal(node, self.y) & of_y)
    }

    /// The nodes of the tree in preorder, with their productions.
    fn nodes(&self, store: &Store) -> Option<Vec<(usize, ProductionId)>> {
        let productions = by_body(self.grammar);
        let mut nodes = Vec::new();
        let mut pending = vec![(Store::ROOT, Grammar::START)];
        while let Some((node, head)) = pending.pop() {
            let ranked = productions.get(self.body.read(store, node).checked_sub(1)?)?;
            let &id = ranked.get(self.rank.read(store, node))?;
            let production = Some(&self.grammar[id]).filter(|found| found.head == head)?;
            nodes.push((node, id));
            for (direction, &callee) in production.callees.iter().enumerate().rev() {
                pending.push((store.child(node, direction as u8)?, callee));
            }
        }
        Some(nodes)
    }
}
