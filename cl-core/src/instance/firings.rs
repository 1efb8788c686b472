//! The Petri net of an instance over local states, with every firing of its wide interactions.

use std::sync::Arc;

use super::architecture::Instance;
use super::choice::Choice;
use super::semantics::Semantics;
use super::step::{LocalPlace, LocalShift, Step};
use crate::system::{InteractionType, LabelId, LocalSet, Part, Role};

/// A place for each state of a component without variables, and for each local state of another
/// that its own moves reach.
#[derive(Debug)]
pub struct LocalNet<'a> {
    semantics: Semantics<'a>,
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
    /// For each component, what it may do, and whether that is a move.
    options: Vec<Vec<(LocalShift, bool)>>,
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
        Self { semantics: Semantics::new(instance), locals: locals.collect() }
    }

    /// The local states of a component that have places.
    pub fn locals(&self, component: usize) -> &LocalSet {
        &self.locals[self.semantics.instance().components()[component].ty.index()]
    }

    /// The places, by component and then by local state.
    pub fn places(&self) -> impl Iterator<Item = LocalPlace> {
        (0..self.semantics.instance().size()).flat_map(move |component| {
            self.locals(component).iter().map(move |local| LocalPlace { component, local })
        })
    }

    /// The transitions of each interaction, then the internal ones of each component. They are made
    /// on demand, since an interaction has exponentially many.
    pub fn into_bundles(self) -> impl Iterator<Item = Bundle> + Send + Sync + 'a {
        let (instance, net) = (self.semantics.instance(), Arc::new(self));
        let inner = Arc::clone(&net);
        let internal = (0..instance.size()).map(move |component| {
            let options = vec![inner.moves(component, 0, LabelId::INTERNAL)];
            Bundle { interaction: None, case: 0, options }
        });
        let joint = (0..instance.interactions().len()).flat_map(move |interaction| {
            let (net, cases) = (Arc::clone(&net), net.type_of(interaction).cases.len());
            let choices = net.choices(interaction).take(if cases > 0 { usize::MAX } else { 0 });
            choices.flat_map(move |singles| {
                let net = Arc::clone(&net);
                (0..cases).flat_map(move |case| net.bundles(interaction, case, &singles))
            })
        });
        joint.chain(internal)
    }

    fn type_of(&self, interaction: usize) -> &'a InteractionType {
        let instance = self.semantics.instance();
        &instance.system()[instance.interactions()[interaction].ty]
    }

    /// Each choice of distinct components for the parts that are taken singly.
    fn choices(self: &Arc<Self>, interaction: usize) -> Lazy<'a, Vec<usize>> {
        let (instance, ty) = (self.semantics.instance(), self.type_of(interaction));
        let atom = &instance.interactions()[interaction];
        if !ty.is_wide() {
            return Box::new(atom.can_fire().then(|| atom.components.clone()).into_iter());
        }
        let net = Arc::clone(self);
        let firsts: Vec<usize> = self.semantics.range(interaction, &ty.parts[0], 0).collect();
        Box::new(firsts.into_iter().flat_map(move |first| {
            let later = ty.parts.iter().enumerate().skip(1).filter(|(_, p)| p.role.is_single());
            let later =
                later.map(|(at, p)| (at, net.semantics.range(interaction, p, first).collect()));
            let parts = [(0, vec![first])].into_iter().chain(later).collect();
            settled(Choice { parts, required: Vec::new() }, 0)
        }))
    }

    /// One for each choice of who takes the `any ready` parts, if anybody does.
    fn bundles(&self, interaction: usize, case: usize, singles: &[usize]) -> Lazy<'a, Bundle> {
        let ty = self.type_of(interaction);
        let mut next = singles.iter();
        let alternatives = ty.parts.iter().enumerate().map(|(index, part)| {
            let label = ty.cases[case].labels[index];
            let moves = |c: usize| self.moves(c, index, label);
            let stays = |c: usize| self.stays(c, index, label);
            let others = || self.others(interaction, part, singles);
            match part.role {
                Role::Named(_) | Role::Any => {
                    vec![next.next().map(|&c| moves(c)).into_iter().collect()]
                }
                Role::All => vec![others().map(moves).collect()],
                Role::AllReady => vec![others().map(|c| [moves(c), stays(c)].concat()).collect()],
                Role::AnyReady => {
                    let one = vec![others().flat_map(moves).collect()];
                    vec![one, others().map(stays).collect()]
                }
            }
        });
        let alternatives: Vec<Vec<Vec<_>>> = alternatives.collect();
        let interaction = Some(interaction);
        Box::new(product(alternatives).map(move |parts| Bundle {
            interaction,
            case,
            options: parts.concat(),
        }))
    }

    fn others(
        &self,
        interaction: usize,
        part: &Part,
        singles: &[usize],
    ) -> impl Iterator<Item = usize> {
        self.semantics.range(interaction, part, singles[0]).filter(|c| !singles.contains(c))
    }

    fn moves(&self, component: usize, part: usize, label: LabelId) -> Vec<(LocalShift, bool)> {
        let moves = self.semantics.instance().type_of(component).behaviour.moves(label).iter();
        let kept = moves.filter(|m| self.locals(component).contains(m.from));
        kept.map(|m| (LocalShift { component, part, from: m.from, to: m.to }, true)).collect()
    }

    fn stays(&self, component: usize, part: usize, label: LabelId) -> Vec<(LocalShift, bool)> {
        let enabling = self.semantics.instance().type_of(component).behaviour.enabling(label);
        let without = self.locals(component) - &enabling;
        without.iter().map(|from| (LocalShift { component, part, from, to: from }, false)).collect()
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
            let shifts = chosen.iter().filter(|each| each.1).map(|each| each.0).collect();
            let passed_over = (chosen.iter().filter(|each| !each.1))
                .map(|(shift, _)| LocalPlace { component: shift.component, local: shift.from });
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

/// Each way to settle the parts from `at` on. No way that it tries is a dead end.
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
