//! The transitions of one instance, by where they can fire.
//!
//! A *source* of steps is an interaction of the instance or, past those, one component with its
//! internal moves. The search treats the latter as an interaction that names only that component.

use cl_core::instance::Instance;
use cl_core::lower::{Among, Participant, Ranges, Transition, transitions_of};
use cl_core::system::{LocalId, System};

use crate::budget::{Exhausted, Meter};
use crate::tuning::explicit::{FEW_TRANSITIONS, MOST_INDEX_ENTRIES};

#[derive(Debug)]
pub(super) struct Sources {
    /// The first is empty, and is that of each source that can never fire.
    kinds: Vec<Kind>,
    kind_of: Vec<u32>,
    /// Where the components of each source start, and then where the last ones end.
    starts: Vec<u32>,
    components: Vec<usize>,
    pub ranges: Ranges,
    pub bytes: usize,
}

/// What all the sources of one interaction type, or of one component type, have in common.
#[derive(Debug, Default)]
pub(super) struct Kind {
    pub transitions: Vec<Transition>,
    /// Whether an atom names every participant.
    pub names_everybody: bool,
    pub index: Option<Index>,
}

/// For a kind with many transitions, those that one participant's local state leaves open.
#[derive(Debug)]
pub(super) struct Index {
    /// The position of a single whose component is known once the owner is.
    pub single: usize,
    /// Each local state with each transition in which it has a move as that single, in order.
    entries: Vec<(LocalId, u32)>,
}

impl Sources {
    /// `beside` is what else the meter is to hold.
    pub fn new(instance: &Instance, meter: &mut Meter, beside: usize) -> Result<Self, Exhausted> {
        let system = instance.system();
        meter.fits(Ranges::most_bytes(instance))?;
        meter.tick(Ranges::most_bytes(instance) / 32 + system.interaction_types().len() / 8)?;
        let ranges = Ranges::new(instance);
        let mut this = Self {
            kinds: vec![Kind::default()],
            kind_of: Vec::new(),
            starts: vec![0],
            components: Vec::new(),
            bytes: ranges.bytes(),
            ranges,
        };
        let mut known = vec![None; system.interaction_types().len()];
        for atom in instance.interactions() {
            if known[atom.ty.index()].is_none() {
                let transitions = transitions_of(system, atom.ty);
                known[atom.ty.index()] = Some(this.add_kind(system, transitions, meter, beside)?);
            }
            this.add(known[atom.ty.index()].filter(|_| atom.can_fire()), &atom.components);
        }
        let mut known = vec![None; system.component_types().len()];
        for (at, component) in instance.components().iter().enumerate() {
            if known[component.ty.index()].is_none() {
                let mut internal = Transition::internal(system, component.ty);
                internal.singles[0].among = Among::Atom(0);
                let moving = (!internal.owner().table.moves().is_empty()).then_some(internal);
                let kind = this.add_kind(system, moving.into_iter(), meter, beside)?;
                known[component.ty.index()] = Some(kind);
            }
            this.add(known[component.ty.index()], &[at]);
        }
        this.bytes += 8 * (this.kind_of.len() + this.components.len());
        Ok(this)
    }

    fn add_kind(
        &mut self,
        system: &System,
        lowered: impl Iterator<Item = Transition>,
        meter: &mut Meter,
        beside: usize,
    ) -> Result<u32, Exhausted> {
        let mut transitions = Vec::new();
        for transition in lowered {
            let participants = transition.participants().count();
            self.bytes += size_of::<Transition>() + participants * size_of::<Participant>();
            meter.hold(0, beside + self.bytes)?;
            meter.tick(2 + 2 * participants)?;
            transitions.push(transition);
        }
        let is_named = |each: &Participant| matches!(each.among, Among::Atom(_));
        // All transitions of a kind have the same parts, so the first speaks for the others.
        let names_everybody = transitions.first().is_none_or(|t| t.participants().all(is_named));
        let index = if transitions.len() > FEW_TRANSITIONS {
            Index::new(system, &transitions, &self.ranges, meter)?
        } else {
            None
        };
        self.bytes += index.as_ref().map_or(0, |index| size_of_val(&index.entries[..]));
        self.kinds.push(Kind { transitions, names_everybody, index });
        Ok(self.kinds.len() as u32 - 1)
    }

    fn add(&mut self, kind: Option<u32>, components: &[usize]) {
        self.kind_of.push(kind.unwrap_or(0));
        self.components.extend(components);
        self.starts.push(self.components.len() as u32);
    }

    /// The sources that have a transition.
    pub fn active(&self) -> impl Iterator<Item = usize> {
        (0..self.kind_of.len()).filter(|&source| !self.kind(source).transitions.is_empty())
    }

    #[inline]
    pub fn kind(&self, source: usize) -> &Kind {
        &self.kinds[self.kind_of[source] as usize]
    }

    /// The components that a source names.
    #[inline]
    pub fn atom(&self, source: usize) -> &[usize] {
        &self.components[self.starts[source] as usize..self.starts[source + 1] as usize]
    }

    /// The components that can be a participant in the steps of a source that have this owner.
    #[inline]
    pub fn range(&self, source: usize, participant: &Participant, owner: usize) -> &[usize] {
        self.ranges.range(participant.ty, participant.among, self.atom(source), owner)
    }
}

impl Index {
    /// The index by the single that narrows the transitions most, unless none halves them.
    fn new(
        system: &System,
        transitions: &[Transition],
        ranges: &Ranges,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        // The singles that have fairness are in every transition of a kind, at the same positions.
        let singles = &transitions[0].singles;
        let is_known = |&at: &usize| {
            let Participant { ty, among, has_fairness, .. } = singles[at];
            has_fairness
                && (at == 0 || matches!(among, Among::Atom(_)) || ranges.of_type(ty).len() == 1)
        };
        let moves = |at: usize| transitions.iter().map(move |t| t.singles[at].table.moves());
        let counted = (0..singles.len()).filter(is_known).map(|at| {
            let count: usize = moves(at).map(<[_]>::len).sum();
            (count / system[singles[at].ty].behaviour.locals(), count, at)
        });
        let best = counted.filter(|&(_, count, _)| count <= MOST_INDEX_ENTRIES).min();
        let Some((per_local, count, single)) = best else { return Ok(None) };
        if 2 * per_local > transitions.len() {
            return Ok(None);
        }
        meter.fits(count * size_of::<(LocalId, u32)>())?;
        meter.tick(count)?;
        let mut entries = Vec::with_capacity(count);
        for (moves, transition) in moves(single).zip(0..) {
            entries.extend(moves.iter().map(|m| (m.from, transition)));
        }
        entries.sort_unstable();
        entries.dedup();
        Ok(Some(Self { single, entries }))
    }

    /// The first transition from this one on in which the local state has a move.
    pub fn next(&self, local: LocalId, from: usize) -> Option<usize> {
        let at = self.entries.partition_point(|&entry| entry < (local, from as u32));
        self.entries.get(at).filter(|entry| entry.0 == local).map(|entry| entry.1 as usize)
    }
}
