//! The summaries of one node: an antichain that grows by size.
//!
//! One summary *covers* another if it is bad in no fewer contexts and refuted in no more. If the
//! other leads to a candidate, so does this one, and so the other can be dropped.
//!
//! Each summary is filed twice: in the [`Bucket`] of its key, where later ones are compared with
//! it, and in the [`Batch`] of its size, from which it is joined.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bits::is_subset;
use super::goal::Keys;
use super::model::StartAndBad;

/// The memory of each, with the spare room of its vectors and the allocator's share.
const BUCKET_BYTES: usize = 384;
const SUMMARY_BYTES: usize = 96;
const BATCH_BYTES: usize = 256;
const GROUP_BYTES: usize = 96;

/// Most lists here are short, so they are kept inline.
type Numbers = SmallVec<[u32; 4]>;

/// How a summary came about.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// A leaf that places nothing.
    Vacant,
    /// A leaf that places a component.
    Placed(StartAndBad),
    /// An edge, and a summary of each of its sides.
    Joined(u32, [u32; 2]),
}

/// The summaries of one key and one size.
pub(super) struct Group {
    pub key: u32,
    pub members: Numbers,
}

/// The summaries that were found together, and so have one size.
pub(super) struct Batch {
    pub size: u64,
    pub groups: Vec<Group>,
}

#[derive(Default)]
pub(super) struct Summaries {
    /// The length of a row.
    words: usize,
    rows: Vec<u64>,
    pub origins: Vec<Origin>,
    pub batches: Vec<Batch>,
    buckets: Vec<Bucket>,
    by_key: FxHashMap<u32, u32>,
    /// The buckets that have ever had a member, in that order.
    filled: Numbers,
    /// The first summary that is in no batch yet.
    open: u32,
}

/// The summaries of one key that no other covers.
struct Bucket {
    key: u32,
    members: Numbers,
    /// A copy of the members' rows, for scanning.
    rows: SmallVec<[u64; 2]>,
    is_filled: bool,
    /// The other filled buckets whose key covers this one's, at [`COVERING`], and those whose key
    /// it covers, at [`COVERED`].
    related: [Related; 2],
}

/// Buckets whose keys are comparable with one key. They are found on demand, since most keys are
/// covered at once and never get a member.
#[derive(Default)]
struct Related {
    buckets: Numbers,
    /// How many of the filled buckets have been compared.
    compared: usize,
}

const COVERING: usize = 0;
const COVERED: usize = 1;

/// What an operation has cost.
#[derive(Default)]
pub(super) struct Cost {
    pub work: usize,
    pub bytes: usize,
}

impl Summaries {
    pub fn new(words: usize) -> Self {
        Self { words, ..Self::default() }
    }

    #[inline]
    pub fn row(&self, summary: u32) -> &[u64] {
        &self.rows[summary as usize * self.words..][..self.words]
    }

    /// The summary at this position of a batch's group.
    #[inline]
    pub fn member(&self, batch: usize, group: usize, at: usize) -> Option<u32> {
        self.batches[batch].groups[group].members.get(at).copied()
    }

    #[inline]
    pub fn bucket(&mut self, key: u32, cost: &mut Cost) -> usize {
        cost.work += 1;
        *self.by_key.entry(key).or_insert_with(|| {
            let (members, rows, related) = Default::default();
            self.buckets.push(Bucket { key, members, rows, is_filled: false, related });
            cost.work += 10;
            cost.bytes += BUCKET_BYTES;
            self.buckets.len() as u32 - 1
        }) as usize
    }

    /// The bucket at this position among those that cover `bucket`, or that it covers.
    #[inline]
    fn related(
        &mut self,
        bucket: usize,
        direction: usize,
        at: usize,
        keys: &Keys,
        cost: &mut Cost,
    ) -> Option<usize> {
        loop {
            let Bucket { key, related, .. } = &self.buckets[bucket];
            if let Some(&known) = related[direction].buckets.get(at) {
                return Some(known as usize);
            }
            let next = *self.filled.get(related[direction].compared)?;
            let pair = [self.buckets[next as usize].key, *key];
            let covers =
                next as usize != bucket && keys.covers(pair[direction], pair[1 - direction]);
            let related = &mut self.buckets[bucket].related[direction];
            related.compared += 1;
            if covers {
                related.buckets.push(next);
            }
            cost.work += 1;
            cost.bytes += 8 * usize::from(covers);
        }
    }

    /// Whether a summary here is refuted in no more contexts, and bad in no fewer.
    #[inline]
    pub fn covers(&mut self, bucket: usize, row: &[u64], keys: &Keys, cost: &mut Cost) -> bool {
        let (mut next, mut at) = (Some(bucket), 0);
        while let Some(other) = next {
            let other = &self.buckets[other];
            cost.work += 1 + other.members.len() / 8;
            let covers = match self.words {
                0 => !other.members.is_empty(),
                words => other.rows.chunks_exact(words).rev().any(|kept| is_subset(kept, row)),
            };
            if covers {
                return true;
            }
            next = self.related(bucket, COVERING, at, keys, cost);
            at += 1;
        }
        false
    }

    /// Adds a summary that nothing here [`covers`](Self::covers).
    ///
    /// One that it covers stays in its batch, if it has one: it is smaller, and the smallest
    /// candidate may need it.
    pub fn insert(
        &mut self,
        bucket: usize,
        row: &[u64],
        origin: Origin,
        keys: &Keys,
        cost: &mut Cost,
    ) {
        let (words, mut next, mut index) = (self.words, Some(bucket), 0);
        while let Some(other) = next {
            next = self.related(bucket, COVERED, index, keys, cost);
            let other = &mut self.buckets[other];
            index += 1;
            cost.work += 1 + other.members.len() / 8;
            for at in (0..other.members.len()).rev() {
                if is_subset(row, &other.rows[at * words..][..words]) {
                    let last = (other.members.len() - 1) * words;
                    other.members.swap_remove(at);
                    other.rows.copy_within(last.., at * words);
                    other.rows.truncate(last);
                }
            }
        }
        if !std::mem::replace(&mut self.buckets[bucket].is_filled, true) {
            self.filled.push(bucket as u32);
        }
        cost.work += 10;
        cost.bytes += SUMMARY_BYTES + 32 * words;
        self.buckets[bucket].members.push(self.origins.len() as u32);
        self.buckets[bucket].rows.extend_from_slice(row);
        self.rows.extend(row);
        self.origins.push(origin);
    }

    /// Makes a batch of what was added since the last one, and says whether there was any.
    pub fn close(&mut self, size: u64, cost: &mut Cost) -> bool {
        let first = std::mem::replace(&mut self.open, self.origins.len() as u32);
        if first == self.open {
            return false;
        }
        let groups = self.filled.iter().filter_map(|&bucket| {
            let bucket = &self.buckets[bucket as usize];
            let members: Numbers = bucket.members.iter().copied().filter(|&m| m >= first).collect();
            (!members.is_empty()).then_some(Group { key: bucket.key, members })
        });
        let groups: Vec<Group> = groups.collect();
        cost.work += self.filled.len() / 2;
        cost.bytes += BATCH_BYTES + GROUP_BYTES * groups.len();
        self.batches.push(Batch { size, groups });
        true
    }
}
