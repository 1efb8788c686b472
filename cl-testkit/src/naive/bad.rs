//! Which markings a property calls bad.

use super::behaviour::{Behaviour, Marking};
use super::evaluate::Names;
use super::unroll::unroll;
use crate::spec::{Atom, Expr, Property, Who};

/// The first atoms of a pattern, laid on an instance.
#[derive(Clone, Default)]
struct Match {
    /// The component on each variable.
    variables: Vec<Option<usize>>,
    /// What the component atoms match.
    components: Vec<usize>,
    /// What the interaction atoms match.
    interactions: Vec<usize>,
}

impl Match {
    fn bind(&self, variables: &[usize], components: &[usize]) -> Option<Self> {
        let mut longer = self.clone();
        let mut pairs = variables.iter().zip(components);
        pairs.all(|(&var, &c)| *longer.variables[var].get_or_insert(c) == c).then_some(longer)
    }
}

impl Behaviour<'_> {
    /// Whether the property calls the marking bad.
    pub fn is_bad(&self, property: &Property, marking: &[usize]) -> bool {
        self.distance(property, &[vec![marking.to_vec()]]).is_some()
    }

    /// The first of these [layers](Self::layers) that has a bad marking.
    pub fn distance(&self, property: &Property, layers: &[Vec<Marking>]) -> Option<usize> {
        let first = |bad: &dyn Fn(&Marking) -> bool| layers.iter().position(|l| l.iter().any(bad));
        match property {
            Property::Deadlock => first(&|marking| {
                self.steps(marking).is_empty()
                    && !(0..marking.len()).all(|c| self.is_final(marking, c))
            }),
            Property::DeadlockOf(filter) => first(&|marking| {
                let mut suspects = self.instance.of_type(filter.ty);
                suspects.retain(|&c| self.model.satisfies(filter, marking[c]));
                suspects.retain(|&c| !self.is_final(marking, c));
                !suspects.is_empty() && self.frozen(marking).iter().any(|c| suspects.contains(c))
            }),
            Property::Pattern(pattern, condition) => {
                let flat = unroll(self.model.names(), pattern, 0, usize::MAX);
                let flat = &flat.expect("the numbers in a pattern are exact")[0];
                let empty =
                    Match { variables: vec![None; flat.variables.len()], ..Match::default() };
                first(&|marking| self.extends(&empty, &flat.atoms, 0, condition, marking))
            }
        }
    }

    fn is_final(&self, marking: &[usize], component: usize) -> bool {
        self.model.machines[self.instance.components[component].0].finals[marking[component]]
    }

    /// The greatest frozen set.
    pub fn frozen(&self, marking: &[usize]) -> Vec<usize> {
        let moves_alone =
            |c| self.moves(marking, c, None).iter().any(|shift| shift.to != shift.from);
        let mut members: Vec<usize> = (0..marking.len()).filter(|&c| !moves_alone(c)).collect();
        loop {
            let before = members.len();
            for candidate in &self.candidates {
                let (mut changed, mut blocked) = (Vec::new(), false);
                for (at, (part, takers)) in candidate.parts.iter().enumerate() {
                    for &member in takers.iter().filter(|c| members.contains(c)) {
                        let moves = self.moves(marking, member, Some((candidate, at)));
                        blocked |= moves.is_empty() && (part.is_single() || part.who == Who::All);
                        changed.extend(moves.iter().any(|m| m.to != m.from).then_some(member));
                    }
                }
                members.retain(|member| blocked || !changed.contains(member));
            }
            if members.len() == before {
                return members;
            }
        }
    }

    /// Whether a match of the atoms before `next` extends to one of the whole pattern.
    fn extends(
        &self,
        so_far: &Match,
        atoms: &[Atom],
        next: usize,
        condition: &Option<Expr>,
        marking: &[usize],
    ) -> bool {
        let rest = |longer: &Match| self.extends(longer, atoms, next + 1, condition, marking);
        match atoms.get(next) {
            Some(Atom::Component(var, filter)) => (0..marking.len()).any(|c| {
                self.instance.components[c].0 == filter.ty
                    && !so_far.components.contains(&c)
                    && self.model.satisfies(filter, marking[c])
                    && so_far.bind(&[*var], &[c]).is_some_and(|mut longer| {
                        longer.components.push(c);
                        rest(&longer)
                    })
            }),
            Some(Atom::Interaction(ty, args)) => {
                self.instance.interactions.iter().enumerate().any(|(at, (other, components))| {
                    other == ty
                        && !so_far.interactions.contains(&at)
                        && so_far.bind(args, components).is_some_and(|mut longer| {
                            longer.interactions.push(at);
                            rest(&longer)
                        })
                })
            }
            Some(Atom::All(_)) => rest(so_far),
            Some(Atom::Call(_) | Atom::Repeat(_)) => unreachable!("the pattern is flat"),
            None => {
                self.rest_fits(so_far, atoms, marking) && self.holds(so_far, condition, marking)
            }
        }
    }

    fn rest_fits(&self, whole: &Match, atoms: &[Atom], marking: &[usize]) -> bool {
        atoms.iter().all(|atom| {
            let Atom::All(filter) = atom else { return true };
            let mut others = self.instance.of_type(filter.ty).into_iter();
            others
                .all(|c| whole.components.contains(&c) || self.model.satisfies(filter, marking[c]))
        })
    }

    fn holds(&self, whole: &Match, condition: &Option<Expr>, marking: &[usize]) -> bool {
        let with_variables = |c: usize| {
            let machine = &self.model.machines[self.instance.components[c].0];
            (c, &machine.locals[marking[c]].variables[..])
        };
        let matched = whole.variables.iter().map(|c| c.map(with_variables).unwrap_or_default());
        let names = Names { matched: &matched.collect::<Vec<_>>(), ..self.model.names() };
        names.holds(condition).expect("a condition has a value")
    }
}
