//! The reachable markings of the smallest instances, by which a property is chosen.

use crate::naive::{Behaviour, Family, Marking, Model};
use crate::rng::Rng;
use crate::spec::{Atom, Expr, Filter, Formula, Property};

/// Some instances, smallest first, each with its markings by their distance from a start.
pub struct Sample<'a>(Vec<(Behaviour<'a>, Vec<Vec<Marking>>)>);

impl<'a> Sample<'a> {
    /// The instances of up to `largest` components, as far as `markings` markings go.
    pub fn new(model: &'a Model<'a>, largest: usize, ordered: bool, mut markings: usize) -> Self {
        let instances = Family::of(model, largest, ordered).by_size.into_iter().flatten();
        let searched = instances.map_while(|instance| {
            let behaviour = Behaviour::new(model, instance);
            let layers = behaviour.reachable(markings)?;
            markings = markings.checked_sub(layers.iter().map(Vec::len).sum())?;
            Some((behaviour, layers))
        });
        Self(searched.collect())
    }

    /// The size of its largest instance.
    pub fn largest(&self) -> usize {
        self.0.last().map_or(0, |(behaviour, _)| behaviour.instance.size())
    }

    /// The most steps that any of its markings needs.
    pub fn depth(&self) -> usize {
        self.0.iter().map(|(_, layers)| layers.len().saturating_sub(1)).max().unwrap_or(0)
    }

    /// The size of the first instance that violates the property, and the steps that it takes.
    pub fn violation(&self, property: &Property) -> Option<(usize, usize)> {
        self.0.iter().find_map(|(behaviour, layers)| {
            Some((behaviour.instance.size(), behaviour.distance(property, layers)?))
        })
    }

    /// Whether some random marking of the largest instance is bad, be it reachable or not.
    pub fn could_violate(&self, rng: &mut Rng, property: &Property) -> bool {
        self.0.last().is_some_and(|(behaviour, _)| {
            let machines =
                behaviour.instance.components.iter().map(|c| &behaviour.model.machines[c.0]);
            let marking =
                |_| machines.clone().map(|machine| rng.below(machine.locals.len())).collect();
            behaviour.distance(property, &[(0..100).map(marking).collect()]).is_some()
        })
    }

    fn reaches(&self, pattern: &Formula, condition: &Option<Expr>) -> bool {
        self.violation(&Property::Pattern(pattern.clone(), condition.clone())).is_some()
    }

    /// A part of the pattern that the sample does not reach, though it reaches each part of that,
    /// and though its components and interactions do occur together.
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
