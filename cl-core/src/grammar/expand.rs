//! Expands indices, on demand from the sentence: `Chain<3>` needs `Chain<2>`, and so on.

use super::clause::{Clause, Program, Symbol};
use super::cut::cut;
use super::effort::Effort;
use super::error::{GrammarError, TOO_MANY_RULES, TOO_MANY_VARIABLES};
use super::inline::inlined;
use crate::interner::Interner;
use crate::limits;
use crate::system::{CallIndex, Formula, HeadIndex, RuleId};
use crate::tuning::cost::ENTRY_BYTES;
use crate::tuning::effort::ABBREVIATION;

/// Symbols at particular indices, and the clauses that apply to each. The first is the sentence.
pub(super) struct Expansion {
    pub predicates: Interner<(usize, Vec<u32>)>,
    /// Sorted by head.
    pub rules: Vec<ExpandedRule>,
}

/// A clause at particular indices. Its head and callees are numbers of [`Expansion::predicates`].
pub(super) struct ExpandedRule {
    pub head: usize,
    /// A position among the clauses of the head's symbol.
    pub clause: usize,
    pub callees: Vec<usize>,
}

/// Heads that are tried and do not match cost time too.
const HEADS_TRIED: usize = 200 * limits::EXPANDED_RULES;

pub(super) fn expand(
    program: &mut Program,
    sentence: &Formula,
    effort: &mut Effort,
) -> Result<Expansion, GrammarError> {
    let (name, clauses) = ("the sentence".to_owned(), vec![Clause::default()]);
    let start = program.add(Symbol { name, written_by_user: false, borrowed: Vec::new(), clauses });
    program.symbols[start].clauses[0] = read(program, start, sentence, None, effort)?;

    let system = program.system.clone();
    let mut predicates: Interner<(usize, Vec<u32>)> = Interner::default();
    let mut rules: Vec<ExpandedRule> = Vec::new();
    let mut values: Vec<Option<u32>> = Vec::new();
    let (mut head, mut tried, mut variables) = (predicates.intern((start, Vec::new())), 0, 0);
    while head < predicates.len() {
        let (symbol, indices) = (predicates[head].0, predicates[head].1.len());
        let clauses = program.symbols[symbol].clauses.len();
        tried += clauses;
        effort.spend(clauses * (2 + indices), ENTRY_BYTES + 8 * indices)?;
        for index in 0..clauses {
            let clause = &program.symbols[symbol].clauses[index];
            if !matches(&clause.indices, &predicates[head].1, &mut values) {
                continue;
            } else if let Some(rule) = clause.unread {
                program.symbols[symbol].clauses[index] =
                    read(program, symbol, &system[rule].body, Some(rule), effort)?;
            }
            let clause = &program.symbols[symbol].clauses[index];
            let callees = clause.calls.iter().map(|call| {
                let indices = call.indices.iter().map(|&index| evaluate(index, &values));
                predicates.intern((call.symbol, indices.collect()))
            });
            rules.push(ExpandedRule { head, clause: index, callees: callees.collect() });
            variables += clause.variables.len();
            effort.spent.rules = rules.len();
            effort.spend(20, ENTRY_BYTES / 2)?;
            if variables > limits::EXPANDED_VARIABLES {
                return Err(TOO_MANY_VARIABLES);
            }
        }
        if rules.len() > limits::EXPANDED_RULES || tried > HEADS_TRIED {
            return Err(TOO_MANY_RULES);
        }
        head += 1;
    }
    Ok(Expansion { predicates, rules })
}

/// A sentence or a rule of this symbol, inlined and cut.
fn read(
    program: &mut Program,
    symbol: usize,
    formula: &Formula,
    rule: Option<RuleId>,
    effort: &mut Effort,
) -> Result<Clause, GrammarError> {
    let before = program.bytes;
    let clause = inlined(program, formula, rule);
    program.bytes += clause.bytes();
    effort.spend(ABBREVIATION * formula.calls.len(), program.bytes - before)?;
    cut(program, symbol, clause, effort)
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

    /// Names a predicate to blame for a sentence that derives nothing. It follows calls that derive
    /// nothing as far as they go, and takes the last predicate that the user wrote.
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
