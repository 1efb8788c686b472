//! A partition of the numbers below some bound, whose classes can be merged.

pub(crate) struct UnionFind {
    /// A parent is never greater than its child.
    parents: Vec<usize>,
}

impl UnionFind {
    /// Each number starts in a class of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// The least number in the class of this one.
    pub fn find(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }

    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b);
    }
}
