//! The rules that a sentence needs, in the form that the passes rewrite.

use rustc_hash::FxHashMap;

use super::Origin;
use crate::system::{
    CallIndex, ComponentAtom, ComponentTypeId, Formula, HeadIndex, InteractionAtom, PredicateId,
    RuleId, System, Var,
};

/// Predicates with their clauses. The first is the sentence.
pub(super) struct Program {
    pub symbols: Vec<Symbol>,
    /// Whether the passes must keep the order in which atoms are written.
    pub ordered: bool,
}

/// A predicate of the user's, the sentence, or a part cut out of a long rule.
pub(super) struct Symbol {
    pub name: String,
    pub written_by_user: bool,
    pub borrowed: Vec<bool>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Default)]
pub(super) struct Clause {
    pub indices: Vec<HeadIndex>,
    pub parameters: Vec<Var>,
    pub variables: Vec<Option<ComponentTypeId>>,
    pub components: Vec<ComponentAtom>,
    pub interactions: Vec<(InteractionAtom, Origin)>,
    pub calls: Vec<SymbolCall>,
}

#[derive(Clone)]
pub(super) struct SymbolCall {
    pub symbol: usize,
    pub indices: Vec<CallIndex>,
    pub args: Vec<Var>,
    /// How many component atoms stand before it.
    pub after: usize,
}

impl Program {
    /// Gathers the predicates that the sentence can reach.
    pub fn new(system: &System, sentence: &Formula, ordered: bool) -> Self {
        let mut reached = Reached::default();
        let mut symbols = vec![Symbol {
            name: "the sentence".to_owned(),
            written_by_user: false,
            borrowed: Vec::new(),
            clauses: vec![reached.clause(sentence, None)],
        }];
        while let Some(&predicate) = reached.order.get(symbols.len() - 1) {
            let clauses = system[predicate].rules.iter().map(|&id| Clause {
                indices: system[id].indices.clone(),
                parameters: system[id].parameters.clone(),
                ..reached.clause(&system[id].body, Some(id))
            });
            symbols.push(Symbol {
                name: system[predicate].name.clone(),
                written_by_user: !system[predicate].is_repeat,
                borrowed: system[predicate].borrowed.clone(),
                clauses: clauses.collect(),
            });
        }
        Self { symbols, ordered }
    }
}

#[derive(Default)]
struct Reached {
    order: Vec<PredicateId>,
    symbols: FxHashMap<PredicateId, usize>,
}

impl Reached {
    fn clause(&mut self, formula: &Formula, rule: Option<RuleId>) -> Clause {
        let interactions = formula.interactions.iter().cloned().enumerate();
        let calls = formula.calls.iter().map(|call| SymbolCall {
            symbol: *self.symbols.entry(call.predicate).or_insert_with(|| {
                self.order.push(call.predicate);
                self.order.len()
            }),
            indices: call.indices.clone(),
            args: call.args.clone(),
            after: call.after,
        });
        Clause {
            variables: formula.variables.iter().map(|variable| variable.ty).collect(),
            components: formula.components.clone(),
            interactions: interactions.map(|(atom, i)| (i, Origin { rule, atom })).collect(),
            calls: calls.collect(),
            ..Clause::default()
        }
    }
}

impl Clause {
    pub fn atoms(&self) -> usize {
        self.components.len() + self.interactions.len() + self.calls.len()
    }

    /// Gives every occurrence of a variable a new name. The caller sets `variables` to match.
    pub fn rename(&mut self, mut name: impl FnMut(Var) -> Var) {
        let occurrences = (self.parameters.iter_mut())
            .chain(self.components.iter_mut().map(|atom| &mut atom.var))
            .chain(self.calls.iter_mut().flat_map(|call| &mut call.args))
            .chain(self.interactions.iter_mut().flat_map(|(atom, _)| &mut atom.args));
        occurrences.for_each(|var| *var = name(*var));
    }

    /// Numbers the variables that occur from 0, parameters first, given their old types.
    pub fn renumber(&mut self, types: &[Option<ComponentTypeId>]) {
        let mut names: FxHashMap<Var, Var> = FxHashMap::default();
        let mut variables: Vec<Option<ComponentTypeId>> = Vec::new();
        self.rename(|var| {
            *names.entry(var).or_insert_with(|| {
                variables.push(types[var.index()]);
                Var::new(variables.len() - 1)
            })
        });
        self.variables = variables;
    }
}
