//! Multi-terminal binary decision diagrams: functions from letters to numbers.
//!
//! A letter has a bit on each track, and a track is a variable. The operations on diagrams recurse
//! once for each track, and [`solve`](super::solve) provides the stack for that.

use rustc_hash::FxHashMap;

/// The position of a variable in the order in which diagrams test them.
pub(super) type Track = u32;

/// A leaf with a number, or a branch of some list of branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(u32);

/// A test of one track. It comes after its children in their list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    pub track: Track,
    pub low: Node,
    pub high: Node,
}

/// What a [`Node`] is.
pub(super) enum Kind {
    Leaf(u32),
    Branch(usize),
}

impl Node {
    const LEAF: u32 = 1 << 31;

    pub const fn leaf(value: u32) -> Self {
        Self(value | Self::LEAF)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        if self.0 < Self::LEAF {
            Kind::Branch(self.0 as usize)
        } else {
            Kind::Leaf(self.0 - Self::LEAF)
        }
    }

    /// Its test. A leaf is a test that comes after all others and changes nothing.
    #[inline]
    pub fn test(self, branches: &[Branch]) -> Branch {
        match self.kind() {
            Kind::Leaf(_) => Branch { track: Track::MAX, low: self, high: self },
            Kind::Branch(index) => branches[index],
        }
    }

    /// What is left of it for each value of a track that does not come after its own.
    #[inline]
    pub fn cofactors(self, branches: &[Branch], track: Track) -> (Self, Self) {
        let test = self.test(branches);
        if test.track == track { (test.low, test.high) } else { (self, self) }
    }

    /// Its value for the letter of zeros.
    pub fn at_zero(mut self, branches: &[Branch]) -> u32 {
        loop {
            match self.kind() {
                Kind::Leaf(value) => return value,
                Kind::Branch(index) => self = branches[index].low,
            }
        }
    }
}

/// Appends a branch without looking for an equal one, which minimisation will find.
#[inline]
pub(super) fn append(branches: &mut Vec<Branch>, branch: Branch) -> Node {
    if branch.low == branch.high {
        return branch.low;
    }
    assert!(branches.len() < Node::LEAF as usize, "a diagram has fewer than 2³¹ branches");
    branches.push(branch);
    Node(branches.len() as u32 - 1)
}

/// Diagrams in which equal functions are one node.
#[derive(Default)]
pub(super) struct Reduced {
    pub branches: Vec<Branch>,
    unique: FxHashMap<Branch, Node>,
}

impl Reduced {
    /// The memory of one branch.
    pub const BYTES: usize = 2 * size_of::<Branch>() + size_of::<Node>();

    pub fn with_capacity(branches: usize) -> Self {
        let unique = FxHashMap::with_capacity_and_hasher(branches, Default::default());
        Self { branches: Vec::with_capacity(branches), unique }
    }

    #[inline]
    pub fn node(&mut self, branch: Branch) -> Node {
        if branch.low == branch.high {
            return branch.low;
        }
        *self.unique.entry(branch).or_insert_with(|| append(&mut self.branches, branch))
    }

    pub fn clear(&mut self) {
        self.branches.clear();
        self.unique.clear();
    }
}
