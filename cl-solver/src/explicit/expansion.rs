//! The successors of stored markings, a batch at a time.
//!
//! One marking can have more successors than fit in memory, so this can stop after any of them.

use cl_core::instance::Instance;

use super::layout::Layout;
use super::recent::Recent;
use super::rules::{Party, Rest, Rules};
use super::store::{Batch, Store, with_width};

/// A batch is full when it has cost this many word operations, of which ten make a unit of work.
pub(super) const BATCH_COST: usize = 1 << 13;
/// The cost of storing a marking, apart from its words.
pub(super) const MARKING_COST: usize = 12;

/// A store with this many markings no longer fits a core's cache.
const LARGE: usize = 1 << 16;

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
    recent: Recent,
    /// The successors that are yet to be stored.
    pub batch: Batch,
    /// Word operations since the caller last took them.
    pub cost: usize,
}

impl Expansion {
    pub fn new(rules: &Rules) -> Self {
        let enabled = vec![0; rules.rules.len()];
        let (recent, batch) = Default::default();
        Self { at: 0, enabled, count: 0, fired: 0, digits: Vec::new(), recent, batch, cost: 0 }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.enabled[..]) + self.recent.bytes() + self.batch.bytes()
    }

    /// Adds a batch of successors of the markings before `end`. If it meets a deadlock, it stops
    /// there and returns that.
    pub fn fill(
        &mut self,
        net: &Compiled,
        store: &Store,
        end: usize,
        wanted: Wanted,
    ) -> Option<usize> {
        let (full, earlier) = (self.cost + BATCH_COST, self.batch.parents.len());
        with_width!(width = net.layout.width => {
            while self.at < end && self.cost < full {
                let marking = store.get(self.at, width);
                if self.fired == self.count {
                    let (count, looked) = net.rules.enabled(&net.layout, marking, &mut self.enabled);
                    self.cost += looked + width;
                    if count == 0 && wanted.deadlock && !self.has_finished(net, marking) {
                        return Some(self.at);
                    }
                    (self.count, self.fired) = (if wanted.successors { count } else { 0 }, 0);
                }
                self.fire(&net.rules, marking, full);
                self.at += usize::from(self.fired == self.count);
            }
        });
        if store.len() >= LARGE {
            self.recent.start(store.get(0, net.layout.width));
        }
        self.recent.sift(&mut self.batch, earlier);
        None
    }

    fn has_finished(&mut self, net: &Compiled, marking: &[u64]) -> bool {
        self.cost += 2 * net.instance.size();
        let mut fields = net.layout.fields.iter().enumerate();
        fields.all(|(c, field)| net.instance.type_of(c).finals.contains(field.get(marking)))
    }

    #[inline(always)]
    fn fire(&mut self, rules: &Rules, marking: &[u64], full: usize) {
        let (mut fired, mut cost) = (self.fired, self.cost);
        while fired < self.count && cost < full {
            let rule = &rules.rules[self.enabled[fired] as usize];
            let successor = self.batch.push(marking, self.at as u32);
            successor[rule.first.word] ^= rule.first.flip;
            cost += MARKING_COST + 2 * marking.len();
            match &rule.rest {
                Rest::Nothing => {}
                Rest::Terms(terms) => {
                    rules.terms(terms).iter().for_each(|term| successor[term.word] ^= term.flip);
                }
                Rest::Parties(parties) => {
                    cost += 4 * parties.len();
                    if choose(rules, rules.parties(parties), &mut self.digits, successor) {
                        continue;
                    }
                }
            }
            fired += 1;
        }
        (self.fired, self.cost) = (fired, cost);
    }
}

/// Makes the next combination of the participants' moves, and says whether there are more.
fn choose(rules: &Rules, parties: &[Party], digits: &mut Vec<usize>, marking: &mut [u64]) -> bool {
    digits.resize(parties.len(), 0);
    let mut carry = true;
    for (party, digit) in parties.iter().zip(digits) {
        let moves = rules.moves(party, marking);
        party.field.set(marking, moves[*digit].to);
        if carry {
            carry = *digit + 1 == moves.len();
            *digit = if carry { 0 } else { *digit + 1 };
        }
    }
    !carry
}
