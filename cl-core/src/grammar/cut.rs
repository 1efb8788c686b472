//! Cuts a rule with more than two calls into a chain of rules with two.

use super::clause::{Clause, Program, Symbol, SymbolCall};
use super::effort::Effort;
use super::error::{GrammarError, TOO_MANY_VARIABLES};
use super::joins::{Operand, Parts, order, written_order};
use crate::limits;
use crate::system::{CallIndex, HeadIndex, Var};

/// Adds a symbol for each prefix that is cut off a clause of this symbol, and returns what remains.
pub(super) fn cut(
    program: &mut Program,
    symbol: usize,
    long: Clause,
    effort: &mut Effort,
) -> Result<Clause, GrammarError> {
    if long.calls.len() <= 2 {
        return Ok(long);
    }
    let parts = Parts {
        variables: long.variables.len(),
        written: program.ordered.then(|| {
            written_order(long.components.len(), long.calls.iter().map(|call| call.after)).collect()
        }),
        parameters: &long.parameters,
        components: long.components.iter().map(|atom| atom.var).collect(),
        calls: long.calls.iter().map(|call| &call.args[..]).collect(),
        interactions: long.interactions.iter().map(|(atom, _)| &atom.args[..]).collect(),
    };
    let mut prefix = Clause::default();
    let mut placed: Vec<bool> = vec![false; long.variables.len()];
    let (mut kept, mut variables): (Vec<Var>, usize) = (Vec::new(), 0);
    for (join, steps) in order(&parts) {
        effort.spend(steps, 0)?;
        match join.operand {
            Operand::Borrowed(_) => {}
            Operand::Component(index) => {
                placed[long.components[index].var.index()] = true;
                prefix.components.push(long.components[index].clone());
            }
            Operand::Call(index) => {
                if prefix.calls.len() == 2 {
                    let (part, call) = name_prefix(program, symbol, &long, prefix, &kept, &placed);
                    variables += part.clauses[0].variables.len();
                    if variables > limits::EXPANDED_VARIABLES {
                        return Err(TOO_MANY_VARIABLES);
                    }
                    effort.spend(8 * kept.len(), part.clauses[0].bytes())?;
                    program.add(part);
                    prefix = Clause { calls: vec![call], ..Clause::default() };
                }
                let call = &long.calls[index];
                for (arg, &lent) in call.args.iter().zip(&program.symbols[call.symbol].borrowed) {
                    placed[arg.index()] |= !lent;
                }
                prefix.calls.push(SymbolCall { after: prefix.components.len(), ..call.clone() });
            }
        }
        prefix.interactions.extend(join.interactions.iter().map(|&i| long.interactions[i].clone()));
        kept = join.kept;
    }
    let mut rest = Clause { indices: long.indices, parameters: long.parameters, ..prefix };
    rest.renumber(&long.variables);
    Ok(rest)
}

/// The next symbol of the program, defined as `prefix`, and the call that stands for it.
fn name_prefix(
    program: &Program,
    symbol: usize,
    long: &Clause,
    prefix: Clause,
    kept: &[Var],
    placed: &[bool],
) -> (Symbol, SymbolCall) {
    let index_variables = 0..long.indices.iter().map(variables_up_to).max().unwrap_or(0);
    let heads = index_variables.clone().map(|variable| HeadIndex::Plus { variable, amount: 0 });
    let mut clause = Clause { indices: heads.collect(), parameters: kept.to_vec(), ..prefix };
    clause.renumber(&long.variables);
    let part = Symbol {
        name: format!("part of {}", program.symbols[symbol].name),
        written_by_user: false,
        borrowed: kept.iter().map(|var| !placed[var.index()]).collect(),
        clauses: vec![clause],
    };
    let indices = index_variables.map(|variable| CallIndex::Minus { variable, amount: 0 });
    let symbol = program.symbols.len();
    (part, SymbolCall { symbol, indices: indices.collect(), args: kept.to_vec(), after: 0 })
}

/// How many index variables a head with this index has at least.
fn variables_up_to(index: &HeadIndex) -> usize {
    match *index {
        HeadIndex::Number(_) => 0,
        HeadIndex::Plus { variable, .. } => variable + 1,
    }
}
