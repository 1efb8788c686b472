//! Between values of the free variables and the tree and places that they stand for.

use super::slots::{Site, Tuple, slots_of};
use super::variables::{Encoding, by_body};
use crate::grammar::{Grammar, ProductionId};
use crate::instance::{LocalPlace, Place};
use crate::system::{LocalSet, StateId};
use crate::trees::RewritingTree;
use crate::wsks::{Formula, Store, Term};

impl Encoding<'_> {
    /// The rewriting tree that is the value of R, if it is one.
    pub fn tree(&self, store: &Store) -> Option<RewritingTree> {
        let productions = self.nodes(store)?.into_iter().map(|(_, production)| production);
        Some(RewritingTree::from_preorder(productions.collect()))
    }

    /// The value of a tuple, as places of the instance of [`tree`](Self::tree), in order. A place
    /// has the state of a component, and not its variables.
    pub fn places(&self, store: &Store, tuple: Tuple) -> Option<Vec<Place>> {
        let instance = self.tree(store)?.instance(self.grammar);
        let place = |LocalPlace { component, local }| Place {
            component,
            state: instance.type_of(component).state_of(local),
        };
        let mut places: Vec<Place> =
            self.local_places(store, tuple)?.into_iter().map(place).collect();
        places.dedup();
        Some(places)
    }

    /// The value of a tuple, as components with local states, in order.
    #[doc(hidden)]
    pub fn local_places(&self, store: &Store, tuple: Tuple) -> Option<Vec<LocalPlace>> {
        let stores = self.tree(store)?.unfold(self.grammar).stores;
        let mut places = Vec::new();
        for ((node, production), components) in self.nodes(store)?.into_iter().zip(stores) {
            for (slot, atom) in slots_of(&self.grammar[self.grammar[production].body]) {
                let held = self.slots.locals(slot.ty).iter().filter(|&local| {
                    store.holds(node, self.slots.place(slot, local).tuples[tuple as usize].into())
                });
                places.extend(
                    held.map(|local| LocalPlace { component: components[atom.var.index()], local }),
                );
            }
        }
        places.sort_unstable();
        Some(places)
    }

    /// R is this tree of the grammar, and each of these tuples is exactly these places of its
    /// instance. The variables of a component may hold any values that its own moves reach.
    pub fn exactly(&self, tree: &RewritingTree, tuples: &[(Tuple, &[Place])]) -> Formula<'_> {
        self.exactly_where(tree, tuples, |tuple, places, component, site| {
            let ty = &self.grammar.system()[site.slot.ty];
            self.logic.all((0..ty.states.len()).map(StateId::new).map(|state| {
                let has = self.has_any(tuple, site, &ty.locals_in([state].into_iter().collect()));
                if places.contains(&Place { component, state }) { has } else { !has }
            }))
        })
    }

    /// As [`exactly`](Self::exactly), for components with local states.
    #[doc(hidden)]
    pub fn exactly_local(
        &self,
        tree: &RewritingTree,
        tuples: &[(Tuple, &[LocalPlace])],
    ) -> Formula<'_> {
        self.exactly_where(tree, tuples, |tuple, places, component, site| {
            let own =
                places.iter().filter(|place| place.component == component).map(|place| place.local);
            let others = self.slots.locals(site.slot.ty) - &own.clone().collect();
            let has = own.map(|local| self.has_any(tuple, site, &LocalSet::of(local)));
            self.logic.all(has) & !self.has_any(tuple, site, &others)
        })
    }

    /// R is this tree, each tuple has places of its components only, and those are as `agrees` says.
    fn exactly_where<'a, P>(
        &'a self,
        tree: &RewritingTree,
        tuples: &[(Tuple, &[P])],
        agrees: impl Fn(Tuple, &[P], usize, Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let (logic, ranked) = (&self.logic, by_body(self.grammar));
        let stores = tree.unfold(self.grammar).stores;
        // The subtrees that still lack a parent, each as a condition on x.
        let mut subtrees: Vec<Formula<'_>> = Vec::new();
        for (&id, components) in tree.preorder().iter().zip(&stores).rev() {
            let body = self.grammar[id].body;
            let rank = ranked[body.index()].partition_point(|&other| other < id);
            let mut parts = vec![self.has_body(self.x, body), self.rank.is(logic, self.x, rank)];
            for (slot, atom) in slots_of(&self.grammar[body]) {
                let (component, site) = (components[atom.var.index()], Site { node: self.x, slot });
                parts.extend(tuples.iter().map(|&(t, places)| agrees(t, places, component, site)));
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
            let any = tuples.iter().map(move |&(tuple, _)| !self.has_none(tuple, site));
            any.map(move |any| any.implies(self.is_placed(site)))
        });
        logic.all([self.rewr_tree(), root, self.everywhere(logic.all(nothing_else))])
    }

    /// The condition on x holds with `node` in the place of x. That term may itself start from x.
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
