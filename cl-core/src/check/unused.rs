//! Warnings for rules, ports, interactions and borrowed parameters that have no effect.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::spec::Spec;
use super::warnings::Warnings;
use crate::system::symbolic::{self, Formula, Rule};
use crate::system::{Lint, PredicateId};

/// What can make use of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uses {
    /// In a file, only its checks.
    Checks,
    /// In `cl!`, also the handle of each predicate without parameters.
    ChecksAndHandles,
}

pub(super) fn warn(
    spec: &Spec,
    names: &Names,
    typed: &symbolic::Spec,
    uses: Uses,
    warnings: &mut Warnings,
) {
    rules(spec, typed, uses, warnings);
    ports(spec, names, typed, warnings);
    interactions(spec, typed, warnings);
    borrowed_parameters(spec, typed, warnings);
}

fn rules(spec: &Spec, typed: &symbolic::Spec, uses: Uses, warnings: &mut Warnings) {
    let (reached, productive) = (reached(typed, uses), productive(typed));
    for (written, rule) in spec.rules.iter().zip(&typed.rules) {
        let name = &written.name;
        if name.is_fresh() {
            continue;
        }
        let dead_end = rule.body.calls.iter().find(|call| !productive[call.predicate.index()]);
        if !reached[rule.predicate.index()] {
            warnings.add(
                Lint::UnusedRule,
                written.allowed,
                name.span,
                format!("no check uses this rule of {name}"),
            );
        } else if let Some(call) = dead_end {
            let callee = &typed[call.predicate].name;
            let message = format!("this rule of {name} never applies: `{callee}` derives nothing");
            warnings.add(Lint::UnusedRule, written.allowed, name.span, message);
        }
    }
}

/// For each predicate, whether a check or a handle leads to it.
fn reached(typed: &symbolic::Spec, uses: Uses) -> Vec<bool> {
    let calls = typed.checks.iter().flat_map(|check| &check.sentence.calls);
    let mut pending: Vec<_> = calls.map(|call| call.predicate).collect();
    if uses == Uses::ChecksAndHandles || typed.checks.is_empty() {
        let all = (0..typed.predicates.len()).map(PredicateId::new);
        pending.extend(all.filter(|&id| typed[id].borrowed.is_empty() && !typed[id].is_repeat));
    }
    let mut reached = vec![false; typed.predicates.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id.index()], true) {
            let calls = typed[id].rules.iter().flat_map(|&rule| &typed[rule].body.calls);
            pending.extend(calls.map(|call| call.predicate));
        }
    }
    reached
}

/// For each predicate, whether it derives anything when indices are ignored.
fn productive(typed: &symbolic::Spec) -> Vec<bool> {
    let rules = &typed.rules;
    let mut callers = vec![Vec::new(); typed.predicates.len()];
    for (at, rule) in rules.iter().enumerate() {
        rule.body.calls.iter().for_each(|call| callers[call.predicate.index()].push(at));
    }
    let mut waiting: Vec<_> = rules.iter().map(|rule| rule.body.calls.len()).collect();
    let mut ready: Vec<_> = (0..rules.len()).filter(|&at| waiting[at] == 0).collect();
    let mut productive = vec![false; callers.len()];
    while let Some(at) = ready.pop() {
        let head = rules[at].predicate.index();
        productive[head] = true;
        for caller in std::mem::take(&mut callers[head]) {
            waiting[caller] -= 1;
            ready.extend((waiting[caller] == 0).then_some(caller));
        }
    }
    productive
}

fn ports(spec: &Spec, names: &Names, typed: &symbolic::Spec, warnings: &mut Warnings) {
    let offered = typed.interactions.iter().flat_map(|ty| &ty.parts);
    let offered: FxHashSet<_> = offered.map(|part| (part.ty.index(), part.port.index())).collect();
    for (ty, (component, ports)) in spec.components.iter().zip(&names.ports).enumerate() {
        for (_, name) in ports.names().enumerate().filter(|&(at, _)| !offered.contains(&(ty, at))) {
            let message = format!("no interaction uses the port {name} of {}", component.name);
            warnings.add(Lint::UnusedPort, component.allowed, name.span, message);
        }
    }
}

fn interactions(spec: &Spec, typed: &symbolic::Spec, warnings: &mut Warnings) {
    let sentences = typed.checks.iter().map(|check| &check.sentence);
    let formulas = typed.rules.iter().map(|rule| &rule.body).chain(sentences);
    let atoms = formulas.flat_map(|formula: &Formula| &formula.interactions);
    let used: FxHashSet<_> = atoms.map(|atom| atom.ty.index()).collect();
    let lacks_atoms = |at: usize| !used.contains(&at) && !typed.interactions[at].ports.is_empty();
    for (_, unused) in spec.interactions.iter().enumerate().filter(|&(at, _)| lacks_atoms(at)) {
        let name = &unused.name;
        warnings.add(
            Lint::UnusedInteraction,
            unused.allowed,
            name.span,
            format!("no rule uses the interaction {name}"),
        );
    }
}

/// A base case often has no use for a parameter, so only one that no rule uses is odd.
fn borrowed_parameters(spec: &Spec, typed: &symbolic::Spec, warnings: &mut Warnings) {
    for predicate in typed.predicates.iter().filter(|predicate| !predicate.is_repeat) {
        let first = &spec.rules[predicate.rules[0].index()];
        for (at, parameter) in first.parameters.iter().enumerate() {
            if parameter.borrowed
                && !parameter.name.is_fresh()
                && !predicate.rules.iter().any(|&id| uses(&typed[id], at))
            {
                let (name, owner) = (&parameter.name, &first.name);
                let message = format!("{owner} borrows {name}, but none of its rules uses it");
                warnings.add(Lint::UnusedParameter, first.allowed, name.span, message);
            }
        }
    }
}

/// Whether the rule does more with this parameter than hand it back to the same position.
fn uses(rule: &Rule, position: usize) -> bool {
    let var = rule.parameters[position];
    rule.body.interactions.iter().any(|atom| atom.args.contains(&var))
        || rule.body.calls.iter().any(|call| {
            let elsewhere = |at| call.predicate != rule.predicate || at != position;
            call.args.iter().enumerate().any(|(at, &arg)| arg == var && elsewhere(at))
        })
}
