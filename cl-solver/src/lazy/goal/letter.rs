//! What the automata read at a component, and the tests that they make of it.

use cl_core::system::{ComponentTypeId, LocalId, LocalSet};
use smallvec::{SmallVec, smallvec};

/// A component in a bad marking.
#[derive(Clone, Copy)]
pub(crate) struct Letter {
    pub ty: ComponentTypeId,
    pub local: LocalId,
    /// What is guessed about it, such as that it is outside a frozen set. Each type numbers its tags
    /// from 0.
    pub tag: usize,
}

/// Some letters of one type: the local states that pass with each tag. The last entry also stands
/// for all later tags, so a test that ignores tags has just one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Test(SmallVec<[LocalSet; 1]>);

impl Test {
    /// These local states, with any tag.
    pub fn of(locals: LocalSet) -> Self {
        Self(smallvec![locals])
    }

    pub fn by_tag(locals: impl IntoIterator<Item = LocalSet>) -> Self {
        let mut sets: SmallVec<[LocalSet; 1]> = locals.into_iter().collect();
        while matches!(&sets[..], [.., one, other] if one == other) {
            sets.pop();
        }
        if sets.is_empty() { Self::of(LocalSet::default()) } else { Self(sets) }
    }

    /// The local states that pass with this tag.
    pub fn locals(&self, tag: usize) -> &LocalSet {
        &self.0[tag.min(self.0.len() - 1)]
    }

    pub(super) fn passes(&self, letter: Letter) -> bool {
        self.locals(letter.tag).contains(letter.local)
    }

    pub fn never_passes(&self) -> bool {
        self.0.iter().all(LocalSet::is_empty)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        (0..self.0.len().max(other.0.len()))
            .all(|tag| self.locals(tag).is_subset(other.locals(tag)))
    }

    /// Combines two tests, tag by tag.
    pub fn zip(&self, other: &Self, combine: impl Fn(&LocalSet, &LocalSet) -> LocalSet) -> Self {
        let tags = 0..self.0.len().max(other.0.len());
        Self::by_tag(tags.map(|tag| combine(self.locals(tag), other.locals(tag))))
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(LocalSet::bytes).sum()
    }
}
