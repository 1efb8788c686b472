//! The Petri net of an instance over local states. Its transitions are made on demand.

use std::sync::Arc;

use super::architecture::Instance;
use super::choice::Choice;
use super::step::{LocalPlace, LocalShift, Step};
use crate::lower::{self, Participant, Ranges, Transition};
use crate::system::{LocalMove, LocalSet};

/// A place for each state of a component without variables, and for each local state of another
/// that its own moves reach.
#[derive(Debug)]
pub struct LocalNet<'a> {
    instance: &'a Instance,
    ranges: Ranges,
    /// For each type, the local states that have places.
    locals: Vec<LocalSet>,
}

/// A transition of a [`LocalNet`].
#[derive(Clone, Debug)]
pub struct Firing {
    /// Those who take a move.
    pub step: Step,
    /// Those that a `ready` part passes over for having no move. Each keeps its token.
    pub passed_over: Vec<LocalPlace>,
}

/// The firings that differ only in what each component does.
#[derive(Clone, Debug)]
pub struct Bundle {
    interaction: Option<usize>,
    case: usize,
    /// For each component, what it may do.
    options: Vec<Vec<Entry>>,
}

/// What one component does in a firing: it takes a move, or it is passed over and stays.
#[derive(Clone, Copy, Debug)]
struct Entry {
    shift: LocalShift,
    is_move: bool,
}

type Lazy<'a, T> = Box<dyn Iterator<Item = T> + Send + Sync + 'a>;

impl<'a> LocalNet<'a> {
    /// This takes time linear in the instance and in the moves of its types.
    pub fn new(instance: &'a Instance) -> Self {
        let types = instance.system().component_types();
        let mut starts = vec![LocalSet::default(); types.len()];
        for (index, component) in instance.components().iter().enumerate() {
            let of_type = &mut starts[component.ty.index()];
            *of_type = &*of_type | instance.local_starts(index);
        }
        let locals = types.iter().zip(&starts).map(|(ty, starts)| match ty.fields.is_empty() {
            true => ty.behaviour.all(),
            false => ty.behaviour.reachable_from(starts),
        });
        Self { instance, ranges: Ranges::new(instance), locals: locals.collect() }
    }

    /// The local states of a component that have places.
    pub fn locals(&self, component: usize) -> &LocalSet {
        &self.locals[self.instance.components()[component].ty.index()]
    }

    /// The places, by component and then by local state.
    pub fn places(&self) -> impl Iterator<Item = LocalPlace> {
        (0..self.instance.size()).flat_map(move |component| {
            self.locals(component).iter().map(move |local| LocalPlace { component, local })
        })
    }

    /// The transitions of each interaction, then the internal ones of each component. They are made
    /// on demand, since an interaction has exponentially many.
    pub fn into_bundles(self) -> impl Iterator<Item = Bundle> + Send + Sync + 'a {
        let (instance, net) = (self.instance, Arc::new(self));
        let (system, inner) = (instance.system(), Arc::clone(&net));
        let internal = instance.components().iter().enumerate().map(move |(at, component)| {
            inner.bundle(None, &Transition::internal(system, component.ty), &[at])
        });
        let joint = instance.interactions().iter().enumerate().flat_map(move |(at, atom)| {
            let net = Arc::clone(&net);
            lower::transitions_of(system, atom.ty).flat_map(move |each| net.bundles(at, each))
        });
        joint.chain(internal)
    }

    /// A bundle for each choice of distinct components for the singles.
    ///
    /// The last bundle has no firings, but it has a [size](Bundle::size). So a caller that limits the
    /// size of the net also stops among exponentially many transitions that nobody can take.
    fn bundles(self: &Arc<Self>, interaction: usize, transition: Transition) -> Lazy<'a, Bundle> {
        let owners = self.range(Some(interaction), transition.owner(), 0).to_vec();
        let (net, transition) = (Arc::clone(self), Arc::new(transition));
        let bundles = owners.into_iter().flat_map(move |owner| {
            let later = transition.singles.iter().enumerate().skip(1);
            let later =
                later.map(|(at, each)| (at, net.range(Some(interaction), each, owner).to_vec()));
            let parts = [(0, vec![owner])].into_iter().chain(later).collect();
            let (net, transition) = (Arc::clone(&net), Arc::clone(&transition));
            settled(Choice { parts, required: Vec::new() }, 0)
                .map(move |singles| net.bundle(Some(interaction), &transition, &singles))
        });
        let empty = Bundle { interaction: None, case: 0, options: vec![Vec::new(); 2] };
        Box::new(bundles.chain([empty]))
    }

    fn range(
        &self,
        interaction: Option<usize>,
        participant: &Participant,
        owner: usize,
    ) -> &[usize] {
        let atom = interaction.map_or(&[][..], |at| &self.instance.interactions()[at].components);
        self.ranges.range(participant.ty, participant.among, atom, owner)
    }

    fn bundle(
        &self,
        interaction: Option<usize>,
        transition: &Transition,
        singles: &[usize],
    ) -> Bundle {
        let mut takers = Vec::from_iter(transition.singles.iter().zip(singles.iter().copied()));
        for crowd in &transition.crowds {
            let others =
                self.range(interaction, crowd, singles[0]).iter().filter(|c| !singles.contains(c));
            takers.extend(others.map(|&component| (crowd, component)));
        }
        takers.sort_by_key(|(participant, _)| participant.part);
        let options = takers.into_iter().map(|(Participant { table, part, .. }, component)| {
            let entries = table.entries().filter(|m| self.locals(component).contains(m.from));
            let shift =
                |m: LocalMove| LocalShift { component, part: *part, from: m.from, to: m.to };
            entries.map(|m| Entry { shift: shift(m), is_move: !table.stays(m.from) }).collect()
        });
        Bundle { interaction, case: transition.origin.case(), options: options.collect() }
    }
}

