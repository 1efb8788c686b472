//! Finds the variables of one component type whose values cannot matter, in each of its states.
//!
//! This is a live-variable analysis on the table of moves. It starts by taking every value for
//! dead, and revives a variable in a state as soon as two local states that differ only in it can be
//! told apart: by the check, by the moves that they offer, or by the live values that those moves
//! lead to.
//!
//! No checker confirms a proof by sets, or of liveness, on the written system. So soundness rests on
//! this invariant: a state that is not pending has had a whole pass that revived nothing, and
//! neither it nor a state that it has a move to has changed since. With no state pending, "equal but
//! for dead values" is therefore a bisimulation that respects all that is [`Observed`].

use crate::system::{ComponentType, LabelId, LocalId, LocalMove, LocalSet};

/// A bit for each variable of a type.
pub(super) type Fields = u64;

const _: () = assert!(crate::limits::FIELDS <= Fields::BITS as usize);

/// What a check can see of the components of one type.
#[derive(Clone, Default)]
pub(super) struct Observed {
    /// It can tell whether a component is in each of these sets.
    pub sets: Vec<LocalSet>,
    /// It can read these variables.
    pub fields: Fields,
    /// It can tell whether a move changes the component, as `deadlock of` can.
    pub changes: bool,
}

/// A move, without the local state that it leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    label: LabelId,
    kind: Kind,
    to: LocalId,
}

/// A fair move is two edges: a due one, and one that says which fair move it is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Optional,
    Due,
    Fair(u32),
}

struct Analysis<'a> {
    ty: &'a ComponentType,
    observed: &'a Observed,
    /// The edges of each local state are from its entry of `starts` up to the next.
    edges: Vec<Edge>,
    starts: Vec<usize>,
    /// By state, the variables that are not known to matter yet.
    dead: Vec<Fields>,
    /// The edges looked at since the work was last counted.
    work: usize,
}

/// For each state, the variables whose values cannot matter there. `None` if `tick`, which is told
/// of the work, says to stop.
pub(super) fn dead_fields(
    ty: &ComponentType,
    observed: &Observed,
    tick: &mut dyn FnMut(usize) -> bool,
) -> Option<Vec<Fields>> {
    // The flag of a starvation may come after the most variables. It then has no bit, and stays live.
    let fields = ty.fields.iter().take(Fields::BITS as usize);
    let varying = fields.enumerate().filter(|(_, field)| field.domain.count() > 1);
    let candidates = varying.fold(0, |all, (at, _)| all | 1 << at) & !observed.fields;
    if candidates == 0 {
        return Some(vec![0; ty.states.len()]);
    }
    let mut analysis = Analysis::new(ty, observed, candidates);
    // Values are mostly read in a later state, so the last state goes first.
    let mut pending: Vec<usize> = (0..ty.states.len()).collect();
    while let Some(state) = pending.pop() {
        let before = analysis.dead[state];
        let each = ty.locals_per_state();
        for local in (state * each..(state + 1) * each).map(LocalId::new) {
            if analysis.dead[state] == 0 {
                break;
            }
            analysis.dead[state] &= !analysis.revived_by(local);
            if !tick(std::mem::take(&mut analysis.work)) {
                return None;
            }
        }
        if analysis.dead[state] != before {
            let sources = ty.moves.iter().filter(|m| m.to.index() == state).map(|m| m.from.index());
            for source in sources.chain([state]) {
                if !pending.contains(&source) {
                    pending.insert(0, source);
                }
            }
        }
    }
    Some(analysis.dead)
}

/// The local state with these variables at their declared start, or else at their least value.
pub(super) fn cleared(ty: &ComponentType, local: LocalId, fields: Fields) -> LocalId {
    let mut number = local.index();
    for at in members(fields) {
        let field = &ty.fields[at];
        number += usize::from(field.start.unwrap_or(field.domain.low)) * field.stride;
        number -= usize::from(ty.value_of(local, at)) * field.stride;
    }
    LocalId::new(number)
}

