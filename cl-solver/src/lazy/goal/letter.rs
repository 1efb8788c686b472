//! What the automata read at a component, and the tests that they make of it.

use cl_core::system::{ComponentTypeId, LocalId, LocalSet};
use rustc_hash::FxHashMap;

/// A component in a bad marking.
#[derive(Clone, Copy)]
pub(super) struct Letter {
    pub ty: ComponentTypeId,
    pub local: LocalId,
    /// For a local deadlock, whether it is guessed to be outside the frozen set.
    pub outside: bool,
}

/// Some letters of one type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Test {
    pub locals: LocalSet,
    /// The result outside the frozen set, if it does not depend on the local state there.
    pub outside: Option<bool>,
}

impl Test {
    pub fn of(locals: LocalSet) -> Self {
        Self { locals, outside: None }
    }

    pub fn passes(&self, letter: Letter) -> bool {
        let fixed = self.outside.filter(|_| letter.outside);
        fixed.unwrap_or_else(|| self.locals.contains(letter.local))
    }

    pub fn never_passes(&self) -> bool {
        self.locals.is_empty() && self.outside != Some(true)
    }
}

/// Some local states, in classes.
pub(super) struct Partition {
    /// The class of each, in their order.
    pub classes: Vec<u32>,
    /// The position of the first of each class.
    pub firsts: Vec<usize>,
}

impl Partition {
    pub fn whole(count: usize) -> Self {
        Self { classes: vec![0; count], firsts: (0..count.min(1)).collect() }
    }

    /// Splits the classes by the colour that each position has.
    pub fn split(&mut self, colour: impl Fn(usize) -> u32) {
        let mut parts: FxHashMap<[u32; 2], u32> = FxHashMap::default();
        self.firsts.clear();
        for (position, class) in self.classes.iter_mut().enumerate() {
            *class = *parts.entry([*class, colour(position)]).or_insert_with(|| {
                self.firsts.push(position);
                self.firsts.len() as u32 - 1
            });
        }
    }
}
