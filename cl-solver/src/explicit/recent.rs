//! The successors that were made lately, so that their repeats never reach the store.
//!
//! Independent steps commute, so most successors repeat one that a neighbour in the queue has just
//! made. This table fits a core's cache, where the store's table costs a miss for each look.

use super::store::{Batch, hash, with_width};
use crate::tuning::explicit::{RECENT_WORDS, WIDEST_RECENT};

/// One whole marking in each slot. All of them are in the store, or in a batch on its way there.
#[derive(Debug, Default)]
pub(super) struct Recent {
    words: Vec<u64>,
    bits: u32,
}

impl Recent {
    /// Starts to remember, unless it has already. Until then it drops nothing. `stored` is any
    /// marking of the store, with which the slots are filled at first.
    pub fn start(&mut self, stored: &[u64]) {
        if self.words.is_empty() && stored.len() <= WIDEST_RECENT {
            self.bits = (RECENT_WORDS / stored.len()).ilog2();
            self.words = stored.repeat(1 << self.bits);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// Drops the repeats among the batch's markings from this one on.
    pub fn drop_repeats(&mut self, batch: &mut Batch, from: usize) {
        if self.words.is_empty() {
            return;
        }
        let (words, parents) = (&mut batch.words[..], &mut batch.parents[..]);
        let width = self.words.len() >> self.bits;
        let mut kept = from;
        with_width!(width = width => for next in from..parents.len() {
            let marking = &words[next * width..][..width];
            let slot = &mut self.words[(hash(marking) >> (64 - self.bits)) as usize * width..][..width];
            // No branch here: whether a marking is new cannot be predicted.
            let new = slot.iter().zip(marking).fold(0, |bits, (a, b)| bits | a ^ b) != 0;
            slot.copy_from_slice(marking);
            words[kept * width..][..width].copy_from_slice(slot);
            parents[kept] = parents[next];
            kept += usize::from(new);
        });
        batch.words.truncate(kept * width);
        batch.parents.truncate(kept);
    }
}
