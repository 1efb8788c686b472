//! Random component types and interaction types that keep to the law.

use super::generator::Generator;
use crate::spec::{ComponentType, Final, Move, Part};

/// A component of the type `ty` goes from one state to another.
#[derive(Clone, Copy)]
struct Shift {
    ty: usize,
    from: usize,
    to: usize,
}

impl Shift {
    fn is_made_by(self, line: &Move) -> bool {
        line.states.as_ref().is_some_and(|(from, to)| *from == [self.from] && *to == self.to)
    }
}

impl Generator<'_> {
    pub(super) fn behaviours(&mut self) {
        let types =
            self.rng.pick(&[1, 1, 1, 2, 2, 3]).max(if self.fixed_holders > 0 { 2 } else { 1 });
        (0..types).for_each(|ty| self.component_type(ty));
        for _ in 0..self.rng.within(2..=3) {
            let arity = self.rng.pick(&[1, 2, 2, 2, 2, 2, 3]);
            let shifts = self.lawful_shifts(arity);
            self.interaction_type(&shifts);
            let back: Vec<Shift> =
                shifts.iter().map(|s| Shift { from: s.to, to: s.from, ..*s }).collect();
            if self.rng.chance(30) && self.is_lawful(&back) {
                self.interaction_type(&back);
            }
        }
        for _ in 0..self.rng.pick(&[0, 0, 1, 2]) {
            let shift = self.lawful_shifts(1)[0];
            self.add_move(shift, None);
        }
        // If every state with a token can idle, a deadlock needs all tokens to be gone.
        if self.rng.chance(25) {
            for ty in 0..types {
                for state in self.states(ty, |tokens| tokens > 0) {
                    self.add_move(Shift { ty, from: state, to: state }, None);
                }
            }
        }
    }

    fn component_type(&mut self, ty: usize) {
        let states = self.rng.pick(&[1, 2, 2, 2, 3, 3, 4]).max(if ty == 0 { 2 } else { 1 });
        let holds = ty == 0 || (self.fixed_holders == 0 && self.rng.chance(70));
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
    }

    fn is_lawful(&self, shifts: &[Shift]) -> bool {
        let taken = shifts.iter().map(|s| self.tokens[s.ty][s.from]).sum();
        let given = shifts.iter().map(|s| self.tokens[s.ty][s.to]).sum();
        self.law.allows(taken, given)
    }

    fn lawful_shifts(&mut self, arity: usize) -> Vec<Shift> {
        let is_mistake = self.rng.chance(self.mistake_percent);
        loop {
            let mut shift = || {
                let ty = if self.rng.chance(40) { 0 } else { self.rng.below(self.tokens.len()) };
                let states = self.tokens[ty].len();
                Shift { ty, from: self.rng.below(states), to: self.rng.below(states) }
            };
            let shifts: Vec<Shift> = (0..arity).map(|_| shift()).collect();
            let moving = shifts.iter().all(|shift| shift.from != shift.to);
            if (is_mistake || self.is_lawful(&shifts)) && (moving || self.rng.chance(10)) {
                return shifts;
            }
        }
    }

    fn interaction_type(&mut self, shifts: &[Shift]) {
        let ports = shifts.iter().map(|&shift| Part::named(shift.ty, self.port(shift))).collect();
        self.spec.interactions.push(ports);
    }

    /// A port with this move, and perhaps with others that take and give as many tokens.
    fn port(&mut self, shift: Shift) -> usize {
        let Shift { ty, from, to } = shift;
        let moves = &self.spec.components[ty].moves;
        let known = moves.iter().filter(|line| shift.is_made_by(line)).find_map(|line| line.port);
        if let Some(port) = known.filter(|_| self.rng.chance(60)) {
            return port;
        }
        let port = moves.iter().filter_map(|line| line.port).max().map_or(0, |last| last + 1);
        self.add_move(shift, Some(port));
        for _ in 0..self.rng.pick(&[0, 0, 1, 2, 4]) {
            let is_mistake = self.rng.chance(self.mistake_percent);
            let [from, to] = [from, to].map(|state| {
                let alike =
                    self.states(ty, |tokens| is_mistake || tokens == self.tokens[ty][state]);
                self.rng.pick(&alike)
            });
            self.add_move(Shift { ty, from, to }, Some(port));
        }
        port
    }

    fn add_move(&mut self, shift: Shift, port: Option<usize>) {
        let moves = &mut self.spec.components[shift.ty].moves;
        if !moves.iter().any(|line| line.port == port && shift.is_made_by(line)) {
            moves.push(Move::plain(shift.from, port, shift.to));
        }
    }
}
