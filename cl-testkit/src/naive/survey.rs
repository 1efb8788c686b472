//! Explores the small instances of a check's choices, smallest first, and says what holds of them.

use std::cell::OnceCell;

use super::behaviour::{Behaviour, Marking};
use super::family::Family;
use super::graph::Graph;
use super::model::Model;
use crate::spec::Property;

/// How far a survey goes.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The largest size: components plus the values of the ranged constants.
    pub size: usize,
    /// The markings of one instance. Past them, its choice of constants is given up.
    pub markings: usize,
    /// The markings of all instances together.
    pub all_markings: usize,
}

/// What a property comes to. Of several instances, the greatest outcome counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Liveness holds because nobody ever matches or waits.
    Vacuous,
    /// Safety holds, or liveness holds because no run can go round while somebody matches or waits.
    Holds,
    /// Liveness holds because each run that does go round is unfair.
    HoldsByFairness,
    /// There is a bug.
    Violated,
}

impl Outcome {
    /// The greatest of them. It stops at the first bug.
    pub(super) fn greatest(outcomes: impl Iterator<Item = Self>) -> Self {
        let mut greatest = Self::Vacuous;
        for outcome in outcomes {
            greatest = greatest.max(outcome);
            if greatest == Self::Violated {
                break;
            }
        }
        greatest
    }
}

/// An instance with every marking that it reaches.
#[derive(Debug)]
pub struct Explored<'a> {
    /// The instance and its constants.
    pub behaviour: Behaviour<'a>,
    /// The markings, by their distance from a start.
    pub layers: Vec<Vec<Marking>>,
    graph: OnceCell<Graph>,
}

impl Explored<'_> {
    /// Its components plus the values of the ranged constants.
    pub fn size(&self) -> usize {
        self.behaviour.instance.size() + self.behaviour.model.weight()
    }

    /// What the property comes to on this instance.
    pub fn outcome(&self, property: &Property) -> Outcome {
        if property.is_liveness() {
            let graph =
                self.graph.get_or_init(|| Graph::new(&self.behaviour, self.layers.concat()));
            graph.outcome(&self.behaviour, property)
        } else if self.behaviour.distance(property, &self.layers).is_some() {
            Outcome::Violated
        } else {
            Outcome::Holds
        }
    }
}

/// The small instances of some models.
#[derive(Debug)]
pub struct Survey<'a> {
    /// The instances that were explored, by size.
    pub explored: Vec<Explored<'a>>,
    /// Every smaller instance of each model is among them.
    pub complete_below: usize,
}

impl<'a> Survey<'a> {
    /// Explores all that the limits allow. Instances that differ in order alone count as one,
    /// unless `ordered`.
    pub fn new(models: &'a [Model<'a>], ordered: bool, limits: Limits) -> Self {
        Self::until(models, ordered, limits, |_| false)
    }

    /// The same, but it ends with the first instance that `is_last`.
    pub fn until(
        models: &'a [Model<'a>],
        ordered: bool,
        limits: Limits,
        mut is_last: impl FnMut(&Explored<'a>) -> bool,
    ) -> Self {
        let (mut instances, mut complete_below) = (Vec::new(), limits.size + 1);
        for (choice, model) in models.iter().enumerate() {
            let Some(largest) = limits.size.checked_sub(model.weight()) else { continue };
            let by_size = Family::of(model, largest, ordered).by_size;
            complete_below = complete_below.min(model.weight() + by_size.len());
            let sized =
                by_size.into_iter().flatten().map(|i| (model.weight() + i.size(), choice, i));
            instances.extend(sized);
        }
        instances.sort();
        let (mut explored, mut given_up, mut left) = (Vec::new(), Vec::new(), limits.all_markings);
        for (size, choice, instance) in instances {
            if given_up.contains(&choice) {
                continue;
            }
            let behaviour = Behaviour::new(&models[choice], instance);
            let Some(layers) = behaviour.reachable(limits.markings.min(left)) else {
                complete_below = complete_below.min(size);
                given_up.push(choice);
                continue;
            };
            left -= layers.iter().map(Vec::len).sum::<usize>();
            explored.push(Explored { behaviour, layers, graph: OnceCell::new() });
            if explored.last().is_some_and(&mut is_last) {
                complete_below = complete_below.min(size);
                break;
            }
        }
        Self { explored, complete_below }
    }

    /// What the property comes to on all of the instances.
    pub fn outcome(&self, property: &Property) -> Outcome {
        Outcome::greatest(self.explored.iter().map(|one| one.outcome(property)))
    }
}
