//! Who matches which part of a pattern.

use std::collections::{BTreeMap, BTreeSet};

use cl_core::system::{ComponentTypeId, Filter, LocalSet, Pattern, System, Var};

use super::findings::{Diagnosis, Finding, listed, rows};
use crate::report::Counterexample;

/// The most local states that are read to spell out a pattern's filters.
const SPELLED: usize = 20_000;
/// Characters past which a filter or a condition explains nothing.
const LONG: usize = 400;

type Filters<'a> = BTreeMap<(ComponentTypeId, &'a LocalSet), String>;

pub(super) fn explain(bug: &Counterexample, pattern: &Pattern) -> Diagnosis {
    let (instance, marking, witness) = (bug.instance(), &bug.local_end(), bug.witness());
    let system = instance.system();
    let filters = filters(system, pattern);
    let of: &[usize] = witness.map_or(&[], |witness| &witness.components);
    let mut culprits: Vec<usize> = Vec::new();
    for &component in of {
        if !culprits.contains(&component) {
            culprits.push(component);
        }
    }
    let rows = rows(instance, marking, &culprits, |component| {
        let vars = (0..pattern.variables.len()).filter(|&var| of[var] == component);
        vars.map(|var| format!("matches {}", role(system, pattern, &filters, Var::new(var))))
            .collect()
    });
    let claim = match (bug.loop_from(), rows.is_empty()) {
        (None, _) => "the pattern matches",
        (Some(_), true) => "the pattern matches for ever",
        (Some(_), false) => "these stay in the pattern for ever",
    };
    let heading = format!("{claim}{}", if rows.is_empty() { "" } else { ":" });
    let mut findings = vec![Finding { heading, rows }];
    let line = |heading: String| Finding { heading, rows: Vec::new() };
    if !pattern.condition.is_trivial() || pattern.counting.is_some() {
        findings.push(line(condition(pattern)));
    }
    let matched: Vec<usize> =
        pattern.components.iter().filter_map(|atom| of.get(atom.var.index()).copied()).collect();
    for rest in &pattern.rest {
        let others: Vec<usize> = (0..instance.size())
            .filter(|c| instance.components()[*c].ty == rest.ty && !matched.contains(c))
            .collect();
        let who = match others.is_empty() {
            true => "nobody is left for it".to_owned(),
            false => listed(instance, marking, &others),
        };
        findings.push(line(format!("and all {} holds: {who}", filters[&(rest.ty, &rest.locals)])));
        culprits.extend(others);
    }
    Diagnosis { findings, culprits }
}

/// Who starves, and since when.
pub(super) fn starving(bug: &Counterexample, of: &Filter, until: &LocalSet) -> Finding {
    let (instance, system) = (bug.instance(), bug.instance().system());
    let is_spelled = is_affordable(system, [of.ty; 2].into_iter());
    let [asking, served] =
        [&of.locals, until].map(|set| filter_text(system, of.ty, set, is_spelled));
    let when = match bug.starving_since(of, until) {
        Some(0) | None => "at the start".to_owned(),
        Some(steps) => format!("after step {steps}"),
    };
    let note = format!("is {asking} {when}, and from then on is never {served}");
    let rows = rows(instance, &bug.local_end(), &bug.stayers(), |_| vec![note.clone()]);
    Finding { heading: "starvation:".to_owned(), rows }
}

/// The variable's component atom, or else its first interaction atom, as the spec has it.
fn role(system: &System, pattern: &Pattern, filters: &Filters<'_>, var: Var) -> String {
    let name = |var: Var| pattern.variables[var.index()].name.as_str();
    if let Some(atom) = pattern.components.iter().find(|atom| atom.var == var) {
        return format!("{}({})", filters[&(atom.ty, &atom.locals)], name(var));
    }
    let atom = pattern.interactions.iter().find(|atom| atom.args.contains(&var));
    atom.map_or(name(var).to_owned(), |atom| {
        let args: Vec<&str> = atom.args.iter().map(|&arg| name(arg)).collect();
        format!("{} in {}({})", name(var), system[atom.ty].name, args.join(", "))
    })
}

/// The text of each distinct filter of the pattern's atoms.
fn filters<'a>(system: &System, pattern: &'a Pattern) -> Filters<'a> {
    let atoms = pattern.components.iter().map(|atom| (atom.ty, &atom.locals));
    let rests = pattern.rest.iter().map(|rest| (rest.ty, &rest.locals));
    let distinct = BTreeSet::from_iter(atoms.chain(rests));
    let spelled = is_affordable(system, distinct.iter().map(|&(ty, _)| ty));
    let text = |(ty, locals)| ((ty, locals), filter_text(system, ty, locals, spelled));
    distinct.into_iter().map(text).collect()
}

fn filter_text(system: &System, ty: ComponentTypeId, locals: &LocalSet, spelled: bool) -> String {
    let text = spelled.then(|| system.filter_text(ty, locals, &system[ty].behaviour.all()));
    let is_short = |text: &String| system[ty].fields.is_empty() || text.len() <= LONG;
    text.filter(is_short).unwrap_or_else(|| format!("{}[...]", system[ty].name))
}

fn condition(pattern: &Pattern) -> String {
    let text = Some(&pattern.written).filter(|text| (1..=LONG).contains(&text.len()));
    format!("and its condition holds{}", text.map_or(String::new(), |text| format!(": {text}")))
}

/// Whether filters on these types can be spelled out. A checked pattern has only sets of local states,
/// and finding words for one means reading every local state of its type.
fn is_affordable(system: &System, types: impl Iterator<Item = ComponentTypeId>) -> bool {
    let with_variables = types.map(|ty| &system[ty]).filter(|ty| !ty.fields.is_empty());
    with_variables.map(|ty| ty.behaviour.locals()).sum::<usize>() <= SPELLED
}
