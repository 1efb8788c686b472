//! Inlines the predicates that only abbreviate a few atoms.
//!
//! A ring written with a `Seat(&left, &right)` then has one call a rule, and so is linear.

use super::clause::{Clause, Program, SymbolCall};
use crate::instance::all_distinct;
use crate::system::{ComponentAtom, Var};

/// The atoms that one call may expand to. It also bounds the depth of the recursion here.
const ABBREVIATION: usize = 64;
/// The size past which a clause takes in no more.
const FULL: usize = 256;

pub(super) fn inline(program: &mut Program) {
    for symbol in 0..program.symbols.len() {
        for index in 0..program.symbols[symbol].clauses.len() {
            if let Some(clause) = inlined(program, &program.symbols[symbol].clauses[index]) {
                program.symbols[symbol].clauses[index] = clause;
            }
        }
    }
}

fn inlined(program: &Program, clause: &Clause) -> Option<Clause> {
    let is_small = |call: &SymbolCall| abbreviates(program, call, &mut { ABBREVIATION });
    if !clause.calls.iter().any(is_small) {
        return None;
    }
    let (components, calls) = (Vec::new(), Vec::new());
    let mut result = Clause { components, calls, ..clause.clone() };
    add_atoms(program, &clause.components, &clause.calls, &mut result, |call, atoms| {
        atoms < FULL && is_small(call)
    });
    Some(result)
}

/// Appends the atoms, with the body of its rule for each call that `wanted` picks, given the size
/// so far. Without an order to keep, a clause's own components come before those of its calls.
fn add_atoms(
    program: &Program,
    components: &[ComponentAtom],
    calls: &[SymbolCall],
    into: &mut Clause,
    wanted: impl Fn(&SymbolCall, usize) -> bool,
) {
    let mut added = 0;
    for call in calls {
        let before = if program.ordered { call.after } else { components.len() };
        into.components.extend_from_slice(&components[added..before]);
        added = before;
        if wanted(call, into.atoms()) {
            splice(program, call, into);
        } else {
            into.calls.push(SymbolCall { after: into.components.len(), ..call.clone() });
        }
    }
    into.components.extend_from_slice(&components[added..]);
}

/// Whether the call has one derivation, without aliases, of at most `room` atoms.
fn abbreviates(program: &Program, call: &SymbolCall, room: &mut usize) -> bool {
    let [clause] = &program.symbols[call.symbol].clauses[..] else { return false };
    let Some(left) = room.checked_sub(clause.atoms()) else { return false };
    *room = left;
    call.indices.is_empty()
        && all_distinct(&clause.parameters)
        && clause.calls.iter().all(|call| abbreviates(program, call, room))
}

fn splice(program: &Program, call: &SymbolCall, into: &mut Clause) {
    let mut body = program.symbols[call.symbol].clauses[0].clone();
    let mut names: Vec<Option<Var>> = vec![None; body.variables.len()];
    for (parameter, &argument) in body.parameters.iter().zip(&call.args) {
        names[parameter.index()] = Some(argument);
    }
    let types = std::mem::take(&mut body.variables);
    body.rename(|var| {
        *names[var.index()].get_or_insert_with(|| {
            into.variables.push(types[var.index()]);
            Var::new(into.variables.len() - 1)
        })
    });
    into.interactions.append(&mut body.interactions);
    add_atoms(program, &body.components, &body.calls, into, |_, _| true);
}
