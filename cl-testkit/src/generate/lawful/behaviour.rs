//! Random component types and interaction types that keep to the law.

use super::generator::Generator;
use crate::spec::{ComponentType, Final, Move, Part};

/// A component type, and the states that a component leaves and enters.
type Shift = (usize, usize, usize);

impl Generator<'_> {
    pub(super) fn behaviours(&mut self) {
        let types = self.rng.pick(&[1, 1, 1, 2, 2, 3]).max(if self.core > 0 { 2 } else { 1 });
        (0..types).for_each(|ty| self.component_type(ty));
        for _ in 0..self.rng.within(2..=3) {
            let arity = self.rng.pick(&[1, 2, 2, 2, 2, 2, 3]);
            let shifts = self.lawful_shifts(arity);
            self.interaction_type(&shifts);
            let back: Vec<Shift> = shifts.iter().map(|&(ty, from, to)| (ty, to, from)).collect();
            if self.rng.chance(30) && self.is_lawful(&back) {
                self.interaction_type(&back);
            }
        }
        for _ in 0..self.rng.pick(&[0, 0, 1, 2]) {
            let (ty, from, to) = self.lawful_shifts(1)[0];
            self.add_move(ty, (from, None, to));
        }
        // Then a deadlock needs all tokens gone.
        if self.rng.chance(25) {
            for ty in 0..types {
                for state in self.states(ty, |tokens| tokens > 0) {
                    self.add_move(ty, (state, None, state));
                }
            }
        }
    }

    fn component_type(&mut self, ty: usize) {
        let states = self.rng.pick(&[1, 2, 2, 2, 3, 3, 4]).max(if ty == 0 { 2 } else { 1 });
        let holds = ty == 0 || (self.core == 0 && self.rng.chance(70));
        let tokens = (0..states).map(|state| match state {
            _ if !holds => 0,
            0 | 1 => state,
            _ => self.rng.pick(&[0, 0, 1, 1, 2]),
        });
        self.tokens.push(tokens.collect());
        let percent = self.rng.pick(&[0, 0, 50, 90]);
        let finals: Vec<usize> = (0..states).filter(|_| self.rng.chance(percent)).collect();
        let finals =
            Vec::from_iter((!finals.is_empty()).then_some(Final { states: finals, guard: None }));
        self.spec.components.push(ComponentType { states, finals, ..ComponentType::default() });
        self.moves.push(Vec::new());
    }

    fn is_lawful(&self, shifts: &[Shift]) -> bool {
        let taken = shifts.iter().map(|&(ty, from, _)| self.tokens[ty][from]).sum();
        let given = shifts.iter().map(|&(ty, _, to)| self.tokens[ty][to]).sum();
        self.law.allows(taken, given)
    }

    fn lawful_shifts(&mut self, arity: usize) -> Vec<Shift> {
        let is_mistake = self.rng.chance(self.mistake_percent);
        loop {
            let mut shift = || {
                let ty = if self.rng.chance(40) { 0 } else { self.rng.below(self.tokens.len()) };
                (ty, self.rng.below(self.tokens[ty].len()), self.rng.below(self.tokens[ty].len()))
            };
            let shifts: Vec<Shift> = (0..arity).map(|_| shift()).collect();
            let moving = shifts.iter().all(|&(_, from, to)| from != to);
            if (is_mistake || self.is_lawful(&shifts)) && (moving || self.rng.chance(10)) {
                return shifts;
            }
        }
    }

    fn interaction_type(&mut self, shifts: &[Shift]) {
        let ports = shifts.iter().map(|&shift| Part::named(shift.0, self.port(shift))).collect();
        self.spec.interactions.push(ports);
    }

    /// A port with this move, and perhaps with others that take and give as many tokens.
    fn port(&mut self, (ty, from, to): Shift) -> usize {
        let moves = &self.moves[ty];
        let known = moves.iter().filter(|m| (m.0, m.2) == (from, to)).find_map(|m| m.1);
        if let Some(port) = known.filter(|_| self.rng.chance(60)) {
            return port;
        }
        let port = moves.iter().filter_map(|m| m.1).max().map_or(0, |last| last + 1);
        self.add_move(ty, (from, Some(port), to));
        for _ in 0..self.rng.pick(&[0, 0, 1, 2, 4]) {
            let is_mistake = self.rng.chance(self.mistake_percent);
            let [from, to] = [from, to].map(|state| {
                let alike =
                    self.states(ty, |tokens| is_mistake || tokens == self.tokens[ty][state]);
                self.rng.pick(&alike)
            });
            self.add_move(ty, (from, Some(port), to));
        }
        port
    }

    fn add_move(&mut self, ty: usize, new: (usize, Option<usize>, usize)) {
        if !self.moves[ty].contains(&new) {
            self.moves[ty].push(new);
            self.spec.components[ty].moves.push(Move::plain(new.0, new.1, new.2));
        }
    }
}
