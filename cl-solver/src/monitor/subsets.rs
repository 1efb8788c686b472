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

    /// Where the component may be afterwards, unless the table allows no local state of the set.
    /// What this newly stores is added to `bytes`.
    #[inline]
    pub fn after(&mut self, set: usize, table: &Table, bytes: &mut usize) -> Option<usize> {
        match self.successors.get(&(table.key(), set)) {
            Some(&known) => known,
            None => self.first_after(set, table, bytes),
        }
    }

    #[cold]
    fn first_after(&mut self, set: usize, table: &Table, bytes: &mut usize) -> Option<usize> {
        let mut image = LocalSet::default();
        for from in self.sets[set].iter() {
            let moved = table.moves_from(from).iter().map(|m| m.to);
            image.extend(moved.chain(table.stays(from).then_some(from)));
        }
        let former = self.sets.len();
        let after = (!image.is_empty()).then(|| self.close(image));
        *bytes += 64 + if after == Some(former) { 2 * self.sets[former].bytes() } else { 0 };
        self.successors.insert((table.key(), set), after);
        after
    }
}
