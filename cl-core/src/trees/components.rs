//! The strongly connected components of a graph on nonterminals.

use crate::grammar::{Grammar, NonterminalId, Production};
use crate::graph::strongly_connected;

/// A partition of the nonterminals into classes, numbered so that no edge leads to a later class.
#[derive(Debug)]
pub(super) struct Classes {
    class: Vec<u32>,
    members: Vec<NonterminalId>,
    ends: Vec<usize>,
}

impl Classes {
    /// The edges are the calls (a production and a position in it) that `follows` accepts.
    pub fn new(grammar: &Grammar, follows: impl Fn(&Production, usize) -> bool) -> Self {
        let count = grammar.nonterminals().len();
        let mut classes = Self {
            class: vec![0; count],
            members: Vec::with_capacity(count),
            ends: Vec::with_capacity(count),
        };
        let follows = &follows;
        let callees = |node: usize| {
            grammar.nonterminals()[node].productions.iter().flat_map(move |&id| {
                let calls = grammar[id].callees.iter().enumerate();
                calls.filter(move |&(call, _)| follows(&grammar[id], call)).map(|(_, c)| c.index())
            })
        };
        strongly_connected(count, 0..count, callees, |members| {
            classes.add(members.iter().map(|&member| NonterminalId::new(member)));
        });
        classes
    }

    fn add(&mut self, members: impl Iterator<Item = NonterminalId>) {
        for member in members {
            self.class[member.index()] = self.ends.len() as u32;
            self.members.push(member);
        }
        self.ends.push(self.members.len());
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn of(&self, nonterminal: NonterminalId) -> usize {
        self.class[nonterminal.index()] as usize
    }

    pub fn members(&self, class: usize) -> &[NonterminalId] {
        let start = class.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.members[start..self.ends[class]]
    }
}
