//! Warnings for rules, ports, interactions and borrowed parameters that have no effect.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::spec::Spec;
use crate::system::{Formula, PredicateId, Rule, System, Warning};

/// What can make use of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uses {
    /// In a file, only its checks.
    Checks,
    /// In `cl!`, also the handle of each predicate without parameters.
    ChecksAndHandles,
}

pub(super) fn warn(spec: &Spec, names: &Names, system: &System, uses: Uses) -> Vec<Warning> {
    let mut warnings = Vec::new();
    rules(spec, system, uses, &mut warnings);
    ports(spec, names, system, &mut warnings);
    interactions(spec, system, &mut warnings);
    borrowed_parameters(spec, system, &mut warnings);
    warnings
}

fn rules(spec: &Spec, system: &System, uses: Uses, warnings: &mut Vec<Warning>) {
    let (reached, productive) = (reached(system, uses), productive(system));
    for (written, rule) in spec.rules.iter().zip(system.rules()) {
        let name = &written.name;
        if name.is_fresh() {
            continue;
        }
        let dead_end = rule.body.calls.iter().find(|call| !productive[call.predicate.index()]);
        if !reached[rule.predicate.index()] {
            warnings.push(Warning::new(name, format!("no check uses this rule of {name}")));
        } else if let Some(call) = dead_end {
            let callee = &system[call.predicate].name;
            let message = format!("this rule of {name} never applies: `{callee}` derives nothing");
            warnings.push(Warning::new(name, message));
        }
    }
}

/// For each predicate, whether a check or a handle leads to it.
fn reached(system: &System, uses: Uses) -> Vec<bool> {
    let calls = system.checks().iter().flat_map(|check| &check.sentence.calls);
    let mut pending: Vec<_> = calls.map(|call| call.predicate).collect();
    if uses == Uses::ChecksAndHandles || system.checks().is_empty() {
        let all = (0..system.predicates().len()).map(PredicateId::new);
        pending.extend(all.filter(|&id| system[id].borrowed.is_empty() && !system[id].is_repeat));
    }
    let mut reached = vec![false; system.predicates().len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id.index()], true) {
            pending.extend(system.callees(id));
        }
    }
    reached
}

/// For each predicate, whether it derives anything when indices are ignored.
fn productive(system: &System) -> Vec<bool> {
    let rules = system.rules();
    let mut callers = vec![Vec::new(); system.predicates().len()];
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

fn ports(spec: &Spec, names: &Names, system: &System, warnings: &mut Vec<Warning>) {
    let offered = system.interaction_types().iter().flat_map(|ty| &ty.parts);
    let offered: FxHashSet<_> = offered.map(|part| (part.ty.index(), part.port.index())).collect();
    for (ty, (component, ports)) in spec.components.iter().zip(&names.ports).enumerate() {
        for (_, name) in ports.names().enumerate().filter(|&(at, _)| !offered.contains(&(ty, at))) {
            let message = format!("no interaction uses the port {name} of {}", component.name);
            warnings.push(Warning::new(name, message));
        }
    }
}

fn interactions(spec: &Spec, system: &System, warnings: &mut Vec<Warning>) {
    let sentences = system.checks().iter().map(|check| &check.sentence);
    let formulas = system.rules().iter().map(|rule| &rule.body).chain(sentences);
    let atoms = formulas.flat_map(|formula: &Formula| &formula.interactions);
    let used: FxHashSet<_> = atoms.map(|atom| atom.ty.index()).collect();
    let lacks_atoms =
        |at: usize| !used.contains(&at) && !system.interaction_types()[at].ports.is_empty();
    for (_, unused) in spec.interactions.iter().enumerate().filter(|&(at, _)| lacks_atoms(at)) {
        let name = &unused.name;
        warnings.push(Warning::new(name, format!("no rule uses the interaction {name}")));
    }
}

/// A base case often has no use for a parameter, so only one that no rule uses is odd.
fn borrowed_parameters(spec: &Spec, system: &System, warnings: &mut Vec<Warning>) {
    for predicate in system.predicates().iter().filter(|predicate| !predicate.is_repeat) {
        let first = &spec.rules[predicate.rules[0].index()];
        for (at, parameter) in first.parameters.iter().enumerate() {
            if parameter.borrowed
                && !parameter.name.is_fresh()
                && !predicate.rules.iter().any(|&id| uses(&system[id], at))
            {
                let (name, owner) = (&parameter.name, &first.name);
                let message = format!("{owner} borrows {name}, but none of its rules uses it");
                warnings.push(Warning::new(name, message));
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
