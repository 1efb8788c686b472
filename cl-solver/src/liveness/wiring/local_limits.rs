//! The local limits that a component can have: what it does infinitely often.
//!
//! Moves are sorted into *kinds*. A local limit is a set of kinds, with a strongly connected component
//! of the moves of those kinds that has a move of each. With no kinds, it is one local state. So a
//! station with `idle -recv-> holding` and `holding -send-> idle` has three: it stays in `idle`, it
//! stays in `holding`, or it goes round by both ports.
//!
//! A move that changes nothing has no kind, unless it is `fair`. Every local limit with its local state
//! may take it, which saves guessing whether each is used.

use cl_core::grammar::Grammar;
use cl_core::graph::strongly_connected;
use cl_core::interner::Interner;
use cl_core::system::{Behaviour, ComponentTypeId, LabelId, LocalId, LocalMove, LocalSet};
use rustc_hash::FxHashSet;

use super::{Limit, Role};
use crate::budget::{Exhausted, Meter};
use crate::lazy::{Tag, Target, Test};
use crate::tuning::wiring::MOST_LOCAL_LIMITS;

/// Which moves on ports are of one kind. Finer kinds prove more, and make more local limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Granularity {
    /// Those of one port with the same values.
    Values,
    /// Those of one port.
    Ports,
    /// All of them.
    Whole,
}

/// Moves of one kind also agree on `may` and `fair`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Kind {
    channel: usize,
    is_optional: bool,
    fair: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Edge {
    label: LabelId,
    step: LocalMove,
    /// The number of its kind, if it has one.
    kind: Option<usize>,
}

#[derive(Clone)]
pub(super) struct LocalLimit {
    /// The component stays within these.
    pub locals: LocalSet,
    /// Those of them in which it may own no enabled due step.
    pub waits: LocalSet,
    /// Whether it takes a due step as its owner infinitely often.
    pub is_served: bool,
    /// The [channels](Habits::channel) on which it must take a move infinitely often, in order.
    pub channels: Vec<usize>,
    /// The `fair` moves that it takes infinitely often. It takes no others.
    pub fair: Vec<usize>,
    /// The labels of the moves that it may take, and those of the ones that are not `may`, in order.
    labels: Vec<LabelId>,
    due_labels: Vec<LabelId>,
    /// Its moves that have a kind.
    edges: Vec<Edge>,
}

pub(super) struct LocalLimits<'a> {
    behaviours: Vec<&'a Behaviour>,
    /// By type.
    granularities: Vec<Granularity>,
    pinned: Vec<Vec<LocalLimit>>,
    rest: Vec<Vec<LocalLimit>>,
}