impl Bundle {
    /// The arcs of all its firings, or `usize::MAX` if they are more.
    pub fn arcs(&self) -> usize {
        self.options.iter().fold(2 * self.options.len(), |arcs, all| arcs.saturating_mul(all.len()))
    }

    /// What it took to make, which may be more than its arcs when there is no firing.
    pub fn size(&self) -> usize {
        self.options.iter().map(|all| 1 + all.len()).sum()
    }

    /// Its firings, with the last component's choice varying fastest.
    pub fn firings(self) -> impl Iterator<Item = Firing> {
        let Self { interaction, case, options } = self;
        product(options).map(move |chosen| {
            let shifts = chosen.iter().filter(|each| each.is_move).map(|each| each.shift).collect();
            let passed_over =
                (chosen.iter().filter(|each| !each.is_move)).map(|Entry { shift, .. }| {
                    LocalPlace { component: shift.component, local: shift.from }
                });
            Firing { step: Step { interaction, case, shifts }, passed_over: passed_over.collect() }
        })
    }
}

impl Firing {
    /// The places that it takes a token from.
    pub fn pre(&self) -> impl Iterator<Item = LocalPlace> {
        let left =
            self.step.shifts.iter().map(|s| LocalPlace { component: s.component, local: s.from });
        left.chain(self.passed_over.iter().copied())
    }

    /// The places that it gives a token to.
    pub fn post(&self) -> impl Iterator<Item = LocalPlace> {
        let entered =
            self.step.shifts.iter().map(|s| LocalPlace { component: s.component, local: s.to });
        entered.chain(self.passed_over.iter().copied())
    }
}

/// Each choice of components for the parts from `at` on, when the earlier parts have one candidate.
/// It asks for a matching first, so it never searches in vain.
fn settled<'a>(mut choice: Choice, at: usize) -> Lazy<'a, Vec<usize>> {
    if !choice.exists(None) {
        return Box::new(std::iter::empty());
    }
    let Some((_, candidates)) = choice.parts.get_mut(at) else {
        return Box::new([choice.parts.iter().map(|(_, only)| only[0]).collect()].into_iter());
    };
    Box::new(std::mem::take(candidates).into_iter().flat_map(move |component| {
        let mut narrowed = choice.clone();
        narrowed.parts[at].1.push(component);
        settled(narrowed, at + 1)
    }))
}

/// One item of each list, in every way.
fn product<T: Clone>(lists: Vec<Vec<T>>) -> impl Iterator<Item = Vec<T>> {
    let mut digits = lists.iter().all(|list| !list.is_empty()).then(|| vec![0; lists.len()]);
    std::iter::from_fn(move || {
        let chosen = digits.as_mut()?;
        let items = lists.iter().zip(&*chosen).map(|(list, &i)| list[i].clone()).collect();
        match (0..chosen.len()).rfind(|&i| chosen[i] + 1 < lists[i].len()) {
            Some(i) => {
                chosen[i] += 1;
                chosen[i + 1..].fill(0);
            }
            None => digits = None,
        }
        Some(items)
    })
}
