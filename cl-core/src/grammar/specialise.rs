//! Specialises, top-down, each predicate by which of all its parameters are equal.
//!
//! The caller decides what a borrowed parameter equals. A variant has already fixed the rest.

use rustc_hash::FxHashMap;

use super::aliases::{Aliases, Derivation, Partition, partition};
use super::clause::{Clause, Program};
use super::effort::Effort;
use super::error::{GrammarError, TOO_MANY_ATOMS, TOO_MANY_RULES, TOO_MANY_VARIANTS};
use super::expand::Expansion;
use super::form::{
    Body, BodyCall, BodyId, Grammar, Interface, InterfaceId, Nonterminal, NonterminalId, Parameter,
    Production, ProductionId,
};
use crate::interner::Interner;
use crate::limits;
use crate::system::{ComponentTypeId, Var};

pub(super) fn specialise(
    program: &Program,
    expansion: &Expansion,
    aliases: &Aliases,
    effort: &mut Effort,
) -> Result<Grammar, GrammarError> {
    let Some(&start) = aliases.of_predicate[0].first() else {
        let predicate = expansion.blame(program, |p| !aliases.of_predicate[p].is_empty());
        return Err(GrammarError::NoInstance { predicate });
    };
    let mut builder = Builder {
        program,
        expansion,
        aliases,
        grammar: Grammar::empty(&program.system, program.ordered),
        nonterminals: Interner::default(),
        interfaces: Interner::default(),
        bodies: Interner::default(),
        variants_of_symbol: FxHashMap::default(),
        atoms: 0,
        effort,
    };
    let interface = builder.interface(expansion.predicates[0].0, &[], &[])?;
    builder.nonterminals.intern((start, interface));
    while builder.grammar.nonterminals.len() < builder.nonterminals.len() {
        builder.next_nonterminal()?;
    }
    Ok(builder.grammar)
}

struct Builder<'a, 'w> {
    program: &'a Program,
    expansion: &'a Expansion,
    aliases: &'a Aliases,
    grammar: Grammar,
    /// By variant and interface.
    nonterminals: Interner<(usize, InterfaceId)>,
    /// By symbol and the partition of all its parameters.
    interfaces: Interner<(usize, Partition)>,
    /// By head, clause, and the partition that each call's variant has.
    bodies: Interner<(InterfaceId, usize, [usize; 2])>,
    variants_of_symbol: FxHashMap<usize, usize>,
    atoms: usize,
    effort: &'a mut Effort<'w>,
}

impl Builder<'_, '_> {
    fn next_nonterminal(&mut self) -> Result<(), GrammarError> {
        let head = NonterminalId::new(self.grammar.nonterminals.len());
        let (variant, interface) = self.nonterminals[head.index()];
        let mut productions: Vec<ProductionId> = Vec::new();
        let mut derivations: Vec<&Derivation> = self.aliases.derivations[variant].iter().collect();
        // The order in which the rules were written decides which instance comes first.
        derivations.sort_unstable();
        for Derivation { rule, callees: variants } in derivations {
            self.effort.spend(20, 240)?;
            let body = self.body(interface, *rule, variants)?;
            let callees = variants.iter().zip(&self.grammar[body].calls).map(|(&variant, call)| {
                NonterminalId::new(self.nonterminals.intern((variant, call.interface)))
            });
            let production = Production { head, body, callees: callees.collect() };
            productions.push(ProductionId::new(self.grammar.productions.len()));
            self.grammar.productions.push(production);
        }
        self.grammar.nonterminals.push(Nonterminal { interface, productions });
        if self.grammar.productions.len() > limits::EXPANDED_RULES {
            return Err(TOO_MANY_RULES);
        }
        Ok(())
    }

    fn body(
        &mut self,
        head: InterfaceId,
        rule: usize,
        variants: &[usize],
    ) -> Result<BodyId, GrammarError> {
        let partitions =
            [0, 1].map(|i| variants.get(i).map_or(0, |&v| self.aliases.variants[v].partition));
        let id = self.bodies.intern((head, self.expansion.rules[rule].clause, partitions));
        if id == self.grammar.bodies.len() {
            let clause = self.merged(head, self.expansion.clause(self.program, rule), variants);
            self.effort.spend(clause.bytes() / 4, clause.bytes())?;
            self.atoms += clause.atoms();
            if self.atoms > limits::EXPANDED_ATOMS {
                return Err(TOO_MANY_ATOMS);
            }
            let variables: Option<Vec<ComponentTypeId>> = clause.variables.into_iter().collect();
            let variables = variables.expect("a variable that a derivation places has a type");
            let mut calls: Vec<BodyCall> = Vec::new();
            for call in &clause.calls {
                let interface = self.interface(call.symbol, &call.args, &variables)?;
                let equal = &self.interfaces[interface.index()].1;
                calls.push(BodyCall {
                    interface,
                    args: firsts(equal).map(|i| call.args[i]).collect(),
                    after: call.after,
                });
            }
            let (interactions, origins) = clause.interactions.into_iter().unzip();
            let components = clause.components;
            let body = Body { head, variables, components, interactions, calls, origins };
            self.grammar.bodies.push(body);
        }
        Ok(BodyId::new(id))
    }

    /// The clause with one variable for each component.
    fn merged(&self, head: InterfaceId, clause: &Clause, variants: &[usize]) -> Clause {
        let (symbol, equal) = &self.interfaces[head.index()];
        let borrowed = &self.program.symbols[*symbol].borrowed;
        let mut names = self.aliases.merged_by_calls(clause, variants);
        let placed = placed_at(equal, borrowed);
        for at in (0..equal.len()).filter(|&at| borrowed[at]) {
            let same = clause.parameters[placed[equal[at]].unwrap_or(equal[at])];
            names[clause.parameters[at].index()] = names[same.index()];
        }
        let mut merged = clause.clone();
        merged.rename(|var| names[var.index()]);
        merged.renumber(&clause.variables);
        merged
    }

    fn interface(
        &mut self,
        symbol: usize,
        args: &[Var],
        types: &[ComponentTypeId],
    ) -> Result<InterfaceId, GrammarError> {
        let id = self.interfaces.intern((symbol, partition(args.iter().copied())));
        if id == self.grammar.interfaces.len() {
            let (equal, written) = (&self.interfaces[id].1, &self.program.symbols[symbol]);
            let placed = placed_at(equal, &written.borrowed);
            let parameters = firsts(equal).map(|first| Parameter {
                ty: types[args[first].index()],
                borrowed: placed[first].is_none(),
            });
            let interface =
                Interface { name: written.name.clone(), parameters: parameters.collect() };
            self.grammar.interfaces.push(interface);
            self.effort.spend(6 * args.len(), 200 + 24 * args.len())?;
            let variants = self.variants_of_symbol.entry(symbol).or_default();
            *variants += 1;
            if *variants > limits::ALIAS_VARIANTS {
                return Err(TOO_MANY_VARIANTS);
            }
        }
        Ok(InterfaceId::new(id))
    }
}

/// For each block of equal positions, the first of them that is not borrowed, if there is one. It is
/// stored at the block's first position.
fn placed_at(equal: &Partition, borrowed: &[bool]) -> Vec<Option<usize>> {
    let mut placed: Vec<Option<usize>> = vec![None; equal.len()];
    for at in (0..equal.len()).rev().filter(|&at| !borrowed[at]) {
        placed[equal[at]] = Some(at);
    }
    placed
}

/// The first position of each block.
fn firsts(equal: &Partition) -> impl Iterator<Item = usize> {
    (0..equal.len()).filter(|&at| equal[at] == at)
}
