//! Who matches which part of a pattern.

use cl_core::instance::{Instance, Witness};
use cl_core::system::{ComponentTypeId, LocalId, LocalSet, Pattern, System, Var};

use super::findings::{Diagnosis, Finding, listed, rows};

pub(super) fn explain(
    instance: &Instance,
    pattern: &Pattern,
    marking: &[LocalId],
    witness: Option<&Witness>,
) -> Diagnosis {
    let system = instance.system();
    let of: &[usize] = witness.map_or(&[], |witness| &witness.components);
    let mut culprits: Vec<usize> = Vec::new();
    for &component in of {
        culprits.extend((!culprits.contains(&component)).then_some(component));
    }
    let rows = rows(instance, marking, &culprits, |component| {
        let vars = (0..of.len()).filter(|&var| of[var] == component);
        vars.map(|var| format!("matches {}", role(system, pattern, Var::new(var)))).collect()
    });
    let heading = format!("the pattern matches{}", if rows.is_empty() { "" } else { ":" });
    let mut findings = vec![Finding { heading, rows }];
    let line = |heading: String| Finding { heading, rows: Vec::new() };
    if !pattern.condition.is_trivial() {
        findings.push(line(format!("and its condition holds: {}", system.if_text(pattern))));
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
        findings
            .push(line(format!("and all {} holds: {who}", filter(system, rest.ty, &rest.locals))));
        culprits.extend(others);
    }
    Diagnosis { findings, culprits }
}

/// The variable's component atom, or else its first interaction atom, as the spec has it.
fn role(system: &System, pattern: &Pattern, var: Var) -> String {
    let name = |var: Var| pattern.variables[var.index()].name.as_str();
    if let Some(atom) = pattern.components.iter().find(|atom| atom.var == var) {
        return format!("{}({})", filter(system, atom.ty, &atom.locals), name(var));
    }
    let atom = pattern.interactions.iter().find(|atom| atom.args.contains(&var));
    atom.map_or(name(var).to_owned(), |atom| {
        let args: Vec<&str> = atom.args.iter().map(|&arg| name(arg)).collect();
        format!("{} in {}({})", name(var), system[atom.ty].name, args.join(", "))
    })
}

fn filter(system: &System, ty: ComponentTypeId, locals: &LocalSet) -> String {
    system.filter_text(ty, locals, &system[ty].behaviour.all())
}
