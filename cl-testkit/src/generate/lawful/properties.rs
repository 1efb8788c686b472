//! Random properties, most of which the law has something to say about.

use super::generator::{Atoms, Generator, Law};
use crate::spec::Property;

impl Generator<'_> {
    pub(super) fn property(&mut self, number: usize) -> Property {
        let mut pattern = Atoms::default();
        match number {
            0 if self.rng.chance(70) => return Property::Deadlock,
            2 if self.rng.chance(70) => self.anything(&mut pattern),
            _ if self.fixed_holders > 0 => self.all_holders(&mut pattern),
            _ => self.many_tokens(&mut pattern),
        }
        Property::Pattern(pattern.into(), None)
    }

    /// Adds a component with exactly so many tokens.
    fn holder(&mut self, pattern: &mut Atoms, ty: usize, tokens: usize) {
        let states = self.states(ty, |other| other == tokens);
        let states = if self.rng.chance(70) { states } else { self.some_of(&states) };
        let var = pattern.variable(ty);
        pattern.components.push((var, states));
    }

    /// One token more than the sentence starts with, or just as many.
    fn many_tokens(&mut self, pattern: &mut Atoms) {
        let mut wanted = (self.total + usize::from(self.rng.chance(80))).max(1);
        while wanted > 0 {
            let ty = self.rng.below(self.tokens.len());
            if let Some(tokens) = self.rng.any(self.tokens[ty].iter().copied().filter(|&t| t > 0)) {
                self.holder(pattern, ty, tokens);
                wanted = wanted.saturating_sub(tokens);
            }
        }
    }

    /// The tokens of every component that can hold any, usually in a total that the law forbids.
    fn all_holders(&mut self, pattern: &mut Atoms) {
        let mut tokens = Vec::new();
        for _ in 0..20 {
            tokens = (0..self.fixed_holders).map(|_| self.rng.pick(&self.tokens[0])).collect();
            let sum: usize = tokens.iter().sum();
            let forbidden = self.law == Law::Anything || !self.law.allows(self.total, sum);
            if forbidden && sum.abs_diff(self.total) == 1 {
                break;
            }
        }
        tokens.into_iter().for_each(|tokens| self.holder(pattern, 0, tokens));
    }

    /// Interactions on variables that they often share, and components on some of those or others.
    fn anything(&mut self, pattern: &mut Atoms) {
        for _ in 0..self.rng.pick(&[0, 1, 1, 1, 2, 2, 3]) {
            let ty = self.rng.below(self.spec.interactions.len());
            let ports = self.spec.interactions[ty].clone();
            let args =
                ports.iter().map(|port| self.pattern_variable(pattern, port.ty, 35)).collect();
            pattern.interactions.push((ty, args));
        }
        for _ in 0..self.rng.within(usize::from(pattern.interactions.is_empty())..=3) {
            let ty = self.rng.below(self.tokens.len());
            let var = self.pattern_variable(pattern, ty, 80);
            if pattern.components.iter().all(|atom| atom.0 != var) {
                pattern.components.push((var, self.any_states(ty)));
            }
        }
    }

    fn pattern_variable(&mut self, pattern: &mut Atoms, ty: usize, reuse: usize) -> usize {
        let known = self.rng.any(pattern.of_type(ty));
        known.filter(|_| self.rng.chance(reuse)).unwrap_or_else(|| pattern.variable(ty))
    }
}
