//! Expands indices, on demand from the sentence.

use super::GrammarError;
use super::clause::{Clause, Program};
use crate::interner::Interner;
use crate::limits;
use crate::system::{CallIndex, HeadIndex};

/// Symbols at particular indices, and the clauses that apply to each. The first is the sentence.
pub(super) struct Expansion {
    pub predicates: Interner<(usize, Vec<u32>)>,
    /// Sorted by head.
    pub rules: Vec<ExpandedRule>,
}

pub(super) struct ExpandedRule {
    pub head: usize,
    /// A position among the clauses of the head's symbol.
    pub clause: usize,
    pub callees: Vec<usize>,
}

pub(super) const TOO_MANY_RULES: GrammarError =
    GrammarError::Limit { what: "rules after index expansion", limit: limits::EXPANDED_RULES };

/// Heads that are tried and do not match cost time too.
const HEADS_TRIED: usize = 200 * limits::EXPANDED_RULES;

pub(super) fn expand(program: &Program) -> Result<Expansion, GrammarError> {
    let mut predicates: Interner<(usize, Vec<u32>)> = Interner::default();
    let mut rules: Vec<ExpandedRule> = Vec::new();
    let mut values: Vec<Option<u32>> = Vec::new();
    let (mut head, mut tried, mut variables) = (predicates.intern((0, Vec::new())), 0, 0);
    while head < predicates.len() {
        for (index, clause) in program.symbols[predicates[head].0].clauses.iter().enumerate() {
            tried += 1;
            if matches(&clause.indices, &predicates[head].1, &mut values) {
                let callees = clause.calls.iter().map(|call| {
                    let indices = call.indices.iter().map(|&index| evaluate(index, &values));
                    predicates.intern((call.symbol, indices.collect()))
                });
                variables += clause.variables.len();
                rules.push(ExpandedRule { head, clause: index, callees: callees.collect() });
            }
        }
        if rules.len() > limits::EXPANDED_RULES || tried > HEADS_TRIED {
            return Err(TOO_MANY_RULES);
        } else if variables > limits::EXPANDED_VARIABLES {
            let limit = limits::EXPANDED_VARIABLES;
            return Err(GrammarError::Limit { what: "variables after index expansion", limit });
        }
        head += 1;
    }
    Ok(Expansion { predicates, rules })
}

/// Whether a head applies to these indices. If so, `values` binds its index variables.
fn matches(head: &[HeadIndex], indices: &[u32], values: &mut Vec<Option<u32>>) -> bool {
    values.clear();
    values.resize(head.len(), None);
    head.iter().zip(indices).all(|(&pattern, &index)| match pattern {
        HeadIndex::Number(number) => number == index,
        HeadIndex::Plus { variable, amount } => index
            .checked_sub(amount)
            .is_some_and(|value| *values[variable].get_or_insert(value) == value),
    })
}

fn evaluate(index: CallIndex, values: &[Option<u32>]) -> u32 {
    match index {
        CallIndex::Number(number) => number,
        CallIndex::Minus { variable, amount } => {
            values[variable].expect("the head binds each index variable").saturating_sub(amount)
        }
    }
}

impl Expansion {
    pub fn clause<'a>(&self, program: &'a Program, rule: usize) -> &'a Clause {
        let rule = &self.rules[rule];
        &program.symbols[self.predicates[rule.head].0].clauses[rule.clause]
    }

    /// Names the predicate at the bottom of why the sentence derives nothing.
    pub fn blame(&self, program: &Program, productive: impl Fn(usize) -> bool) -> String {
        let mut visited: Vec<bool> = vec![false; self.predicates.len()];
        let (mut next, mut blamed) = (Some(0), 0);
        while let Some(current) = next.filter(|&predicate| !visited[predicate]) {
            visited[current] = true;
            if program.symbols[self.predicates[current].0].written_by_user {
                blamed = current;
            }
            let first = self.rules.get(self.rules.partition_point(|rule| rule.head < current));
            let callees = first.filter(|rule| rule.head == current).map(|rule| &rule.callees);
            next = callees.into_iter().flatten().copied().find(|&callee| !productive(callee));
        }
        let (symbol, indices) = &self.predicates[blamed];
        let name = &program.symbols[*symbol].name;
        let indices: Vec<String> = indices.iter().map(u32::to_string).collect();
        if indices.is_empty() { name.clone() } else { format!("{name}<{}>", indices.join(", ")) }
    }
}
