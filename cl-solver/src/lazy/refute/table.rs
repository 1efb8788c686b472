//! A sparse matrix of which places occur in which constraints.

/// The *role* of a place in a constraint: it is a term of the first sum, of the second, or of both.
pub(super) const FIRST: usize = 0;
pub(super) const SECOND: usize = 1;
pub(super) const BOTH: usize = 2;

/// Rows of numbers with roles, stored end to end.
pub(super) struct Table {
    starts: Vec<u32>,
    entries: Vec<(u32, u8)>,
}

impl Table {
    pub fn new() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }

    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, usize)> {
        let entries = &self.entries[self.starts[row] as usize..self.starts[row + 1] as usize];
        entries.iter().map(|&(number, role)| (number as usize, role as usize))
    }

    /// Adds a row from the place that each component has in the first sum and in the second.
    pub fn push(&mut self, pairs: impl Iterator<Item = [usize; 2]>) {
        for [first, second] in pairs {
            if first == second {
                self.entries.push((first as u32, BOTH as u8));
            } else {
                self.entries.extend([(first as u32, FIRST as u8), (second as u32, SECOND as u8)]);
            }
        }
        self.starts.push(self.entries.len() as u32);
    }

    pub fn transposed(&self, columns: usize) -> Self {
        let mut starts: Vec<u32> = vec![0; columns + 1];
        self.entries.iter().for_each(|&(column, _)| starts[column as usize + 1] += 1);
        (0..columns).for_each(|column| starts[column + 1] += starts[column]);
        let (mut next, mut entries) = (starts.clone(), vec![(0, 0); self.entries.len()]);
        for row in 0..self.rows() {
            for (column, role) in self.row(row) {
                entries[next[column] as usize] = (row as u32, role as u8);
                next[column] += 1;
            }
        }
        Self { starts, entries }
    }
}
