//! The markings found so far, each in full, in the order of their discovery.
//!
//! Markings lie in chunks that never move. The hash table holds only their numbers, so it is
//! dropped before it is rebuilt larger: memory has no spike above what the meter is told.

use std::hint::black_box;

use crate::budget::{Exhausted, Meter};
use crate::tuning::explicit::{CHUNK_WORDS, PREFETCHED};

/// The parent of a start.
pub(super) const NO_PARENT: u32 = u32::MAX;

/// Markings on their way into the store, each with the number of its parent.
#[derive(Debug, Default)]
pub(super) struct Batch {
    pub words: Vec<u64>,
    pub parents: Vec<u32>,
}

impl Batch {
    /// Adds a copy of the marking, and returns that.
    #[inline(always)]
    pub fn push(&mut self, marking: &[u64], parent: u32) -> &mut [u64] {
        let start = self.words.len();
        self.words.extend_from_slice(marking);
        self.parents.push(parent);
        &mut self.words[start..]
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.parents.clear();
    }

    pub fn bytes(&self) -> usize {
        8 * self.words.capacity() + 4 * self.parents.capacity()
    }
}

#[derive(Debug)]
pub(super) struct Store {
    width: usize,
    /// A chunk has two to this power markings.
    shift: u32,
    chunks: Vec<Batch>,
    len: usize,
    /// Linear probing. A slot is 0, or a marking's number plus 1 in the bits that the table's size
    /// needs, with more of its hash in the rest.
    slots: Vec<u32>,
}

/// Runs the body with `$width` a constant where it is small, so that loops over it vanish.
macro_rules! with_width {
    ($width:ident = $value:expr => $body:expr) => {
        match $value {
            1 => {
                let $width = 1;
                $body
            }
            2 => {
                let $width = 2;
                $body
            }
            $width => $body,
        }
    };
}
pub(super) use with_width;

#[inline(always)]
pub(super) fn hash(marking: &[u64]) -> u64 {
    let mixed = marking.iter().fold(0x243f_6a88_85a3_08d3, |hash: u64, word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    });
    mixed.wrapping_mul(0xd6e8_feb8_6659_fd93)
}

impl Store {
    pub fn new(width: usize) -> Self {
        let shift = (CHUNK_WORDS / width).max(1).ilog2();
        Self { width, shift, chunks: Vec::new(), len: 0, slots: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..]) + self.chunks.iter().map(Batch::bytes).sum::<usize>()
    }

    #[inline(always)]
    pub fn get(&self, number: usize, width: usize) -> &[u64] {
        let start = (number & ((1 << self.shift) - 1)) * width;
        &self.chunks[number >> self.shift].words[start..start + width]
    }

    pub fn parent(&self, number: usize) -> Option<usize> {
        let parent = self.chunks[number >> self.shift].parents[number & ((1 << self.shift) - 1)];
        (parent != NO_PARENT).then_some(parent as usize)
    }

    /// The number of a marking, if it is stored. The store must not be empty.
    #[inline]
    pub fn find(&self, marking: &[u64]) -> Option<usize> {
        self.probe(marking, hash(marking)).ok()
    }

    /// The markings from one without a parent to this one.
    pub fn path_to(&self, end: usize) -> Vec<usize> {
        let mut path = Vec::from_iter(std::iter::successors(Some(end), |&at| self.parent(at)));
        path.reverse();
        path
    }

    /// Takes the markings that are new, in order. `beside` is what else the meter is to hold.
    pub fn absorb(
        &mut self,
        batch: &mut Batch,
        meter: &mut Meter,
        beside: usize,
    ) -> Result<(), Exhausted> {
        let most = self.len + batch.parents.len();
        let slots = (most + most / 3 + 1).next_power_of_two().max(self.slots.len()).max(16);
        let markings = most.next_power_of_two().min(most.next_multiple_of(1 << self.shift));
        let bytes = beside + 4 * slots + markings * (8 * self.width + 4);
        // A slot cannot hold the numbers of a larger table, so that counts as being out of memory.
        meter.hold(self.len, if slots.ilog2() < u32::BITS { bytes } else { usize::MAX })?;
        if slots > self.slots.len() {
            with_width!(width = self.width => self.rebuild(slots, width, meter))?;
        }
        with_width!(width = self.width => self.insert(batch, width));
        batch.clear();
        meter.tick(4)
    }

    #[inline(always)]
    fn insert(&mut self, batch: &Batch, width: usize) {
        for (words, parents) in
            batch.words.chunks(PREFETCHED * width).zip(batch.parents.chunks(PREFETCHED))
        {
            let hashes = self.fetch(words, width);
            for ((marking, &parent), hash) in words.chunks_exact(width).zip(parents).zip(hashes) {
                let Err(vacant) = self.probe(marking, hash) else { continue };
                if self.len >> self.shift == self.chunks.len() {
                    self.add_chunk();
                }
                self.chunks[self.len >> self.shift].push(marking, parent);
                self.len += 1;
                self.slots[vacant] = self.home(hash).1 | self.len as u32;
            }
        }
    }

    /// The first chunk grows as it fills, since most searches are tiny.
    fn add_chunk(&mut self) {
        let markings =
            if self.chunks.is_empty() { 8.min(1 << self.shift) } else { 1 << self.shift };
        let words = Vec::with_capacity(markings * self.width);
        self.chunks.push(Batch { words, parents: Vec::with_capacity(markings) });
    }

    /// Hashes up to [`PREFETCHED`] markings, and brings their first slots into the cache.
    #[inline(always)]
    fn fetch(&self, words: &[u64], width: usize) -> [u64; PREFETCHED] {
        let mut hashes = [0; PREFETCHED];
        let mut read = 0;
        for (marking, hashed) in words.chunks_exact(width).zip(&mut hashes) {
            *hashed = hash(marking);
            read |= self.slots[self.home(*hashed).0];
        }
        black_box(read);
        hashes
    }

    /// The first slot to try, and the bits of the hash that a slot keeps.
    #[inline(always)]
    fn home(&self, hash: u64) -> (usize, u32) {
        let bits = self.slots.len().trailing_zeros();
        ((hash >> (64 - bits)) as usize, ((hash >> 32) as u32) << bits)
    }

    /// The number of the marking, or else the vacant slot where it belongs.
    #[inline(always)]
    fn probe(&self, marking: &[u64], hash: u64) -> Result<usize, usize> {
        let (mut at, tag) = self.home(hash);
        let last = self.slots.len() - 1;
        while self.slots[at] != 0 {
            let number = (self.slots[at] ^ tag) as usize;
            if number <= last && self.get(number - 1, marking.len()) == marking {
                return Ok(number - 1);
            }
            at = (at + 1) & last;
        }
        Err(at)
    }

    #[inline(always)]
    fn rebuild(&mut self, slots: usize, width: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        self.slots = Vec::new();
        self.slots = vec![0; slots];
        let mut number = 0;
        for words in self.chunks.iter().flat_map(|chunk| chunk.words.chunks(PREFETCHED * width)) {
            meter.tick(words.len().div_ceil(2))?;
            for hash in self.fetch(words, width).into_iter().take(words.len() / width) {
                let (mut at, tag) = self.home(hash);
                while self.slots[at] != 0 {
                    at = (at + 1) & (slots - 1);
                }
                number += 1;
                self.slots[at] = tag | number;
            }
        }
        Ok(())
    }
}
