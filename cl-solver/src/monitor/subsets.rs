//! The subset construction for one component type, made as far as events need it.

use std::sync::Arc;

use cl_core::interner::Interner;
use cl_core::system::{Behaviour, LabelId, LocalSet};
use rustc_hash::FxHashMap;

/// What an event says of one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Demand {
    /// It took a move.
    Moves,
    /// It took a move if it had one.
    MovesIfReady,
    /// It had no move.
    HasNoMove,
}

/// Numbered sets of local states, each closed under internal steps.
#[derive(Clone, Debug)]
pub(super) struct Subsets {
    behaviour: Arc<Behaviour>,
    sets: Interner<LocalSet>,
    successors: FxHashMap<(usize, LabelId, Demand), Option<usize>>,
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

    /// Where the component may be afterwards, unless no local state of the set meets the demand.
    /// What this newly stores is added to `bytes`.
    #[inline]
    pub fn after(
        &mut self,
        set: usize,
        label: LabelId,
        demand: Demand,
        bytes: &mut usize,
    ) -> Option<usize> {
        if let Some(&known) = self.successors.get(&(set, label, demand)) {
            return known;
        }
        let mut image = LocalSet::default();
        for from in self.sets[set].iter() {
            match (self.behaviour.moves_from(label, from), demand) {
                ([], Demand::MovesIfReady | Demand::HasNoMove) => image.extend([from]),
                (_, Demand::HasNoMove) => {}
                (moves, _) => image.extend(moves.iter().map(|m| m.to)),
            }
        }
        let former = self.sets.len();
        let after = (!image.is_empty()).then(|| self.close(image));
        *bytes += 64 + if after == Some(former) { 2 * self.sets[former].bytes() } else { 0 };
        self.successors.insert((set, label, demand), after);
        after
    }
}
