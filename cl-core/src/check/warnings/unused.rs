//! Warnings for rules, ports, interactions and borrowed parameters that have no effect.

use rustc_hash::FxHashSet;

use super::Warnings;
use crate::check::items::Items;
use crate::check::names::Names;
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
    items: &Items,
    names: &Names,
    spec: &symbolic::Spec,
    uses: Uses,
    warnings: &mut Warnings,
) {
    rules(items, spec, uses, warnings);
    ports(items, names, spec, warnings);
    interactions(items, spec, warnings);
    borrowed_parameters(items, spec, warnings);
}

fn rules(items: &Items, spec: &symbolic::Spec, uses: Uses, warnings: &mut Warnings) {
    let (reached, productive) = (reached(spec, uses), productive(spec));
    for (written, rule) in items.rules.iter().zip(&spec.rules) {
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
            let callee = &spec[call.predicate].name;
            let message = format!("this rule of {name} never applies: `{callee}` derives nothing");
            warnings.add(Lint::UnusedRule, written.allowed, name.span, message);
        }
    }
}

/// For each predicate, whether a check or a handle leads to it.
fn reached(spec: &symbolic::Spec, uses: Uses) -> Vec<bool> {
    let calls = spec.checks.iter().flat_map(|check| &check.sentence.calls);
    let mut pending: Vec<_> = calls.map(|call| call.predicate).collect();
    if uses == Uses::ChecksAndHandles || spec.checks.is_empty() {
        let all = (0..spec.predicates.len()).map(PredicateId::new);
        pending.extend(all.filter(|&id| spec[id].borrowed.is_empty() && !spec[id].is_repeat));
    }
    let mut reached = vec![false; spec.predicates.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id.index()], true) {
            let calls = spec[id].rules.iter().flat_map(|&rule| &spec[rule].body.calls);
            pending.extend(calls.map(|call| call.predicate));
        }
    }
    reached
}

/// For each predicate, whether it derives anything when indices are ignored.
fn productive(spec: &symbolic::Spec) -> Vec<bool> {
    let rules = &spec.rules;
    let mut callers = vec![Vec::new(); spec.predicates.len()];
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

fn ports(items: &Items, names: &Names, spec: &symbolic::Spec, warnings: &mut Warnings) {
    let offered = spec.interactions.iter().flat_map(|ty| &ty.parts);
    let offered: FxHashSet<_> = offered.map(|part| (part.ty.index(), part.port.index())).collect();
    for (ty, (component, ports)) in items.components.iter().zip(&names.ports).enumerate() {
        for (_, name) in ports.names().enumerate().filter(|&(at, _)| !offered.contains(&(ty, at))) {
            let message = format!("no interaction uses the port {name} of {}", component.name);
            warnings.add(Lint::UnusedPort, component.allowed, name.span, message);
        }
    }
}

fn interactions(items: &Items, spec: &symbolic::Spec, warnings: &mut Warnings) {
    let sentences = spec.checks.iter().map(|check| &check.sentence);
    let formulas = spec.rules.iter().map(|rule| &rule.body).chain(sentences);
    let atoms = formulas.flat_map(|formula: &Formula| &formula.interactions);
    let used: FxHashSet<_> = atoms.map(|atom| atom.ty.index()).collect();
    let lacks_atoms = |at: usize| !used.contains(&at) && !spec.interactions[at].ports.is_empty();
    for (_, unused) in items.interactions.iter().enumerate().filter(|&(at, _)| lacks_atoms(at)) {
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
fn borrowed_parameters(items: &Items, spec: &symbolic::Spec, warnings: &mut Warnings) {
    for predicate in spec.predicates.iter().filter(|predicate| !predicate.is_repeat) {
        let first = &items.rules[predicate.rules[0].index()];
        for (at, parameter) in first.parameters.iter().enumerate() {
            if parameter.borrowed
                && !parameter.name.is_fresh()
                && !predicate.rules.iter().any(|&id| uses(&spec[id], at))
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
