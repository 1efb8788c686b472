//! The successors of stored markings, a batch at a time.
//!
//! One marking can have more successors than fit in memory, so this can stop after any of them.

use cl_core::instance::Instance;

use super::layout::Layout;
use super::rules::{Party, Rest, Rules};
use super::store::{Batch, Store, with_width};

/// A batch is full when it has cost this many word operations, of which ten make a unit of work.
pub(super) const BATCH_COST: usize = 1 << 13;
/// The cost of storing a marking, apart from its words.
pub(super) const MARKING_COST: usize = 12;

/// An instance, ready to be searched.
#[derive(Debug)]
pub(super) struct Compiled {
    pub instance: Instance,
    pub layout: Layout,
    pub rules: Rules,
}

/// What to look for in the markings that are expanded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    pub deadlock: bool,
    pub successors: bool,
}

#[derive(Debug)]
pub(super) struct Expansion {
    /// The number of the marking that is next, or under way.
    pub at: usize,
    /// The rules that it enables are the first `count`, of which `fired` are done.
    enabled: Vec<u32>,
    count: usize,
    fired: usize,
    /// In a rule that was not multiplied out, the move that each participant takes next.
    digits: Vec<usize>,
    /// Word operations since the caller last took them.
    pub cost: usize,
}

impl Expansion {
    pub fn new(rules: &Rules) -> Self {
        let enabled = vec![0; rules.rules.len()];
        Self { at: 0, enabled, count: 0, fired: 0, digits: Vec::new(), cost: 0 }
    }

    /// Adds successors of the markings before `end` until the batch is full. If it meets a
    /// deadlock, it stops there and returns `true`.
    pub fn fill(
        &mut self,
        net: &Compiled,
        store: &Store,
        end: usize,
        wanted: Wanted,
        batch: &mut Batch,
    ) -> bool {
        let full = self.cost + BATCH_COST;
        with_width!(width = net.layout.width => {
            while self.at < end && self.cost < full {
                let marking = store.get(self.at, width);
                if self.fired == self.count {
                    let (count, looked) = net.rules.enabled(&net.layout, marking, &mut self.enabled);
                    self.cost += looked + width;
                    if count == 0 && wanted.deadlock && !self.has_finished(net, marking) {
                        return true;
                    }
                    (self.count, self.fired) = (if wanted.successors { count } else { 0 }, 0);
                }
                self.fire(&net.rules, marking, full, batch);
                self.at += usize::from(self.fired == self.count);
            }
        });
        false
    }

    fn has_finished(&mut self, net: &Compiled, marking: &[u64]) -> bool {
        self.cost += 2 * net.instance.size();
        let mut fields = net.layout.fields.iter().enumerate();
        fields.all(|(c, field)| net.instance.type_of(c).finals.contains(field.get(marking)))
    }

    #[inline(always)]
    fn fire(&mut self, rules: &Rules, marking: &[u64], full: usize, batch: &mut Batch) {
        while self.fired < self.count && self.cost < full {
            let rule = &rules.rules[self.enabled[self.fired] as usize];
            let successor = batch.push(marking, self.at as u32);
            successor[rule.first.word] ^= rule.first.flip;
            self.cost += MARKING_COST + 2 * marking.len();
            match &rule.rest {
                Rest::Nothing => {}
                Rest::Terms(terms) => {
                    rules.terms(terms).iter().for_each(|term| successor[term.word] ^= term.flip);
                }
                Rest::Parties(parties) => {
                    if self.choose(rules, rules.parties(parties), successor) {
                        continue;
                    }
                }
            }
            self.fired += 1;
        }
    }

    /// Makes the next combination of the participants' moves, and says whether there are more.
    fn choose(&mut self, rules: &Rules, parties: &[Party], marking: &mut [u64]) -> bool {
        self.cost += 4 * parties.len();
        self.digits.resize(parties.len(), 0);
        let mut carry = true;
        for (party, digit) in parties.iter().zip(&mut self.digits) {
            let moves = rules.moves(party, marking);
            party.field.set(marking, moves[*digit].to);
            if carry {
                carry = *digit + 1 == moves.len();
                *digit = if carry { 0 } else { *digit + 1 };
            }
        }
        !carry
    }
}
