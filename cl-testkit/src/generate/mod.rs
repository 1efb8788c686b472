//! Makes random specs.
//!
//! Wholly random behaviours are nearly always wrong at once. So each state holds some tokens, each
//! step keeps to a *law* of their total, and the properties ask about that total. Many such checks
//! are true for a reason that only an invariant gives, and an occasional slip makes a bug.

mod behaviour;
mod properties;
mod rules;

use crate::Rng;
use crate::spec::Spec;

/// What every step does to the total of tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Law {
    Keeps,
    NeverAdds,
    /// It never takes the total below this.
    Leaves(usize),
    KeepsParity,
    Anything,
}

impl Law {
    fn allows(self, taken: usize, given: usize) -> bool {
        match self {
            Self::Keeps => taken == given,
            Self::NeverAdds => given <= taken,
            Self::Leaves(least) => given >= taken.min(least),
            Self::KeepsParity => taken % 2 == given % 2,
            Self::Anything => true,
        }
    }
}

struct Generator<'r> {
    rng: &'r mut Rng,
    spec: Spec,
    law: Law,
    /// The tokens in each state of each component type. State 0 has none.
    tokens: Vec<Vec<usize>>,
    /// The tokens that the sentence starts with.
    total: usize,
    /// If not 0, the sentence places this many of `C0`, no rule places any, and they alone hold
    /// tokens. A pattern can then say that the total is small.
    core: usize,
    /// How often, in a hundred, a start or a step disregards the law.
    slips: usize,
}

impl Spec {
    /// A random tight spec. It may have a duplicate interaction, or no instance.
    pub fn random(rng: &mut Rng) -> Self {
        use Law::*;
        let law = rng.pick(&[
            Keeps,
            Keeps,
            Keeps,
            NeverAdds,
            NeverAdds,
            Leaves(1),
            Leaves(2),
            KeepsParity,
            KeepsParity,
            Anything,
        ]);
        let upward = matches!(law, Leaves(_) | KeepsParity);
        let core = if rng.chance(if upward { 70 } else { 25 }) { rng.within(3..=4) } else { 0 };
        let total = match law {
            Leaves(least) => least,
            _ => rng.pick(&[0, 1, 1, 2, 2, 3, 3]),
        };
        let slips = if law == Anything { 50 } else { rng.pick(&[0, 0, 5, 15]) };
        let mut generator =
            Generator { rng, spec: Self::default(), law, tokens: Vec::new(), total, core, slips };
        generator.behaviours();
        generator.grammar();
        generator.spec.checks = (0..3).map(|number| generator.property(number)).collect();
        generator.spec
    }
}

impl Generator<'_> {
    /// The states of a type whose tokens are as wanted.
    fn states(&self, ty: usize, wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.tokens[ty].len()).filter(|&state| wanted(self.tokens[ty][state])).collect()
    }

    /// Usually one of the states, and otherwise several.
    fn some_of(&mut self, states: &[usize]) -> Vec<usize> {
        let (one, more) = (self.rng.pick(states), self.rng.pick(&[0, 0, 60]));
        states.iter().copied().filter(|&state| state == one || self.rng.chance(more)).collect()
    }

    fn any_states(&mut self, ty: usize) -> Vec<usize> {
        self.some_of(&self.states(ty, |_| true))
    }
}
