//! The tree automaton that guesses a refuting set, over the views learned so far.
//!
//! A *view* is a family, and the set's weights on the components of a subtree's interface. In a
//! token ring, one view of a chain of stations is "a mutex with the `holding` place of each end". A
//! view is *empty* if all its weights are 0.
//!
//! The row of a summary has a bit field for each view. It holds the [pairs of
//! counts](super::counts) that the sets with that view have in the subtree. So a row is a state of
//! the subset construction.

mod learn;

use cl_core::interner::Interner;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet};
use smallvec::SmallVec;

use super::bits;
use super::counts::{Counts, Pairs};
use super::model::StartAndBad;
use super::quotient::Quotient;
use super::weights::Weights;
use crate::budget::{Exhausted, Meter};
use crate::joins::Plan;

/// A family, then the weights on each component of an interface, all by their numbers.
type View = SmallVec<[u32; 6]>;

/// The number of the weights that count nothing.
const NOTHING: u32 = 0;

pub(super) struct Views {
    families: Vec<Counts>,
    weights: Interner<Weights>,
    classes: Vec<Class>,
    joins: Vec<Joins>,
    meter: Meter,
    views: usize,
    bytes: usize,
}

/// The views of one class, and where a summary keeps the pairs of each.
#[derive(Default)]
struct Class {
    views: Interner<View>,
    /// `None` for a view that is not in use yet.
    fields: Vec<Option<Field>>,
    /// How many views are in use, and how many bits of a row their fields take.
    used: usize,
    bits: usize,
    /// A row with the refuting pairs of each empty view.
    refuting: Vec<u64>,
}

/// Where a row keeps the pairs of one view.
#[derive(Clone, Copy)]
struct Field {
    word: u32,
    shift: u8,
    mask: Pairs,
}

/// The transitions of one step.
#[derive(Default)]
struct Joins {
    transitions: Vec<Transition>,
    /// Those whose result is not in use, each as the view of each side and that of the result.
    unused: Vec<([usize; 2], View)>,
    /// How many views of each side have been paired.
    paired: [usize; 2],
    /// The first `checked` of `unused` were last looked at when the result's class had
    /// `used_results` views in use. They need another look only once it has more.
    checked: usize,
    used_results: usize,
}

#[derive(Clone, Copy)]
struct Transition {
    sides: [Field; 2],
    result: Field,
    family: u8,
}

/// A step with its left summary filled in: the transitions that it can take, with its pairs.
#[derive(Default)]
pub(super) struct Partial(Vec<(Pairs, Transition)>);

/// The views that one component can have, as far as its internal steps go.
pub(super) struct Component<'a> {
    views: Vec<(Field, &'a Counts, &'a Weights)>,
    /// The place of each local state.
    places: &'a [LocalId],
    words: usize,
}

impl Views {
    pub fn new(plan: &Plan<'_>, meter: Meter) -> Self {
        let mut weights: Interner<Weights> = Interner::default();
        weights.intern(Weights::default());
        Self {
            families: Vec::new(),
            weights,
            classes: plan.widths.iter().map(|_| Class::default()).collect(),
            joins: plan.steps.iter().map(|_| Joins::default()).collect(),
            meter,
            views: 0,
            bytes: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// The words in a summary of the class.
    pub fn words(&self, class: usize) -> usize {
        self.classes[class].refuting.len()
    }

    /// The views of the class that are in use.
    fn used(&self, class: usize) -> impl Iterator<Item = (Field, &Counts, &View)> {
        let Class { views, fields, .. } = &self.classes[class];
        fields.iter().enumerate().filter_map(move |(index, &field)| {
            Some((field?, &self.families[views[index][0] as usize], &views[index]))
        })
    }

    /// The summary of a leaf without tokens.
    pub fn vacant(&self, class: usize, summary: &mut Vec<u64>) {
        *summary = vec![0; self.words(class)];
        self.used(class).for_each(|(field, counts, _)| field.add(summary, counts.single(0, 0)));
    }

    /// The views that a component of the type can have. `class` is that of the type's leaves.
    pub fn component<'a>(
        &'a self,
        net: &'a Quotient,
        class: usize,
        ty: ComponentTypeId,
        meter: &mut Meter,
    ) -> Result<Component<'a>, Exhausted> {
        let (ty, mut views) = (&net.types[ty.index()], Vec::new());
        for (field, counts, view) in self.used(class) {
            let weights = &self.weights[view[1] as usize];
            meter.tick(2 + ty.internal.len())?;
            if weights.allow_each(counts.family, &ty.internal) {
                views.push((field, counts, weights));
            }
        }
        Ok(Component { views, places: &ty.place_of, words: self.words(class) })
    }

    /// Whether a set that lies wholly inside the subtree refutes it, whatever surrounds it.
    #[inline]
    pub fn refuted(&self, class: usize, summary: &[u64]) -> bool {
        bits::intersect(&self.classes[class].refuting, summary)
    }

    /// Fills in the left side of a step. Returns the work of each join that follows.
    pub fn prepare(&self, step: usize, left: &[u64], partial: &mut Partial) -> usize {
        partial.0.clear();
        for transition in &self.joins[step].transitions {
            let pairs = transition.sides[0].get(left);
            if pairs != 0 {
                partial.0.push((pairs, *transition));
            }
        }
        1 + partial.0.len() / 2
    }

    #[inline]
    pub fn join(&self, left: &Partial, right: &[u64], summary: &mut [u64]) {
        summary.fill(0);
        for &(pairs, ref transition) in &left.0 {
            let others = transition.sides[1].get(right);
            if others != 0 {
                let counts = &self.families[transition.family as usize];
                transition.result.add(summary, counts.sum(pairs, others));
            }
        }
    }
}

impl Component<'_> {
    /// The local states in groups that have the same weights in every view.
    pub fn group_by_weights(
        &self,
        locals: &LocalSet,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<LocalId>>, Exhausted> {
        let mut weights: Interner<Vec<u8>> = Interner::default();
        let mut groups: Vec<Vec<LocalId>> = Vec::new();
        for local in locals.iter() {
            meter.tick(5 + self.views.len())?;
            let own = self.views.iter().map(|view| view.2.of(self.places[local.index()]) as u8);
            let group = weights.intern(own.collect());
            groups.resize_with(weights.len(), Vec::new);
            groups[group].push(local);
        }
        Ok(groups)
    }

    /// Writes the row of the component in these local states, and returns the work.
    pub fn summary(&self, locals: StartAndBad, summary: &mut Vec<u64>) -> usize {
        let [start, bad] = [locals.start, locals.bad].map(|local| self.places[local.index()]);
        summary.clear();
        summary.resize(self.words, 0);
        for (field, counts, weights) in &self.views {
            field.add(summary, counts.single(weights.of(start), weights.of(bad)));
        }
        2 + 2 * self.views.len()
    }
}

impl Field {
    #[inline]
    fn get(self, summary: &[u64]) -> Pairs {
        (summary[self.word as usize] >> self.shift) as Pairs & self.mask
    }

    #[inline]
    fn add(self, summary: &mut [u64], pairs: Pairs) {
        summary[self.word as usize] |= u64::from(pairs) << self.shift;
    }
}
