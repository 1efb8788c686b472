//! The strongly connected components of a graph on nonterminals, without recursion.

use crate::grammar::{Grammar, NonterminalId, Production};

const UNSEEN: u32 = u32::MAX;

/// A partition of the nonterminals into classes, numbered so that no edge leads to a later class.
#[derive(Debug)]
pub(super) struct Classes {
    class: Vec<u32>,
    members: Vec<NonterminalId>,
    ends: Vec<usize>,
}

/// A nonterminal on the depth-first path.
struct Visit {
    node: NonterminalId,
    /// Twice the position of the next production, plus that of its next callee.
    edge: usize,
    /// The lowest position on the stack of open nonterminals that it is known to reach.
    low: u32,
}

impl Classes {
    /// Tarjan's algorithm, on the calls (a production and a position in it) that `follows` accepts.
    pub fn new(grammar: &Grammar, follows: impl Fn(&Production, usize) -> bool) -> Self {
        let count = grammar.nonterminals().len();
        let mut classes = Self {
            class: vec![UNSEEN; count],
            members: Vec::with_capacity(count),
            ends: Vec::with_capacity(count),
        };
        let mut position = vec![UNSEEN; count];
        let (mut open, mut path) = (Vec::new(), Vec::<Visit>::new());
        for root in 0..count {
            let mut entering = (position[root] == UNSEEN).then(|| NonterminalId::new(root));
            loop {
                if let Some(node) = entering.take() {
                    position[node.index()] = open.len() as u32;
                    path.push(Visit { node, edge: 0, low: open.len() as u32 });
                    open.push(node);
                }
                let Some(visit) = path.last_mut() else { break };
                if let Some(callee) = visit.next_callee(grammar, &follows) {
                    if position[callee.index()] == UNSEEN {
                        entering = Some(callee);
                    } else if classes.class[callee.index()] == UNSEEN {
                        visit.low = visit.low.min(position[callee.index()]);
                    }
                    continue;
                }
                let (node, low) = (visit.node, visit.low);
                path.pop();
                if low == position[node.index()] {
                    classes.add(open.drain(low as usize..));
                } else if let Some(caller) = path.last_mut() {
                    caller.low = caller.low.min(low);
                }
            }
        }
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

impl Visit {
    fn next_callee(
        &mut self,
        grammar: &Grammar,
        follows: impl Fn(&Production, usize) -> bool,
    ) -> Option<NonterminalId> {
        loop {
            let production = &grammar[*grammar[self.node].productions.get(self.edge / 2)?];
            let call = self.edge % 2;
            self.edge += 1;
            if call < production.callees.len() && follows(production, call) {
                return Some(production.callees[call]);
            }
        }
    }
}
