//! The reachable markings of the smallest instances, by which a property is chosen.

use std::slice;

use crate::naive::{Explored, Limits, Model, Outcome, Survey};
use crate::rng::Rng;
use crate::spec::{Atom, Expr, Filter, Formula, Property};

/// Some instances, smallest first, each with its markings by their distance from a start.
pub struct Sample<'a>(pub Survey<'a>);

impl<'a> Sample<'a> {
    /// The instances of up to `largest` components, as far as `markings` markings go.
    pub fn new(model: &'a Model<'a>, largest: usize, ordered: bool, markings: usize) -> Self {
        let limits = Limits { size: largest, markings, all_markings: markings };
        Self(Survey::new(slice::from_ref(model), ordered, limits))
    }

    /// The size of its largest instance.
    pub fn largest(&self) -> usize {
        self.0.explored.last().map_or(0, Explored::size)
    }

    /// The most steps that any of its markings needs.
    pub fn depth(&self) -> usize {
        self.0.explored.iter().map(|one| one.layers.len().saturating_sub(1)).max().unwrap_or(0)
    }

    /// The size of the first instance that violates a safety property, and the steps that it takes.
    pub fn violation(&self, property: &Property) -> Option<(usize, usize)> {
        let mut explored = self.0.explored.iter();
        explored.find_map(|one| Some((one.size(), one.behaviour.distance(property, &one.layers)?)))
    }

    /// The size of the first instance that violates a property of any kind.
    pub fn bug(&self, property: &Property) -> Option<usize> {
        let mut explored = self.0.explored.iter();
        explored.find(|one| one.outcome(property) == Outcome::Violated).map(Explored::size)
    }

    /// Whether some random marking of the largest instance is bad, be it reachable or not.
    pub fn could_violate(&self, rng: &mut Rng, property: &Property) -> bool {
        self.0.explored.last().is_some_and(|Explored { behaviour, .. }| {
            let machines = (0..behaviour.instance.size()).map(|c| behaviour.machine(c));
            let marking =
                |_| machines.clone().map(|machine| rng.below(machine.locals.len())).collect();
            behaviour.distance(property, &[(0..100).map(marking).collect()]).is_some()
        })
    }

    fn reaches(&self, pattern: &Formula, condition: &Option<Expr>) -> bool {
        self.violation(&Property::Pattern(pattern.clone(), condition.clone())).is_some()
    }

    /// Shrinks a pattern that the sample does not reach, by dropping each atom that it can do
    /// without.
    ///
    /// This gives nothing if the pattern is reached. Nor does it if the rest is unreached for the
    /// plain reason that no instance has such components and interactions, in whatever states.
    pub fn unreached_part(
        &self,
        mut pattern: Formula,
        mut condition: Option<Expr>,
    ) -> Option<Property> {
        if self.reaches(&pattern, &condition) {
            return None;
        }
        if !self.reaches(&pattern, &None) {
            condition = None;
        }
        for at in (0..pattern.atoms.len()).rev() {
            let mut part = pattern.clone();
            let dropped = part.atoms.remove(at).variables();
            let left: Vec<usize> = part.atoms.iter().flat_map(Atom::variables).collect();
            let dangles =
                |var: &usize| !left.contains(var) && condition.iter().any(|c| c.mentions(*var));
            if !dropped.iter().any(dangles) && !self.reaches(&part, &condition) {
                pattern = part;
            }
        }
        let mut shape = pattern.clone();
        for atom in &mut shape.atoms {
            atom.visit(&mut |atom| {
                if let Atom::Component(_, filter) | Atom::All(filter) = atom {
                    *filter = Filter::plain(filter.ty, Vec::new());
                }
            });
        }
        (!pattern.atoms.is_empty() && self.reaches(&shape, &None))
            .then_some(Property::Pattern(pattern, condition))
    }
}
