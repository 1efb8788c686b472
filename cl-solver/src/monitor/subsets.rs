//! The subset construction for one component type, made as far as events need it.

use std::sync::Arc;

use cl_core::interner::Interner;
use cl_core::lower::{Table, TableKey};
use cl_core::system::{Behaviour, LabelId, LocalSet};
use rustc_hash::FxHashMap;

/// Numbered sets of local states, each closed under internal steps.
#[derive(Clone, Debug)]
pub(super) struct Subsets {
    behaviour: Arc<Behaviour>,
    sets: Interner<LocalSet>,
    successors: FxHashMap<(TableKey, usize), Option<usize>>,
}

impl Subsets {
    pub fn new(behaviour: &Arc<Behaviour>) -> Self {
        let (sets, successors) = Default::default();
        Self { behaviour: Arc::clone(behaviour), sets, successors }
    }

    pub fn locals(&self, set: usize) -> &LocalSet {
        &self.sets[set]
    }

    /// The set of these local states and of all that internal steps lead to.
    pub fn close(&mut self, mut locals: LocalSet) -> usize {
        let mut pending = Vec::from_iter(locals.iter());
        while let Some(from) = pending.pop() {
            let moves = self.behaviour.moves_from(LabelId::INTERNAL, from);
            pending.extend(moves.iter().map(|m| m.to).filter(|&to| locals.insert(to)));
        }
        self.sets.intern(locals)
    }

    /// The set that a component is in after it moves by the table from `set`, or `None` if no local
    /// state of `set` can. The memory that this newly caches is added to `bytes`.
    #[inline]
    pub fn after(&mut self, set: usize, table: &Table, bytes: &mut usize) -> Option<usize> {
        match self.successors.get(&(table.key(), set)) {
            Some(&known) => known,
            None => self.compute_after(set, table, bytes),
        }
    }

    #[cold]
    fn compute_after(&mut self, set: usize, table: &Table, bytes: &mut usize) -> Option<usize> {
        let mut image = LocalSet::default();
        for from in self.sets[set].iter() {
            let moved = table.moves_from(from).iter().map(|m| m.to);
            image.extend(moved.chain(table.stays(from).then_some(from)));
        }
        let new_number = self.sets.len();
        let after = (!image.is_empty()).then(|| self.close(image));
        *bytes +=
            64 + if after == Some(new_number) { 2 * self.sets[new_number].bytes() } else { 0 };
        self.successors.insert((table.key(), set), after);
        after
    }
}