/// The positions of the variables.
fn members(fields: Fields) -> impl Iterator<Item = usize> {
    (0..(Fields::BITS - fields.leading_zeros()) as usize).filter(move |at| fields >> at & 1 == 1)
}

impl<'a> Analysis<'a> {
    fn new(ty: &'a ComponentType, observed: &'a Observed, candidates: Fields) -> Self {
        let behaviour = &ty.behaviour;
        let plain = (0..behaviour.labels().len()).map(LabelId::new).flat_map(|label| {
            let kind =
                move |m| if behaviour.is_optional(label, m) { Kind::Optional } else { Kind::Due };
            behaviour.moves(label).iter().map(move |&m| (label, kind(m), m))
        });
        let fair = behaviour.fair_moves().iter().zip(0..).flat_map(|(fair, at)| {
            fair.moves.iter().map(move |&(label, m)| (label, Kind::Fair(at), m))
        });
        let all = plain.chain(fair);
        // This is a counting sort by the local state that an edge leaves.
        let mut starts: Vec<usize> = vec![0; behaviour.locals() + 2];
        all.clone().for_each(|(_, _, m)| starts[m.from.index() + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let blank = Edge { label: LabelId::ABSENT, kind: Kind::Due, to: LocalId::new(0) };
        let mut edges = vec![blank; starts[starts.len() - 1]];
        all.for_each(|(label, kind, LocalMove { from, to })| {
            edges[starts[from.index() + 1]] = Edge { label, kind, to };
            starts[from.index() + 1] += 1;
        });
        let (dead, work) = (vec![candidates; ty.states.len()], edges.len());
        Self { ty, observed, edges, starts, dead, work }
    }

    fn dead_in(&self, local: LocalId) -> Fields {
        self.dead[self.ty.state_of(local).index()]
    }

    fn edges(&self, from: LocalId) -> &[Edge] {
        &self.edges[self.starts[from.index()]..self.starts[from.index() + 1]]
    }

    /// A variable that this local state shows to matter in its state, or none.
    fn revived_by(&mut self, local: LocalId) -> Fields {
        let (ty, dead) = (self.ty, self.dead_in(local));
        self.work += 1 + self.edges(local).len();
        if self.observed.changes {
            // A move that changes only dead values would become one that changes nothing.
            let mut targets = self.edges(local).iter().map(|edge| edge.to);
            let rest = cleared(ty, local, dead);
            if let Some(to) = targets.find(|&to| to != local && cleared(ty, to, dead) == rest) {
                let changed =
                    members(dead).find(|&at| ty.value_of(to, at) != ty.value_of(local, at));
                return changed.map_or(0, |at| 1 << at);
            }
        }
        // Only the first dead value that is not cleared yet is cleared here. If x and y are dead, then
        // (2, 3) is compared with (0, 3), and that in its turn with (0, 0). So once all local states
        // have passed, each is alike to its wholly cleared form.
        let mut steps = members(dead).map(|at| (at, cleared(ty, local, 1 << at)));
        match steps.find(|&(_, other)| other != local) {
            Some((at, other)) if !self.are_alike(local, other) => 1 << at,
            _ => 0,
        }
    }

    /// Whether the check cannot tell the two apart, and they have the same moves up to dead values.
    fn are_alike(&mut self, one: LocalId, other: LocalId) -> bool {
        self.work +=
            4 * (self.edges(one).len() + self.edges(other).len()) + self.observed.sets.len();
        let cleared_edges = |from: LocalId| {
            let clear = |to: LocalId| cleared(self.ty, to, self.dead_in(to));
            let edges = self.edges(from).iter().map(|&edge| Edge { to: clear(edge.to), ..edge });
            let mut edges: smallvec::SmallVec<[Edge; 16]> = edges.collect();
            edges.sort_unstable();
            edges.dedup();
            edges
        };
        self.observed.sets.iter().all(|set| set.contains(one) == set.contains(other))
            && cleared_edges(one) == cleared_edges(other)
    }
}
