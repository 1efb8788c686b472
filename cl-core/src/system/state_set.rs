//! Sets of states of one component type.

use std::fmt;
use std::ops::{BitAnd, BitOr};

use super::StateId;
use crate::limits;

/// A set of states of one component type.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateSet([u64; limits::STATES / 64]);

impl StateSet {
    /// Adds a state, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, state: StateId) -> bool {
        let new = !self.contains(state);
        self.0[state.index() / 64] |= 1 << (state.index() % 64);
        new
    }

    /// Whether the state is in the set.
    #[inline]
    pub fn contains(&self, state: StateId) -> bool {
        self.0[state.index() / 64] >> (state.index() % 64) & 1 == 1
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there is no state.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// These states, and all that the moves lead to from them. Each move is a source and a target.
    pub(crate) fn closure(mut self, moves: impl Iterator<Item = (StateId, StateId)>) -> Self {
        let mut successors = [Self::default(); limits::STATES];
        for (from, to) in moves {
            successors[from.index()].insert(to);
        }
        loop {
            let before = self;
            self = before.iter().fold(before, |all, state| all | successors[state.index()]);
            if self == before {
                return self;
            }
        }
    }

    /// The states, in the order of their declaration.
    pub fn iter(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        let (mut words, mut at) = (self.0, 0);
        std::iter::from_fn(move || {
            while *words.get(at)? == 0 {
                at += 1;
            }
            let bit = words[at].trailing_zeros() as usize;
            words[at] &= words[at] - 1;
            Some(StateId::new(at * 64 + bit))
        })
    }
}

impl FromIterator<StateId> for StateSet {
    fn from_iter<I: IntoIterator<Item = StateId>>(states: I) -> Self {
        let mut set = Self::default();
        for state in states {
            set.insert(state);
        }
        set
    }
}

impl BitOr for StateSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] | other.0[i]))
    }
}

impl BitAnd for StateSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }
}

impl fmt::Debug for StateSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(StateId::index)).finish()
    }
}
