//! The places and transitions on which sets are sought, for all instances at once.
//!
//! A participant that no atom names can be any component, so no join sees all of its transition.
//! Local states that such a move connects are therefore one *place*, with one weight. That move then
//! takes as many tokens from a set as it gives, which no family minds, and what is left of the
//! transition is what its named participants do.

use cl_core::interner::Interner;
use cl_core::lower::{self, Among};
use cl_core::system::{
    Behaviour, InteractionTypeId, LabelId, LocalId, LocalMove, LocalSet, System,
};

use crate::budget::{Exhausted, Meter};
use crate::union_find::UnionFind;

pub(super) struct Quotient {
    pub types: Vec<Places>,
    /// For each interaction type and each of its cases, the moves of each named participant, as a
    /// position in `lists`.
    cases: Vec<Vec<Vec<usize>>>,
    lists: Interner<Vec<LocalMove>>,
    memory: Meter,
}

/// The places of one component type. A place has a [`LocalId`], but those count places from 0.
pub(super) struct Places {
    /// The local states that have a place.
    pub locals: LocalSet,
    /// The place of each local state.
    pub place_of: Vec<LocalId>,
    count: usize,
    pub internal: Vec<LocalMove>,
}

impl Quotient {
    /// No move may lead out of a type's `locals`. `used` says which interaction types can occur.
    pub fn new(
        system: &System,
        locals: Vec<LocalSet>,
        used: &[bool],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut unnamed: Vec<Vec<LabelId>> = vec![Vec::new(); locals.len()];
        let joint = || {
            let origins = lower::origins(system, |ty| used[ty.index()]);
            origins.filter(|origin| origin.interaction().is_some()).map(|o| o.fullest(system))
        };
        for transition in joint() {
            meter.tick(5 + transition.participants().count())?;
            for each in transition.participants().filter(|p| !matches!(p.among, Among::Atom(_))) {
                unnamed[each.ty.index()].push(each.table.label());
            }
        }
        let (cases, lists) = (vec![Vec::new(); used.len()], Interner::default());
        let mut net = Self { types: Vec::new(), cases, lists, memory: meter.sibling("moves") };
        let mut bytes: usize = 0;
        for ((ty, locals), labels) in system.component_types().iter().zip(locals).zip(unnamed) {
            bytes += 2 * ty.behaviour.locals() + 4 * ty.behaviour.moves(LabelId::INTERNAL).len();
            net.memory.hold(0, bytes)?;
            meter.tick(ty.behaviour.locals() + ty.behaviour.all_moves().len())?;
            net.types.push(Places::new(&ty.behaviour, locals, labels));
        }
        for transition in joint() {
            let Some(atom) = transition.atom else { continue };
            let mut lists: Vec<usize> = Vec::new();
            for named in transition.singles.iter().filter(|p| matches!(p.among, Among::Atom(_))) {
                let (all, known) = (named.table.moves(), net.lists.len());
                lists.push(net.lists.intern(net.types[named.ty.index()].moves(all)));
                bytes += 32 + (net.lists.len() - known) * (96 + 8 * all.len());
                meter.tick(10 + 2 * all.len())?;
                net.memory.hold(net.lists.len(), bytes)?;
            }
            if lists.iter().all(|&list| !net.lists[list].is_empty()) {
                net.cases[atom.index()].push(lists);
            }
        }
        for cases in &mut net.cases {
            cases.sort_unstable();
            cases.dedup();
        }
        Ok(net)
    }

    /// The transitions of an atom: in each case, each named participant takes one of its moves.
    pub fn cases(
        &self,
        ty: InteractionTypeId,
    ) -> impl Iterator<Item = impl Iterator<Item = &[LocalMove]>> {
        self.cases[ty.index()].iter().map(|case| case.iter().map(|&list| &self.lists[list][..]))
    }

    /// How many moves the [`cases`](Self::cases) of an interaction have together, which is the work
    /// of reading them.
    pub fn moves_in(&self, ty: InteractionTypeId) -> usize {
        self.cases(ty).flatten().map(<[LocalMove]>::len).sum()
    }
}

impl Places {
    fn new(behaviour: &Behaviour, locals: LocalSet, mut unnamed: Vec<LabelId>) -> Self {
        unnamed.sort_unstable();
        unnamed.dedup();
        let mut connected = UnionFind::new(behaviour.locals());
        for m in
            unnamed.iter().flat_map(|&l| behaviour.moves(l)).filter(|m| locals.contains(m.from))
        {
            connected.unite(m.from.index(), m.to.index());
        }
        let (mut place_of, mut count) = (vec![LocalId::new(0); behaviour.locals()], 0);
        for local in locals.iter().map(LocalId::index) {
            let least = connected.find(local);
            place_of[local] = if least == local { LocalId::new(count) } else { place_of[least] };
            count += usize::from(least == local);
        }
        let mut places = Self { locals, place_of, count, internal: Vec::new() };
        places.internal = places.moves(behaviour.moves(LabelId::INTERNAL));
        places.internal.retain(|m| m.from != m.to);
        places
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = LocalId> + use<> {
        (0..self.count).map(LocalId::new)
    }

    /// These moves between local states, as moves between places.
    fn moves(&self, moves: &[LocalMove]) -> Vec<LocalMove> {
        let place = |local: LocalId| self.place_of[local.index()];
        let moves = moves.iter().filter(|m| self.locals.contains(m.from));
        let mut moves =
            Vec::from_iter(moves.map(|m| LocalMove { from: place(m.from), to: place(m.to) }));
        moves.sort_unstable();
        moves.dedup();
        moves
    }
}
