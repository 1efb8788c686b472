//! Where a pattern lies in a marking.

use super::behaviour::Behaviour;
use super::evaluate::Names;
use super::unroll::unroll;
use crate::spec::{Atom, Expr, Formula};

/// The component on each variable of a pattern.
pub(super) type Placement = Vec<Option<usize>>;

/// The first atoms of a pattern, laid on an instance.
#[derive(Clone, Default)]
struct Match {
    /// The component on each variable.
    variables: Placement,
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

/// A pattern without `repeat`, to be looked for in the markings of one instance.
pub(super) struct Matcher<'a> {
    behaviour: &'a Behaviour<'a>,
    pattern: Formula,
    condition: &'a Option<Expr>,
}

impl<'a> Matcher<'a> {
    pub fn new(
        behaviour: &'a Behaviour<'a>,
        pattern: &Formula,
        condition: &'a Option<Expr>,
    ) -> Self {
        let flat = unroll(behaviour.model.names(), pattern, 0, usize::MAX);
        let pattern = flat.expect("the numbers in a pattern are exact").remove(0);
        Self { behaviour, pattern, condition }
    }

    pub fn occurs(&self, marking: &[usize]) -> bool {
        self.extends(&self.empty(), 0, marking, &mut |_| true)
    }

    /// Every way in which the marking contains the pattern.
    pub fn placements(&self, marking: &[usize]) -> Vec<Placement> {
        let mut all = Vec::new();
        self.extends(&self.empty(), 0, marking, &mut |whole| {
            all.push(whole.variables.clone());
            false
        });
        all
    }

    fn empty(&self) -> Match {
        Match { variables: vec![None; self.pattern.variables.len()], ..Match::default() }
    }

    /// Whether a match of the atoms before `next` extends to a whole one that is `wanted`.
    fn extends(
        &self,
        so_far: &Match,
        next: usize,
        marking: &[usize],
        wanted: &mut dyn FnMut(&Match) -> bool,
    ) -> bool {
        let Behaviour { instance, model, .. } = self.behaviour;
        let mut rest = |longer: &Match| self.extends(longer, next + 1, marking, wanted);
        match self.pattern.atoms.get(next) {
            Some(Atom::Component(var, filter)) => (0..marking.len()).any(|c| {
                instance.type_of(c) == filter.ty
                    && !so_far.components.contains(&c)
                    && model.satisfies(filter, marking[c])
                    && so_far.bind(&[*var], &[c]).is_some_and(|mut longer| {
                        longer.components.push(c);
                        rest(&longer)
                    })
            }),
            Some(Atom::Interaction(ty, args)) => {
                instance.interactions.iter().enumerate().any(|(at, (other, components))| {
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
                self.rest_fits(so_far, marking) && self.holds(so_far, marking) && wanted(so_far)
            }
        }
    }

    fn rest_fits(&self, whole: &Match, marking: &[usize]) -> bool {
        let Behaviour { instance, model, .. } = self.behaviour;
        self.pattern.atoms.iter().all(|atom| {
            let Atom::All(filter) = atom else { return true };
            let mut others = instance.of_type(filter.ty).into_iter();
            others.all(|c| whole.components.contains(&c) || model.satisfies(filter, marking[c]))
        })
    }

    fn holds(&self, whole: &Match, marking: &[usize]) -> bool {
        if self.condition.is_none() {
            return true;
        }
        let types = self.behaviour.instance.components.iter().map(|component| component.0);
        let everyone = types.enumerate().map(|(c, ty)| (ty, self.behaviour.local(marking, c)));
        let everyone: Vec<_> = everyone.collect();
        let with_variables = |c: usize| (c, &everyone[c].1.variables[..]);
        let matched = whole.variables.iter().map(|c| c.map(with_variables).unwrap_or_default());
        let matched: Vec<_> = matched.collect();
        let names =
            Names { matched: &matched, everyone: &everyone, ..self.behaviour.model.names() };
        names.holds(self.condition).expect("a condition has a value")
    }
}
