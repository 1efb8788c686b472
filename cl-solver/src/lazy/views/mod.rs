//! The tree automaton that guesses a refuting set, over the views learned so far.
//!
//! A view is a family, and the set's weights on the components of a subtree's interface. A summary
//! has, for each view, the pairs of counts that the sets with that view have in the subtree.

mod learn;

use cl_core::interner::Interner;
use cl_core::system::{ComponentType, StateId};

use super::counts::{Counts, Pairs};
use super::weights::Weights;
use crate::budget::Meter;
use crate::joins::Plan;

/// A family, then the weights on each component of an interface, all by their numbers.
type View = Vec<u32>;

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
    used: usize,
    bits: usize,
    /// The refuting pairs of the empty views. Its length is that of a summary.
    refuting: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Field {
    word: u32,
    shift: u8,
}

/// The transitions of one step.
#[derive(Default)]
struct Joins {
    transitions: Vec<Transition>,
    /// Those whose result is not in use.
    dormant: Vec<([usize; 2], View)>,
    /// How many views of each side have been paired.
    paired: [usize; 2],
    /// This many transitions stayed dormant when `used_results` views of the result were in use.
    asleep: usize,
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

impl Views {
    pub fn new(meter: Meter) -> Self {
        let mut weights: Interner<Weights> = Interner::default();
        weights.intern(Weights::default());
        Self {
            families: Vec::new(),
            weights,
            classes: Vec::new(),
            joins: Vec::new(),
            meter,
            views: 0,
            bytes: 0,
        }
    }

    /// Makes room for the plan's classes and steps. Most strategies never get this far.
    pub fn open(&mut self, plan: &Plan<'_>) {
        self.classes.resize_with(plan.widths.len(), Class::default);
        self.joins.resize_with(plan.steps.len(), Joins::default);
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// The words in a summary of the class.
    pub fn words(&self, class: usize) -> usize {
        self.classes[class].refuting.len()
    }

    /// The summary of a leaf: a component from its start to its bad state, or else no tokens.
    pub fn leaf(
        &self,
        class: usize,
        placed: Option<(&ComponentType, [StateId; 2])>,
        summary: &mut Vec<u64>,
    ) {
        let class = &self.classes[class];
        summary.clear();
        summary.resize(class.refuting.len(), 0);
        for (index, field) in class.fields.iter().enumerate() {
            let Some(field) = field else { continue };
            let view = &class.views[index];
            let counts = &self.families[view[0] as usize];
            let Some((ty, [start, bad])) = placed else {
                field.add(summary, counts.single(0, 0));
                continue;
            };
            let weights = &self.weights[view[1] as usize];
            if weights.allow_internal_steps(counts.family, ty) {
                field.add(summary, counts.single(weights.of(start), weights.of(bad)));
            }
        }
    }

    /// Whether a set that lies wholly inside the subtree refutes it, whatever surrounds it.
    #[inline]
    pub fn refuted(&self, class: usize, summary: &[u64]) -> bool {
        self.classes[class].refuting.iter().zip(summary).any(|(mask, word)| mask & word != 0)
    }

    /// Fills in the left side of a step. Returns the work of each join that follows.
    pub fn prepare(&self, step: usize, left: &[u64], partial: &mut Partial) -> usize {
        partial.0.clear();
        for &transition in &self.joins[step].transitions {
            let pairs = transition.sides[0].get(left, &self.families[transition.family as usize]);
            if pairs != 0 {
                partial.0.push((pairs, transition));
            }
        }
        1 + partial.0.len() / 2
    }

    #[inline]
    pub fn join(&self, left: &Partial, right: &[u64], summary: &mut [u64]) {
        summary.fill(0);
        for &(pairs, transition) in &left.0 {
            let counts = &self.families[transition.family as usize];
            let others = transition.sides[1].get(right, counts);
            if others != 0 {
                transition.result.add(summary, counts.sum(pairs, others));
            }
        }
    }
}

impl Field {
    #[inline]
    fn get(self, summary: &[u64], counts: &Counts) -> Pairs {
        (summary[self.word as usize] >> self.shift) as Pairs & ((1 << counts.width) - 1)
    }

    #[inline]
    fn add(self, summary: &mut [u64], pairs: Pairs) {
        summary[self.word as usize] |= u64::from(pairs) << self.shift;
    }
}