impl<'a> LocalLimits<'a> {
    /// A type with too many local limits at this granularity gets a coarser one.
    pub fn new(
        grammar: &'a Grammar,
        limit: &Limit,
        finest: Granularity,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let types = grammar.system().component_types();
        let mut guesses = Self {
            behaviours: types.iter().map(|ty| &*ty.behaviour).collect(),
            granularities: vec![finest; types.len()],
            pinned: vec![Vec::new(); limit.pinned.len()],
            rest: vec![Vec::new(); types.len()],
        };
        let atoms = &limit.goal.pattern.components;
        for (index, reachable) in grammar.reachable().iter().enumerate() {
            let ty = ComponentTypeId::new(index);
            let pins = (0..limit.pinned.len()).filter(|&pin| atoms[pin].ty == ty);
            'coarser: loop {
                for pin in pins.clone().map(Some).chain([None]) {
                    let role = pin.map_or(&limit.rest[index], |pin| &limit.pinned[pin]);
                    let Some(found) = guesses.enumerate(ty, role, reachable, meter)? else {
                        let granularity = &mut guesses.granularities[index];
                        *granularity = if *granularity == Granularity::Values {
                            Granularity::Ports
                        } else {
                            Granularity::Whole
                        };
                        continue 'coarser;
                    };
                    *pin.map_or(&mut guesses.rest[index], |pin| &mut guesses.pinned[pin]) = found;
                }
                break;
            }
        }
        Ok(guesses)
    }

    pub fn of_role(&self, ty: ComponentTypeId, pin: Option<usize>) -> &[LocalLimit] {
        pin.map_or(&self.rest[ty.index()], |pin| &self.pinned[pin])
    }

    pub fn of(&self, ty: ComponentTypeId, tag: &Tag) -> &LocalLimit {
        &self.of_role(ty, tag.pin)[tag.guess]
    }

    /// The test that a component passes if its local limit does.
    pub fn test(
        &self,
        target: &Target,
        ty: ComponentTypeId,
        passes: impl Fn(&LocalLimit) -> bool,
    ) -> Test {
        target.test_of_tags(ty, |tag| passes(self.of(ty, tag)))
    }

    /// The same number for labels that the type's granularity does not tell apart.
    pub fn channel(&self, ty: ComponentTypeId, label: LabelId) -> usize {
        let port = self.behaviours[ty.index()].labels()[label.index()].port;
        match (self.granularities[ty.index()], port) {
            (Granularity::Values, _) | (_, None) => label.index(),
            (Granularity::Ports, Some(port)) => LabelId::ABSENT.index() + 1 + port.index(),
            (Granularity::Whole, Some(_)) => LabelId::ABSENT.index() + 1,
        }
    }

    /// Every local limit of a role, unless there are too many.
    fn enumerate(
        &self,
        ty: ComponentTypeId,
        role: &Role,
        reachable: &LocalSet,
        meter: &mut Meter,
    ) -> Result<Option<Vec<LocalLimit>>, Exhausted> {
        let (behaviour, locals) = (self.behaviours[ty.index()], &role.locals & reachable);
        let mut kinds: Interner<Kind> = Interner::default();
        let (mut edges, mut idle): (Vec<Edge>, Vec<Edge>) = Default::default();
        meter.tick(role.moves.len() * (10 + behaviour.fair_moves().len()))?;
        for &(label, step) in &role.moves {
            if locals.contains(step.from) && locals.contains(step.to) {
                let fair = behaviour.fair_moves().iter().enumerate();
                let fair = fair.filter(|(_, f)| f.moves.binary_search(&(label, step)).is_ok());
                let kind = Kind {
                    channel: self.channel(ty, label),
                    is_optional: behaviour.is_optional(label, step),
                    fair: fair.map(|(at, _)| at).collect(),
                };
                if step.from == step.to && kind.fair.is_empty() {
                    idle.push(Edge { label, step, kind: None });
                } else {
                    edges.push(Edge { label, step, kind: Some(kinds.intern(kind)) });
                }
            }
        }
        idle.sort_by_key(|edge| edge.step.from);

        let most = if self.granularities[ty.index()] == Granularity::Whole {
            usize::MAX
        } else {
            MOST_LOCAL_LIMITS
        };
        let Some(moving) = cycles_by_kinds(&edges, most, meter)? else { return Ok(None) };
        let still = locals.iter().map(|local| (LocalSet::of(local), Vec::new()));
        let moving = moving
            .into_iter()
            .map(|cycle| (cycle.iter().map(|edge| edge.step.from).collect(), cycle));

        // A component with a due internal move owns an enabled due step, whatever the others do.
        let internal = behaviour.moves(LabelId::INTERNAL).iter().copied();
        let busy = internal.filter(|&m| !behaviour.is_optional(LabelId::INTERNAL, m));
        let waits = &role.waits - &busy.map(|m| m.from).collect();
        let mut guesses: Vec<LocalLimit> = Vec::new();
        for (locals, edges) in still.chain(moving) {
            let open = locals.iter().flat_map(|local| {
                let first = idle.partition_point(|edge| edge.step.from < local);
                idle[first..].iter().take_while(move |edge| edge.step.from == local)
            });
            let moves = Vec::from_iter(edges.iter().chain(open));
            let due = moves.iter().filter(|edge| !behaviour.is_optional(edge.label, edge.step));
            let own = Vec::from_iter(kinds_of(&edges).into_iter().map(|kind| &kinds[kind]));
            meter.tick(30 + 10 * moves.len())?;
            meter.fits(guesses.len() * (512 + 4 * waits.bytes()))?;
            let guess = LocalLimit {
                waits: &locals & &waits,
                is_served: false,
                channels: sorted(own.iter().map(|kind| kind.channel)),
                fair: sorted(own.iter().flat_map(|kind| kind.fair.iter().copied())),
                labels: sorted(moves.iter().map(|edge| edge.label)),
                due_labels: sorted(due.map(|edge| edge.label)),
                locals,
                edges,
            };
            // It is guessed both as served and as not served, as far as each is possible.
            let serves_itself = own
                .iter()
                .any(|kind| kind.channel == LabelId::INTERNAL.index() && !kind.is_optional);
            if !guess.due_labels.is_empty() {
                guesses.push(LocalLimit { is_served: true, ..guess.clone() });
            }
            if !serves_itself && !guess.waits.is_empty() {
                guesses.push(guess);
            }
        }
        Ok(Some(guesses))
    }
}

