//! The summaries of one node: an antichain that grows by size.

use cl_core::system::StateId;

use super::goal::Keys;

/// What each takes, with the spare room of its vectors and the allocator's share.
const BUCKET_BYTES: usize = 384;
const BATCH_BYTES: usize = 256;
const GROUP_BYTES: usize = 96;

/// How a summary came about.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// A leaf that places nothing.
    Vacant,
    /// A component, with its start and its bad state.
    Placed([StateId; 2]),
    /// An edge, and a summary of each of its sides.
    Joined(u32, [u32; 2]),
}

/// The summaries of one key and one size.
pub(super) struct Group {
    pub key: u32,
    pub members: Vec<u32>,
}

/// The summaries that were found together, and so have one size.
pub(super) struct Batch {
    pub size: u64,
    pub groups: Vec<Group>,
}

#[derive(Default)]
pub(super) struct Summaries {
    words: usize,
    rows: Vec<u64>,
    pub origins: Vec<Origin>,
    pub batches: Vec<Batch>,
    buckets: Vec<Bucket>,
    /// The first summary that is in no batch yet.
    open: u32,
}

/// The summaries of one key that no other covers.
struct Bucket {
    key: u32,
    members: Vec<u32>,
    /// A copy of the members' rows, for scanning.
    rows: Vec<u64>,
    /// The buckets whose key covers this one's, and those whose key it covers. It is in both.
    related: [Vec<u32>; 2],
}

#[inline]
pub(super) fn is_subset(small: &[u64], large: &[u64]) -> bool {
    small.iter().zip(large).all(|(a, b)| a & !b == 0)
}

impl Summaries {
    pub fn new(words: usize) -> Self {
        Self { words, ..Self::default() }
    }

    #[inline]
    pub fn row(&self, summary: u32) -> &[u64] {
        &self.rows[summary as usize * self.words..][..self.words]
    }

    /// The bucket for a key, and the work of finding it. A new one adds to `bytes`.
    pub fn bucket(&mut self, key: u32, keys: &Keys<'_>, bytes: &mut usize) -> (usize, usize) {
        let new = self.buckets.len();
        if let Some(known) = self.buckets.iter().position(|bucket| bucket.key == key) {
            return (known, 1 + known / 8);
        }
        let mut related: [Vec<u32>; 2] = [vec![new as u32], vec![new as u32]];
        for (index, other) in self.buckets.iter_mut().enumerate() {
            for (way, covers) in
                [keys.covers(other.key, key), keys.covers(key, other.key)].into_iter().enumerate()
            {
                if covers {
                    related[way].push(index as u32);
                    other.related[1 - way].push(new as u32);
                }
            }
        }
        *bytes += BUCKET_BYTES + 16 * (related[0].len() + related[1].len());
        self.buckets.push(Bucket { key, members: Vec::new(), rows: Vec::new(), related });
        (new, 10 + 2 * new)
    }

    /// Whether a summary here is refuted in no more contexts, and bad in no fewer. Counts its work.
    #[inline]
    pub fn covers(&self, bucket: usize, row: &[u64], work: &mut usize) -> bool {
        self.buckets[bucket].related[0].iter().any(|&other| {
            let other = &self.buckets[other as usize];
            *work += 1 + other.members.len() / 8;
            match self.words {
                0 => !other.members.is_empty(),
                words => other.rows.chunks_exact(words).rev().any(|kept| is_subset(kept, row)),
            }
        })
    }

    /// Adds a summary that nothing here [`covers`](Self::covers).
    ///
    /// One that it covers stays in its batch, if it has one: it is smaller, and the smallest
    /// candidate may need it.
    pub fn insert(&mut self, bucket: usize, row: &[u64], origin: Origin, work: &mut usize) {
        let words = self.words;
        for index in 0..self.buckets[bucket].related[1].len() {
            let other = self.buckets[bucket].related[1][index] as usize;
            let other = &mut self.buckets[other];
            *work += 1 + other.members.len() / 8;
            for at in (0..other.members.len()).rev() {
                if is_subset(row, &other.rows[at * words..][..words]) {
                    let last = (other.members.len() - 1) * words;
                    other.members.swap_remove(at);
                    other.rows.copy_within(last.., at * words);
                    other.rows.truncate(last);
                }
            }
        }
        self.buckets[bucket].members.push(self.origins.len() as u32);
        self.buckets[bucket].rows.extend(row);
        self.rows.extend(row);
        self.origins.push(origin);
    }

    /// Makes a batch of what was added since the last one, and says whether there was any.
    pub fn close(&mut self, size: u64, bytes: &mut usize) -> bool {
        let first = std::mem::replace(&mut self.open, self.origins.len() as u32);
        if first == self.open {
            return false;
        }
        let groups = self.buckets.iter().filter_map(|bucket| {
            let members: Vec<u32> =
                bucket.members.iter().copied().filter(|&m| m >= first).collect();
            (!members.is_empty()).then_some(Group { key: bucket.key, members })
        });
        let groups: Vec<Group> = groups.collect();
        *bytes += BATCH_BYTES + GROUP_BYTES * groups.len();
        self.batches.push(Batch { size, groups });
        true
    }
}
