//! Warnings for checks that are well formed, but probably not what was meant.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::Contents;
use super::names::Names;
use super::spec::Spec;
use super::vacuous;
use crate::grammar::Origin;
use crate::syntax::ast::{self, Bad, Name};
use crate::system::{
    Check, ComponentTypeId, InteractionTypeId, PortId, Property, Scope, System, Warning,
};

/// How many ports a warning names.
const SHOWN: usize = 4;

type Port = (ComponentTypeId, PortId);

pub(super) struct Slips<'a> {
    spec: &'a Spec<'a>,
    names: &'a Names<'a>,
    system: &'a System,
    /// Each port that some atom of the spec wires, but that not every instance does.
    optional: FxHashMap<Port, InteractionTypeId>,
    /// The interactions whose atoms matter even if they never fire.
    structural: FxHashSet<InteractionTypeId>,
    /// Each interaction atom of a rule, with whether it can fire in some sentence, and the first
    /// check in which it cannot.
    atoms: BTreeMap<Origin, (bool, Option<usize>)>,
    warnings: Vec<Warning>,
}

fn ports(system: &System, ty: InteractionTypeId) -> impl Iterator<Item = Port> {
    system[ty].parts.iter().map(|part| (part.ty, part.port))
}

impl<'a> Slips<'a> {
    pub fn new(spec: &'a Spec<'a>, names: &'a Names<'a>, system: &'a System) -> Self {
        let sentences = system.checks().iter().map(|check| &check.sentence);
        let formulas = system.rules().iter().map(|rule| &rule.body).chain(sentences);
        let mut optional = FxHashMap::default();
        for atom in formulas.flat_map(|formula| &formula.interactions) {
            ports(system, atom.ty).for_each(|port| _ = optional.entry(port).or_insert(atom.ty));
        }
        let parts = system.interaction_types().iter().filter(|ty| ty.ports.is_empty());
        parts.flat_map(|ty| &ty.parts).for_each(|part| _ = optional.remove(&(part.ty, part.port)));

        let mut structural = FxHashSet::default();
        for part in system.interaction_types().iter().flat_map(|ty| &ty.parts) {
            if let Scope::Via(link) = part.scope {
                structural.insert(link);
            }
        }
        for check in system.checks() {
            if let Property::Pattern(pattern) = &check.property {
                structural.extend(pattern.interactions.iter().map(|atom| atom.ty));
            }
        }
        Self {
            spec,
            names,
            system,
            optional,
            structural,
            atoms: BTreeMap::new(),
            warnings: Vec::new(),
        }
    }

    /// Looks at the checks at these positions, which share a sentence.
    pub fn look_at(&mut self, checks: &[usize], contents: &Contents) {
        let unwired = self.unwired(contents);
        let mut dead = None;
        for (&origin, &(ty, fires)) in &contents.atoms {
            match origin.rule {
                _ if self.structural.contains(&ty) => {}
                None => dead = dead.or((!fires).then_some(origin)),
                Some(_) => {
                    let known = self.atoms.entry(origin).or_default();
                    *known = (known.0 || fires, known.1.or((!fires).then_some(checks[0])));
                }
            }
        }
        for &at in checks {
            let (written, check) = (&self.spec.checks[at], &self.system.checks()[at]);
            let name = &written.name;
            let found = [
                vacuous::lack(contents, &written.bad, check, self.names)
                    .map(|(at, reason)| (at, format!("{name} is vacuous: {reason}"))),
                shadow(written, check, contents),
                unwired.as_ref().map(|what| (name, format!("{name} {what}"))),
                dead.map(|origin| self.never_fires(origin, written, "")),
            ];
            let warnings =
                found.into_iter().flatten().map(|(at, text)| Warning::new(at, text).of(name));
            self.warnings.extend(warnings);
        }
    }

    pub fn into_warnings(mut self) -> Vec<Warning> {
        let atoms = std::mem::take(&mut self.atoms).into_iter();
        let mut dead =
            Vec::from_iter(atoms.filter_map(|(origin, (fires, at))| Some((origin, fires, at?))));
        dead.dedup_by_key(|(origin, ..)| origin.rule);
        for (origin, fires, at) in dead {
            let check = &self.spec.checks[at];
            let within = if fires { format!(" in {}", check.name) } else { String::new() };
            let (at, message) = self.never_fires(origin, check, &within);
            let warning = Warning::new(at, message);
            self.warnings.push(if fires { warning.of(&check.name) } else { warning });
        }
        self.warnings
    }

    fn never_fires(
        &self,
        origin: Origin,
        check: &'a ast::Check,
        within: &str,
    ) -> (&'a Name, String) {
        let (atom, _) =
            self.spec.interaction_atom(origin, &check.name, &check.sentence, self.names);
        (atom, format!("this {atom} never fires{within}: it always names one component twice"))
    }

    /// What a sentence does with the ports that its components offer, and that it alone leaves loose.
    fn unwired(&self, contents: &Contents) -> Option<String> {
        let system = self.system;
        let wired: FxHashSet<Port> =
            contents.interactions.iter().flat_map(|&ty| ports(system, ty)).collect();
        let offered = contents
            .types
            .iter()
            .flat_map(|(&ty, (_, reach))| reach.ports.iter().map(move |&port| (ty, port)));
        let loose: Vec<Port> = offered
            .filter(|port| self.optional.contains_key(port) && !wired.contains(port))
            .collect();
        let missing = &system[self.optional[loose.first()?]].name;
        let name = |&(ty, port): &Port| {
            format!("`{}.{}`", system[ty].name, system[ty].ports[port.index()])
        };
        let shown = Vec::from_iter(loose.iter().take(SHOWN).map(name)).join(", ");
        let more = if loose.len() > SHOWN { " and more" } else { "" };
        Some(format!("wires {shown}{more} to nothing: no instance of it has any `{missing}`"))
    }
}

/// A variable of the pattern that looks like one of the sentence, and may be another component.
fn shadow<'a>(
    written: &'a ast::Check,
    check: &Check,
    contents: &Contents,
) -> Option<(&'a Name, String)> {
    let (Bad::Pattern(bad), Property::Pattern(pattern)) = (&written.bad, &check.property) else {
        return None;
    };
    let is_another = |name: &&Name| {
        let Some(outer) = check.sentence.variables.iter().position(|v| v.name == name.text) else {
            return false;
        };
        let ty = pattern.variables.iter().find(|v| v.name == name.text).and_then(|v| v.ty);
        let atom = check.sentence.components.iter().find(|atom| atom.var.index() == outer);
        !atom.is_some_and(|atom| Some(atom.ty) == ty && contents.types[&atom.ty].0 == 1)
    };
    let is_quantified = |name: &Name| bad.formula.exists.iter().any(|own| own.text == name.text);
    let args = bad.formula.atoms.iter().flat_map(|atom| &atom.args);
    let name = args.filter(|name| !is_quantified(name)).find(is_another)?;
    let message = format!(
        "this {name} is not the sentence's {name}: a pattern's variable stands for any component, \
         so give it another name"
    );
    Some((name, message))
}
