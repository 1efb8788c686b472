//! What the rules know of a spec: local states, moves between them, and who moves together.
//!
//! For a check with numbers a "local state" is a class, which leaves the numbers out. A move
//! between classes may then be possible for some values only.

use cl_core::lower::Origin;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet};
use smallvec::SmallVec;

use super::certificate::{Change, Side};

/// A position in the moves of a [`Type`].
pub(super) type MoveId = u32;

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub types: Vec<Type>,
    pub transitions: Vec<Transition>,
}

#[derive(Debug, Default)]
pub(super) struct Type {
    /// Every local state that a component can ever be in.
    pub locals: LocalSet,
    pub moves: Vec<Move>,
    /// For each `fair` move, the local states in which a due step may take it.
    pub fair: Vec<LocalSet>,
}

#[derive(Debug)]
pub(super) struct Move {
    pub from: LocalId,
    pub to: LocalId,
    pub is_optional: bool,
    /// The `fair` moves that a component takes by taking this one.
    pub fair: SmallVec<[usize; 2]>,
    /// The numbers that it may change.
    pub changes: Vec<Change>,
}

#[derive(Debug)]
pub(super) struct Transition {
    pub origin: Origin,
    /// The owner comes first.
    pub singles: Vec<Single>,
    /// At most one for a type.
    pub crowds: Vec<Crowd>,
    /// What decides whether a due step of the origin is enabled, starting with the owner.
    pub tests: Vec<Test>,
}

#[derive(Debug)]
pub(super) struct Single {
    pub ty: ComponentTypeId,
    /// The position of the written part.
    pub part: usize,
    /// Whether `may` and `fair` count, which they do not for the one that an `any ready` picks.
    pub has_fairness: bool,
    pub moves: Vec<MoveId>,
}

/// Each component of the type that is no single takes one of the moves, or else is passed over.
#[derive(Debug)]
pub(super) struct Crowd {
    pub ty: ComponentTypeId,
    pub moves: Vec<MoveId>,
    /// The local states in which a component may be passed over.
    pub passed: LocalSet,
}

/// What a due step asks of a participant that can block it.
#[derive(Debug)]
pub(super) struct Test {
    pub ty: ComponentTypeId,
    /// Whether the step needs one component that passes. A crowd may be empty.
    pub is_single: bool,
    /// The local states that pass for some values of the numbers.
    pub possibly: LocalSet,
    /// Those that pass whatever the numbers are.
    pub surely: LocalSet,
}

impl std::ops::Index<ComponentTypeId> for Graph {
    type Output = Type;

    fn index(&self, ty: ComponentTypeId) -> &Type {
        &self.types[ty.index()]
    }
}

impl Graph {
    /// About how much memory it takes, with a few limits over it.
    pub fn bytes(&self) -> usize {
        let of_singles =
            self.transitions.iter().flat_map(|each| &each.singles).map(|s| s.moves.len());
        let of_crowds =
            self.transitions.iter().flat_map(|each| &each.crowds).map(|c| c.moves.len());
        let moves: usize = self.types.iter().map(|ty| ty.moves.len()).sum();
        size_of::<Move>() * moves
            + of_singles.chain(of_crowds).map(|moves| 400 + 32 * moves).sum::<usize>()
    }
}

impl Type {
    /// The moves at these positions.
    pub fn moves<'a>(&'a self, ids: &'a [MoveId]) -> impl Iterator<Item = &'a Move> + Clone {
        ids.iter().map(|&id| &self.moves[id as usize])
    }

    /// One more than the greatest position of a local state.
    pub fn extent(&self) -> usize {
        self.locals.iter().last().map_or(0, |last| last.index() + 1)
    }
}

impl Transition {
    /// A type has two crowds only if one is `before` and the other `after`. Each may then pass over a
    /// component in any local state, so one crowd with the moves of both stands for them.
    pub fn add_crowd(&mut self, crowd: Crowd) {
        match self.crowds.iter_mut().find(|known| known.ty == crowd.ty) {
            Some(known) => known.moves.extend(crowd.moves),
            None => self.crowds.push(crowd),
        }
    }
}

impl Move {
    pub fn end(&self, side: Side) -> LocalId {
        match side {
            Side::Before => self.from,
            Side::After => self.to,
        }
    }

    pub fn changes_nothing(&self) -> bool {
        self.from == self.to && self.changes.is_empty()
    }
}

impl Test {
    /// Whether a component that takes the move passes afterwards exactly if it passed before.
    pub fn is_kept_by(&self, m: &Move) -> bool {
        let ends = [m.from, m.to];
        m.changes_nothing()
            || ends.iter().all(|&end| self.surely.contains(end))
            || ends.iter().all(|&end| !self.possibly.contains(end))
    }
}
