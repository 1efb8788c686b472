//! For an interaction with many values, the cases that one participant's local state leaves open.

use cl_core::instance::Instance;
use cl_core::system::{InteractionType, LocalId, Role};

use super::scopes::Scopes;
use crate::budget::{Exhausted, Meter};

/// Up to this many cases, it is quickest to try them all.
pub(super) const FEW_CASES: usize = 8;
/// A larger index is not worth its making.
const MOST_ENTRIES: usize = 1 << 20;

#[derive(Debug)]
pub(super) struct CaseIndex {
    /// A part whose component is known once the first participant is.
    pub part: usize,
    /// Each local state with each case in which it has a move for that part, in order.
    entries: Vec<(LocalId, u32)>,
}

impl CaseIndex {
    /// The index by the part that narrows the cases most, unless none narrows them.
    pub fn new(
        instance: &Instance,
        ty: &InteractionType,
        scopes: &Scopes,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let behaviour = |part: usize| &instance.system()[ty.parts[part].ty].behaviour;
        let moves =
            |part: usize| ty.cases.iter().map(move |case| behaviour(part).moves(case.labels[part]));
        let known = (0..ty.parts.len()).filter(|&at| match ty.parts[at].role {
            Role::Named(_) => true,
            Role::Any => at == 0 || scopes.of_type(ty.parts[at].ty).len() == 1,
            Role::All | Role::AnyReady | Role::AllReady => false,
        });
        meter.tick(ty.cases.len() * ty.parts.len() / 4)?;
        let counted = known.map(|part| (part, moves(part).map(<[_]>::len).sum::<usize>()));
        let best = (counted.filter(|&(_, count)| count <= MOST_ENTRIES))
            .map(|(part, count)| (count / behaviour(part).locals(), count, part))
            .min();
        let Some((_, count, part)) = best.filter(|best| 2 * best.0 <= ty.cases.len()) else {
            return Ok(None);
        };
        meter.fits(count * size_of::<(LocalId, u32)>())?;
        meter.tick(count)?;
        let mut entries = Vec::with_capacity(count);
        for (moves, case) in moves(part).zip(0..) {
            entries.extend(moves.iter().map(|m| (m.from, case)));
        }
        entries.sort_unstable();
        entries.dedup();
        Ok(Some(Self { part, entries }))
    }

    pub fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<(LocalId, u32)>()
    }

    /// The first case from this one on in which the local state has a move.
    pub fn next(&self, local: LocalId, case: usize) -> Option<usize> {
        let at = self.entries.partition_point(|&entry| entry < (local, case as u32));
        self.entries.get(at).filter(|entry| entry.0 == local).map(|entry| entry.1 as usize)
    }
}
