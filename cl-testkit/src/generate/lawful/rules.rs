//! Random predicates, rules and a sentence, all tight by construction.

use std::ops::Range;

use super::generator::{Atoms, Generator};
use crate::spec::{Call, Formula, Index, Parameter, Predicate, Rule};

/// A formula in the making.
#[derive(Default)]
struct Draft {
    formula: Atoms,
    /// The variables that nothing places yet, and something must.
    unplaced: Vec<usize>,
    /// How many variables are parameters.
    parameters: usize,
    /// The index variables that the head binds.
    indices: Vec<usize>,
}

impl Generator<'_> {
    pub(super) fn grammar(&mut self) {
        let count = self.rng.pick(&[1, 1, 2, 2, 3, 4]);
        self.spec.predicates = (0..count).map(|_| self.predicate()).collect();
        for predicate in 0..count {
            // The first rule usually ends the recursion.
            let ending = if self.rng.chance(99) { predicate + 1..count } else { 0..count };
            let calls = self.rng.pick(&[0, 0, 1, 2]);
            self.rule(predicate, ending, calls, true);
            for _ in 0..self.rng.pick(&[0, 1, 1, 1, 1, 2]) {
                let callees = if self.rng.chance(50) { predicate..predicate + 1 } else { 0..count };
                let calls = self.rng.pick(&[0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4]);
                self.rule(predicate, callees, calls, false);
            }
            if self.rng.chance(8) {
                self.permutation(predicate);
            }
        }
        self.sentence();
    }

    /// A type that rules may place.
    fn rule_type(&mut self) -> usize {
        self.rng.within(usize::from(self.fixed_holders > 0)..=self.tokens.len() - 1)
    }

    fn predicate(&mut self) -> Predicate {
        let parameters = (0..self.rng.pick(&[0, 1, 1, 2, 2, 2, 3])).map(|position| {
            let borrowed = self.rng.chance(if position == 0 { 25 } else { 50 });
            let ty = if borrowed { self.rng.below(self.tokens.len()) } else { self.rule_type() };
            Parameter { ty, borrowed }
        });
        Predicate {
            parameters: parameters.collect(),
            indices: self.rng.pick(&[0, 0, 0, 0, 0, 1, 1, 2]),
        }
    }

    fn rule(&mut self, predicate: usize, callees: Range<usize>, calls: usize, first: bool) {
        let mut draft = Draft::default();
        let head = self.head(&mut draft, predicate, first);
        for _ in 0..calls {
            if let Some(callee) = self.rng.any(callees.clone()) {
                self.call(&mut draft, callee);
            }
        }
        if self.rng.chance(if draft.unplaced.is_empty() { 60 } else { 15 }) {
            let var = draft.formula.variable(self.rule_type());
            draft.unplaced.push(var);
        }
        let body = self.finish(draft, 1);
        self.spec.rules.push(Rule { head, body });
    }

    fn head(&mut self, draft: &mut Draft, predicate: usize, first: bool) -> Call {
        let Predicate { indices, parameters } = self.spec.predicates[predicate].clone();
        let mut args = Vec::new();
        for Parameter { ty, borrowed } in parameters {
            let alias = draft.unplaced.iter().copied().find(|&v| draft.formula.variables[v] == ty);
            let alias = alias.filter(|_| !borrowed && self.rng.chance(if first { 60 } else { 10 }));
            args.push(alias.unwrap_or_else(|| draft.formula.variable(ty)));
            if alias.is_none() && !borrowed {
                draft.unplaced.push(draft.formula.variables.len() - 1);
            }
        }
        draft.parameters = draft.formula.variables.len();
        let indices = (0..indices).map(|position| {
            if self.rng.chance(if first { 12 } else { 20 }) {
                return Index::Number(if first { 0 } else { self.rng.below(3) });
            }
            let var = if !first && self.rng.chance(20) { 0 } else { position };
            draft.indices.push(var);
            Index::Variable(var, if first { 0 } else { self.rng.pick(&[0, 1, 1, 1, 2]) })
        });
        Call { predicate, indices: indices.collect(), args }
    }

    /// Adds a call. What it borrows is left open, since that may be a variable yet to come.
    fn call(&mut self, draft: &mut Draft, predicate: usize) {
        let Predicate { indices, parameters } = self.spec.predicates[predicate].clone();
        let indices = (0..indices).map(|_| match self.rng.any(draft.indices.iter().copied()) {
            Some(var) if self.rng.chance(85) => Index::Variable(var, self.rng.pick(&[0, 0, 1, 2])),
            _ => Index::Number(self.rng.below(4)),
        });
        let indices = indices.collect();
        let args = parameters.iter().map(|&Parameter { ty, borrowed }| {
            let fitting = (0..draft.unplaced.len())
                .filter(|&i| draft.formula.variables[draft.unplaced[i]] == ty);
            match self.rng.any(fitting) {
                _ if borrowed => usize::MAX,
                Some(i) if self.rng.chance(40) => draft.unplaced.remove(i),
                _ => draft.formula.variable(ty),
            }
        });
        let args = args.collect();
        draft.formula.calls.push(Call { predicate, indices, args });
    }

    /// Lends what the calls borrow, places what is left, and wires the variables together.
    fn finish(&mut self, mut draft: Draft, wiring: usize) -> Formula {
        let mut calls = std::mem::take(&mut draft.formula.calls);
        for call in &mut calls {
            let parameters = &self.spec.predicates[call.predicate].parameters;
            for (arg, &Parameter { ty, .. }) in
                call.args.iter_mut().zip(parameters).filter(|(_, p)| p.borrowed)
            {
                *arg = self.rng.any(draft.formula.of_type(ty)).unwrap_or_else(|| {
                    draft.unplaced.push(draft.formula.variables.len());
                    draft.formula.variable(ty)
                });
            }
        }
        draft.formula.calls = calls;
        for var in std::mem::take(&mut draft.unplaced) {
            let is_mistake = self.rng.chance(self.mistake_percent);
            let states =
                self.states(draft.formula.variables[var], |tokens| is_mistake || tokens == 0);
            draft.formula.components.push((var, self.some_of(&states)));
        }
        for _ in 0..wiring * draft.formula.variables.len() + self.rng.below(3) {
            self.wire(&mut draft);
        }
        draft.formula.into()
    }

    /// Tries to add an interaction. It seldom adds one that a caller or a callee could add too, since
    /// a duplicate makes the spec ill formed.
    fn wire(&mut self, draft: &mut Draft) {
        for _ in 0..4 {
            let ty = self.rng.below(self.spec.interactions.len());
            let args = self.spec.interactions[ty]
                .iter()
                .map(|port| self.rng.any(draft.formula.of_type(port.ty)));
            let Some(args) = args.collect::<Option<Vec<usize>>>() else { continue };
            let distinct = (0..args.len()).all(|i| !args[..i].contains(&args[i]));
            let placed = |var: usize| draft.formula.components.iter().any(|atom| atom.0 == var);
            let own = args.iter().any(|&var| placed(var))
                && (draft.formula.calls.is_empty()
                    || args.iter().any(|&var| var >= draft.parameters));
            let mut calls = draft.formula.calls.iter();
            let shared = calls.any(|call| args.iter().all(|var| call.args.contains(var)));
            let own = own && (!shared || self.rng.chance(30));
            let atom = (ty, args);
            let plain = distinct && own && !draft.formula.interactions.contains(&atom);
            if plain || (self.rng.chance(2) && !draft.formula.interactions.contains(&atom)) {
                return draft.formula.interactions.push(atom);
            }
        }
    }

    /// A rule that adds nothing, and only swaps two parameters if any two are alike.
    fn permutation(&mut self, predicate: usize) {
        let Predicate { indices, parameters } = self.spec.predicates[predicate].clone();
        let indices = (0..indices).map(|var| Index::Variable(var, 0)).collect();
        let head = Call { predicate, indices, args: (0..parameters.len()).collect() };
        let mut call = head.clone();
        let pairs = (0..parameters.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        if let Some((a, b)) = self.rng.any(pairs.filter(|&(a, b)| parameters[a] == parameters[b])) {
            call.args.swap(a, b);
        }
        let variables = parameters.iter().map(|parameter| parameter.ty).collect();
        self.spec.rules.push(Rule {
            head,
            body: Atoms { variables, calls: vec![call], ..Atoms::default() }.into(),
        });
    }

    fn sentence(&mut self) {
        let mut draft = Draft::default();
        let mut left = self.total;
        while left > 0 || draft.formula.variables.len() < self.fixed_holders {
            let holding = self.states(0, |tokens| tokens <= left && (tokens > 0 || left == 0));
            let tokens = self.tokens[0][self.rng.pick(&holding)];
            let states = self.some_of(&self.states(0, |other| other == tokens));
            let var = draft.formula.variable(0);
            draft.formula.components.push((var, states));
            left -= tokens;
        }
        self.call(&mut draft, 0);
        if self.rng.chance(20) {
            let other = self.rng.below(self.spec.predicates.len());
            self.call(&mut draft, other);
        }
        let wiring = self.rng.within(1..=2) + usize::from(self.fixed_holders > 0);
        self.spec.sentence = self.finish(draft, wiring);
    }
}
