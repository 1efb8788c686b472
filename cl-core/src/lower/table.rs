//! What one participant of a transition can do.

use std::sync::Arc;

use crate::system::{Behaviour, LabelId, LocalId, LocalMove, LocalSet};

/// A relation between the local states before and after a step.
///
/// It has *moves*, which a trace shows, and *stays*, where a component is passed over and keeps its
/// local state. No local state has both. The table of a single participant has no stays.
///
/// It is a view of its type's behaviour, so it costs nothing to make or to clone.
#[derive(Clone, Debug)]
pub struct Table {
    behaviour: Arc<Behaviour>,
    key: TableKey,
}

/// Two tables of one type with the same key are the same relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableKey {
    /// The label of its moves.
    moves: LabelId,
    /// The local states without a move on this label stay.
    stays_without: Option<LabelId>,
}

impl Table {
    fn new(behaviour: &Arc<Behaviour>, moves: LabelId, stays_without: Option<LabelId>) -> Self {
        Self { behaviour: Arc::clone(behaviour), key: TableKey { moves, stays_without } }
    }

    /// The moves of a label.
    pub(super) fn moving(behaviour: &Arc<Behaviour>, label: LabelId) -> Self {
        Self::new(behaviour, label, None)
    }

    /// The moves of a label, and a stay wherever there is none.
    pub(super) fn moving_if_able(behaviour: &Arc<Behaviour>, label: LabelId) -> Self {
        Self::new(behaviour, label, Some(label))
    }

    /// Only a stay wherever the label has no move.
    pub(super) fn unable(behaviour: &Arc<Behaviour>, label: LabelId) -> Self {
        Self::new(behaviour, LabelId::ABSENT, Some(label))
    }

    /// What to remember results about the table by, together with its type.
    pub fn key(&self) -> TableKey {
        self.key
    }

    /// The label of its moves. It is [`LabelId::ABSENT`] if the table only has stays.
    #[inline]
    pub fn label(&self) -> LabelId {
        self.key.moves
    }

    /// Its moves, by the local state that they leave.
    #[inline]
    pub fn moves(&self) -> &[LocalMove] {
        self.behaviour.moves(self.key.moves)
    }

    /// Its moves from one local state.
    #[inline]
    pub fn moves_from(&self, from: LocalId) -> &[LocalMove] {
        self.behaviour.moves_from(self.key.moves, from)
    }

    /// Whether a component in this local state is passed over.
    #[inline]
    pub fn stays(&self, local: LocalId) -> bool {
        self.key.stays_without.is_some_and(|l| self.behaviour.moves_from(l, local).is_empty())
    }

    /// Whether a component in this local state can take part.
    #[inline]
    pub fn allows(&self, local: LocalId) -> bool {
        self.is_total() || !self.moves_from(local).is_empty() || self.stays(local)
    }

    /// Whether it is made to allow every local state, so that it never blocks a step.
    #[inline]
    pub fn is_total(&self) -> bool {
        self.key.stays_without == Some(self.key.moves)
    }

    /// The local states that [stay](Self::stays).
    pub fn staying(&self) -> LocalSet {
        match self.key.stays_without {
            Some(label) => &self.behaviour.all() - &self.behaviour.enabling(label),
            None => LocalSet::default(),
        }
    }

    /// The local states that it [allows](Self::allows).
    pub fn enabling(&self) -> LocalSet {
        &self.behaviour.enabling(self.key.moves) | &self.staying()
    }

    /// The local states with a move to another one.
    pub fn changing(&self) -> LocalSet {
        self.moves().iter().filter(|m| m.from != m.to).map(|m| m.from).collect()
    }

    /// The whole relation: its moves, and then each stay as a move that changes nothing.
    pub fn entries(&self) -> impl Iterator<Item = LocalMove> {
        let stays: Vec<LocalId> = self.staying().iter().collect();
        let stays = stays.into_iter().map(|local| LocalMove { from: local, to: local });
        self.moves().iter().copied().chain(stays)
    }

    /// The local states from which a move or a stay leads into the set.
    pub fn before(&self, after: &LocalSet) -> LocalSet {
        let mut before = &self.staying() & after;
        before.extend(self.moves().iter().filter(|m| after.contains(m.to)).map(|m| m.from));
        before
    }

    pub(super) fn is_optional(&self, m: LocalMove) -> bool {
        self.behaviour.is_optional(self.key.moves, m)
    }

    pub(super) fn fair_moves(&self, m: LocalMove) -> impl Iterator<Item = usize> {
        let (all, taken) = (self.behaviour.fair_moves(), (self.key.moves, m));
        (0..all.len()).filter(move |&at| all[at].moves.binary_search(&taken).is_ok())
    }

    /// About how many entries [`enabling`](Self::enabling) or [`before`](Self::before) looks at.
    pub fn cost(&self) -> usize {
        let stays = self.key.stays_without.map_or(0, |label| self.behaviour.moves(label).len());
        self.moves().len() + stays + self.behaviour.locals() / 64
    }
}
