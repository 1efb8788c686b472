//! The law, and what has been made so far.

use crate::rng::Rng;
use crate::spec::{Atom, Call, Filter, Formula, Spec};

/// What every step does to the total of tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    Keeps,
    NeverAdds,
    /// It never takes the total below this.
    Leaves(usize),
    KeepsParity,
    Anything,
}

impl Law {
    pub fn allows(self, taken: usize, given: usize) -> bool {
        match self {
            Self::Keeps => taken == given,
            Self::NeverAdds => given <= taken,
            Self::Leaves(least) => given >= taken.min(least),
            Self::KeepsParity => taken % 2 == given % 2,
            Self::Anything => true,
        }
    }
}

pub struct Generator<'r> {
    pub rng: &'r mut Rng,
    pub spec: Spec,
    pub law: Law,
    /// The tokens in each state of each component type. State 0 has none.
    pub tokens: Vec<Vec<usize>>,
    /// The tokens that the sentence starts with.
    pub total: usize,
    /// If not 0, the sentence places this many of `C0`, no rule places any, and they alone hold
    /// tokens. A pattern can then say that the total is small.
    pub fixed_holders: usize,
    /// The chance that a start or a step disregards the law.
    pub mistake_percent: usize,
}

impl Generator<'_> {
    /// The states of a type whose tokens are as wanted.
    pub fn states(&self, ty: usize, wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.tokens[ty].len()).filter(|&state| wanted(self.tokens[ty][state])).collect()
    }

    /// Usually one of the states, and otherwise several.
    pub fn some_of(&mut self, states: &[usize]) -> Vec<usize> {
        let (one, more) = (self.rng.pick(states), self.rng.pick(&[0, 0, 60]));
        states.iter().copied().filter(|&state| state == one || self.rng.chance(more)).collect()
    }

    pub fn any_states(&mut self, ty: usize) -> Vec<usize> {
        self.some_of(&self.states(ty, |_| true))
    }
}

/// A formula whose atoms are kept by kind.
#[derive(Default)]
pub struct Atoms {
    pub variables: Vec<usize>,
    pub components: Vec<(usize, Vec<usize>)>,
    pub interactions: Vec<(usize, Vec<usize>)>,
    pub calls: Vec<Call>,
}

impl Atoms {
    /// Adds a variable of this type.
    pub fn variable(&mut self, ty: usize) -> usize {
        self.variables.push(ty);
        self.variables.len() - 1
    }

    pub fn of_type(&self, ty: usize) -> Vec<usize> {
        (0..self.variables.len()).filter(|&var| self.variables[var] == ty).collect()
    }
}

impl From<Atoms> for Formula {
    fn from(Atoms { variables, components, interactions, calls }: Atoms) -> Self {
        let placed = |(var, states)| Atom::Component(var, Filter::plain(variables[var], states));
        let mut atoms: Vec<Atom> = components.into_iter().map(placed).collect();
        atoms.extend(interactions.into_iter().map(|(ty, args)| Atom::Interaction(ty, args)));
        atoms.extend(calls.into_iter().map(Atom::Call));
        Self { variables, anonymous: Vec::new(), atoms }
    }
}