impl LocalLimit {
    /// Whether it may take a move with this label, or one that is not `may`.
    pub fn takes(&self, label: LabelId, only_due: bool) -> bool {
        (if only_due { &self.due_labels } else { &self.labels }).binary_search(&label).is_ok()
    }

    /// Whether a component with this local limit must come to one of these local states again and
    /// again.
    pub fn visits(&self, locals: &LocalSet, meter: &mut Meter) -> Result<bool, Exhausted> {
        if self.locals.is_subset(locals) || !self.locals.meets(locals) {
            return Ok(self.locals.meets(locals));
        }
        // It can keep away from them only on a cycle that avoids them, and still has each of its kinds.
        let avoids = |edge: &&Edge| !locals.contains(edge.step.from);
        let detours = cycles(&Vec::from_iter(self.edges.iter().filter(avoids).copied()), meter)?;
        let kinds = kinds_of(&self.edges);
        Ok(detours.iter().all(|detour| kinds_of(detour) != kinds))
    }
}

fn kinds_of(edges: &[Edge]) -> Vec<usize> {
    sorted(edges.iter().filter_map(|edge| edge.kind))
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// For each set of kinds, each strongly connected component of its moves that has a move of every kind.
/// `None` if there are more than `most`.
///
/// It starts from all moves, and takes away one kind at a time. None is missed, because a larger one
/// that contains it has a kind that it lacks, and still contains it once that kind is taken away.
fn cycles_by_kinds(
    edges: &[Edge],
    most: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<Vec<Edge>>>, Exhausted> {
    let mut found: Vec<Vec<Edge>> = Vec::new();
    let mut seen: FxHashSet<(LocalId, Vec<usize>)> = FxHashSet::default();
    let mut pending = cycles(edges, meter)?;
    while let Some(cycle) = pending.pop() {
        let least = cycle.iter().map(|edge| edge.step.from).min().expect("a cycle has a move");
        if !seen.insert((least, kinds_of(&cycle))) {
            continue;
        } else if seen.len() > most {
            return Ok(None);
        }
        for kind in kinds_of(&cycle) {
            let others = cycle.iter().copied().filter(|edge| edge.kind != Some(kind));
            pending.extend(cycles(&Vec::from_iter(others), meter)?);
        }
        meter.fits(2 * size_of_val(edges) * (seen.len() + pending.len()))?;
        found.push(cycle);
    }
    Ok(Some(found))
}

/// The moves within each strongly connected component that has any.
fn cycles(edges: &[Edge], meter: &mut Meter) -> Result<Vec<Vec<Edge>>, Exhausted> {
    meter.tick(20 + 10 * edges.len())?;
    let nodes = sorted(edges.iter().flat_map(|edge| [edge.step.from, edge.step.to]));
    let ends =
        |edge: &Edge| [edge.step.from, edge.step.to].map(|l| nodes.partition_point(|&n| n < l));
    let mut successors: Vec<Vec<usize>> = vec![Vec::new(); nodes.len()];
    edges.iter().map(ends).for_each(|[from, to]| successors[from].push(to));
    let (mut part_of, mut parts) = (vec![0; nodes.len()], Vec::<Vec<Edge>>::new());
    let successors = |node: usize| successors[node].iter().copied();
    strongly_connected(nodes.len(), 0..nodes.len(), successors, |part| {
        part.iter().for_each(|&node| part_of[node] = parts.len());
        parts.push(Vec::new());
    });
    for edge in edges {
        let [from, to] = ends(edge).map(|node| part_of[node]);
        if from == to {
            parts[from].push(*edge);
        }
    }
    parts.retain(|part| !part.is_empty());
    Ok(parts)
}
