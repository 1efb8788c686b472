//! RewrTree: the values of R that are rewriting trees.

use std::collections::BTreeMap;

use super::variables::{Encoding, Part, by_body};
use crate::grammar::{BodyId, Grammar};
use crate::wsks::{Formula, Logic, Term};

/// What a node may be labelled with, in a grammar whose symbols are numbers.
struct Label {
    body: BodyId,
    /// `None` leaves the rank open.
    rank: Option<usize>,
    head: usize,
    callees: Vec<usize>,
}

impl Encoding<'_> {
    /// RewrTree(R): R is a rewriting tree of the grammar.
    pub fn rewr_tree(&self) -> Formula<'_> {
        let ranked =
            by_body(self.grammar).into_iter().flat_map(|list| list.into_iter().enumerate());
        let labels = ranked.map(|(rank, id)| {
            let production = &self.grammar[id];
            let callees = production.callees.iter().map(|callee| callee.index()).collect();
            let head = production.head.index();
            Label { body: production.body, rank: Some(rank), head, callees }
        });
        let outside = self.body.is(&self.logic, self.z, 0);
        let unranked = self.everywhere(outside.implies(self.rank.is(&self.logic, self.z, 0)));
        let derivation = self.derivation(&labels.collect::<Vec<_>>(), Grammar::START.index());
        (derivation & unranked).named("RewrTree")
    }

    /// RewrTree without the indices: each call has a child whose body fits it.
    ///
    /// It is conjoined inside quantifiers, so that no automaton spends states on other trees.
    pub(super) fn shape(&self) -> Formula<'_> {
        self.once(Part::Shape, || {
            let labels = self.bodies().map(|(id, body)| {
                let callees = body.calls.iter().map(|call| call.interface.index()).collect();
                Label { body: id, rank: None, head: body.head.index(), callees }
            });
            let start = self.grammar[Grammar::START].interface.index();
            self.derivation(&labels.collect::<Vec<_>>(), start).named("Shape")
        })
    }

    /// The root rewrites `start`, and each node has the children that its label calls for.
    fn derivation(&self, labels: &[Label], start: usize) -> Formula<'_> {
        let logic = &self.logic;
        let among = |node: Term, labels: &[&Label]| {
            logic.any(labels.iter().map(|label| {
                let rank = label.rank.map(|rank| self.rank.is(logic, node.clone(), rank));
                logic.all([self.has_body(node.clone(), label.body)].into_iter().chain(rank))
            }))
        };
        let by_head = group(labels, |label| Some(label.head));
        let rewrites = |node, head| among(node, by_head.get(&head).map_or(&[], Vec::as_slice));
        let mut clauses = vec![rewrites(Term::ROOT, start)];
        for direction in self.directions() {
            let child = || self.z.child(direction);
            let callers = group(labels, |label| label.callees.get(usize::from(direction)).copied());
            let calling = self.bodies().filter(|(_, body)| body.calls.len() > direction.into());
            let calls = logic.any(calling.map(|(id, _)| self.has_body(self.z, id)));
            clauses.push(self.everywhere(calls | self.body.is(logic, child(), 0)));
            clauses.extend(callers.iter().map(|(&callee, callers)| {
                self.everywhere(among(self.z.into(), callers).implies(rewrites(child(), callee)))
            }));
        }
        balanced(logic, clauses)
    }
}

fn group(labels: &[Label], key: impl Fn(&Label) -> Option<usize>) -> BTreeMap<usize, Vec<&Label>> {
    let mut groups: BTreeMap<usize, Vec<&Label>> = BTreeMap::new();
    for label in labels {
        if let Some(key) = key(label) {
            groups.entry(key).or_default().push(label);
        }
    }
    groups
}

/// The conjunction as a shallow tree, since a product for each of n clauses would take time n².
fn balanced<'a>(logic: &'a Logic, mut clauses: Vec<Formula<'a>>) -> Formula<'a> {
    while clauses.len() > 8 {
        clauses = clauses.chunks(4).map(|chunk| logic.all(chunk.iter().copied())).collect();
    }
    logic.all(clauses)
}
