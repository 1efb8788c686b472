//! A set of rows of a table, which grows with it.

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Bits {
    words: Vec<u64>,
    rows: usize,
}

impl Bits {
    /// Decides the rows that are new since the last call, and says how many those were.
    pub fn extend_to(&mut self, rows: usize, mut is_in: impl FnMut(usize) -> bool) -> usize {
        self.words.resize(rows.div_ceil(64), 0);
        let old = std::mem::replace(&mut self.rows, rows);
        (old..rows).for_each(|row| self.words[row / 64] |= u64::from(is_in(row)) << (row % 64));
        rows - old
    }

    pub fn of(rows: usize, is_in: impl FnMut(usize) -> bool) -> Self {
        let mut bits = Self::default();
        bits.extend_to(rows, is_in);
        bits
    }

    pub fn contains(&self, row: usize) -> bool {
        self.words[row / 64] >> (row % 64) & 1 == 1
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        !self.meets(self)
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).any(|(a, b)| a & b != 0)
    }

    pub fn and(&self, other: &Self) -> Self {
        Self {
            words: self.words.iter().zip(&other.words).map(|(a, b)| a & b).collect(),
            rows: self.rows,
        }
    }
}
