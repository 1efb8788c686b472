//! Makes a clause of a formula, and inlines the predicates that only abbreviate a few atoms.
//!
//! A ring written with a `Seat(&left, &right)` then has one call a rule, and so is linear.

use super::clause::{Clause, Program, SymbolCall};
use super::error::Origin;
use crate::instance::all_distinct;
use crate::system::{Call, ComponentAtom, Formula, InteractionAtom, RuleId, System, Var};
use crate::tuning::effort::{ABBREVIATION, FULL};

/// The body of a rule, or a sentence.
pub(super) fn inlined(program: &mut Program, formula: &Formula, rule: Option<RuleId>) -> Clause {
    let system = program.system.clone();
    let variables = formula.variables.iter().map(|variable| variable.ty).collect();
    let mut clause = Clause { variables, ..Clause::default() };
    if let Some(rule) = rule {
        clause.indices.clone_from(&system[rule].indices);
        clause.parameters.clone_from(&system[rule].parameters);
    }
    let names: Vec<Var> = (0..formula.variables.len()).map(Var::new).collect();
    let wanted =
        |call: &Call, atoms| atoms < FULL && abbreviates(&system, call, &mut { ABBREVIATION });
    add_atoms(program, (formula, rule), &names, &mut clause, &wanted);
    clause
}

/// Appends a formula under new names, with the body of its rule for each call that `wanted` picks,
/// given the size so far. Without an order to keep, its own components come before those of calls.
fn add_atoms(
    program: &mut Program,
    (formula, rule): (&Formula, Option<RuleId>),
    names: &[Var],
    into: &mut Clause,
    wanted: &dyn Fn(&Call, usize) -> bool,
) {
    let renamed = |args: &[Var]| Vec::from_iter(args.iter().map(|var| names[var.index()]));
    let placed =
        |atom: &ComponentAtom| ComponentAtom { var: names[atom.var.index()], ..atom.clone() };
    for (atom, written) in formula.interactions.iter().enumerate() {
        let args = renamed(&written.args);
        into.interactions.push((InteractionAtom { ty: written.ty, args }, Origin { rule, atom }));
    }
    let mut added = 0;
    for call in &formula.calls {
        let before = if program.ordered { call.after } else { formula.components.len() };
        into.components.extend(formula.components[added..before].iter().map(placed));
        added = before;
        let args = renamed(&call.args);
        if wanted(call, into.atoms()) {
            splice(program, call, &args, into);
        } else {
            let (symbol, indices) = (program.symbol(call.predicate), call.indices.clone());
            into.calls.push(SymbolCall { symbol, indices, args, after: into.components.len() });
        }
    }
    into.components.extend(formula.components[added..].iter().map(placed));
}

/// Whether the call has one derivation, without aliases, of at most `room` atoms.
fn abbreviates(system: &System, call: &Call, room: &mut usize) -> bool {
    let [rule] = system[call.predicate].rules[..] else { return false };
    let Formula { components, interactions, calls, .. } = &system[rule].body;
    let Some(left) = room.checked_sub(components.len() + interactions.len() + calls.len()) else {
        return false;
    };
    *room = left;
    call.indices.is_empty()
        && all_distinct(&system[rule].parameters)
        && calls.iter().all(|call| abbreviates(system, call, room))
}

/// Appends the body of the callee's only rule, with new variables for those that it quantifies.
fn splice(program: &mut Program, call: &Call, args: &[Var], into: &mut Clause) {
    let system = program.system.clone();
    let id = system[call.predicate].rules[0];
    let body = &system[id].body;
    let mut names: Vec<Option<Var>> = vec![None; body.variables.len()];
    for (parameter, &argument) in system[id].parameters.iter().zip(args) {
        names[parameter.index()] = Some(argument);
    }
    let names = names.into_iter().zip(&body.variables).map(|(name, variable)| {
        name.unwrap_or_else(|| {
            into.variables.push(variable.ty);
            Var::new(into.variables.len() - 1)
        })
    });
    let names: Vec<Var> = names.collect();
    add_atoms(program, (body, Some(id)), &names, into, &|_, _| true);
}
