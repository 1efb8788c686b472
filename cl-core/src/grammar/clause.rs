//! The rules that sentences need, in the form that the passes rewrite.

use rustc_hash::FxHashMap;

use super::error::Origin;
use crate::system::{
    CallIndex, ComponentAtom, ComponentTypeId, HeadIndex, InteractionAtom, PredicateId, RuleId,
    System, Var,
};

/// The predicates that sentences have needed so far, with their clauses.
pub(super) struct Program {
    pub system: System,
    /// Whether the passes must keep the order in which atoms are written.
    pub ordered: bool,
    pub symbols: Vec<Symbol>,
    of_predicate: FxHashMap<PredicateId, usize>,
    /// About how much memory it takes.
    pub bytes: usize,
}

/// A predicate of the user's, a sentence, or a part cut out of a long rule.
pub(super) struct Symbol {
    pub name: String,
    pub written_by_user: bool,
    /// For each parameter, whether it is placed by the caller.
    pub borrowed: Vec<bool>,
    pub clauses: Vec<Clause>,
}

/// One rule of a [`Symbol`].
#[derive(Clone, Default)]
pub(super) struct Clause {
    /// The rule whose body is still to be read. Until some sentence needs that body, the clause has
    /// only its `indices`.
    pub unread: Option<RuleId>,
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
    pub fn new(system: System, ordered: bool) -> Self {
        Self { system, ordered, symbols: Vec::new(), of_predicate: FxHashMap::default(), bytes: 0 }
    }

    pub fn add(&mut self, symbol: Symbol) -> usize {
        let clauses: usize = symbol.clauses.iter().map(Clause::bytes).sum();
        self.bytes += 2 * size_of::<Symbol>() + symbol.name.len() + symbol.borrowed.len() + clauses;
        self.symbols.push(symbol);
        self.symbols.len() - 1
    }

    /// The symbol of a predicate.
    pub fn symbol(&mut self, id: PredicateId) -> usize {
        if let Some(&symbol) = self.of_predicate.get(&id) {
            return symbol;
        }
        let predicate = &self.system[id];
        let clauses = predicate.rules.iter().map(|&rule| Clause {
            unread: Some(rule),
            indices: self.system[rule].indices.clone(),
            ..Clause::default()
        });
        let symbol = self.add(Symbol {
            name: predicate.name.clone(),
            written_by_user: !predicate.is_repeat,
            borrowed: predicate.borrowed.clone(),
            clauses: clauses.collect(),
        });
        self.of_predicate.insert(id, symbol);
        symbol
    }
}

impl Clause {
    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let args = self.interactions.iter().map(|(atom, _)| atom.args.len());
        let args = args.chain(self.calls.iter().map(|call| call.args.len()));
        size_of::<Self>()
            + 128 * self.atoms()
            + self.components.iter().map(|atom| atom.locals.bytes()).sum::<usize>()
            + 4 * (self.parameters.len() + 3 * self.variables.len() + args.sum::<usize>())
    }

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
