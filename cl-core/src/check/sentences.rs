//! Warnings that need the normal form of a sentence: its check is well formed, but probably not
//! what was meant.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::Contents;
use super::names::Names;
use super::spec::Spec;
use super::switches::{Possible, Switches};
use super::vacuous::Vacuity;
use super::warnings::Warnings;
use crate::grammar::Origin;
use crate::syntax::ast::{self, Name};
use crate::system::{ComponentTypeId, InteractionTypeId, Lint, PortId, Scope, System, symbolic};

/// How many ports a warning names.
const SHOWN: usize = 4;

type Port = (ComponentTypeId, PortId);

pub(super) struct SentenceWarnings<'a> {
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
    switches: Switches,
    warnings: &'a mut Warnings,
}

fn ports(system: &System, ty: InteractionTypeId) -> impl Iterator<Item = Port> {
    system[ty].parts.iter().map(|part| (part.ty, part.port))
}

impl<'a> SentenceWarnings<'a> {
    pub fn new(
        spec: &'a Spec<'a>,
        names: &'a Names<'a>,
        system: &'a System,
        warnings: &'a mut Warnings,
    ) -> Self {
        let typed = system.symbolic();
        let sentences = typed.checks.iter().map(|check| &check.sentence);
        let formulas = typed.rules.iter().map(|rule| &rule.body).chain(sentences);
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
        let patterns = typed.checks.iter().filter_map(|check| check.property.pattern());
        structural.extend(patterns.flat_map(|pattern| &pattern.interactions).map(|atom| atom.ty));
        Self {
            spec,
            names,
            system,
            optional,
            structural,
            atoms: BTreeMap::new(),
            switches: Switches::of_spec(typed),
            warnings,
        }
    }

    /// Looks at the checks at these positions, which share a sentence and its tables.
    pub fn look_at(&mut self, checks: &[usize], contents: &Contents) {
        // In the least of many choices, an atom may name one component twice for lack of others.
        let plain = checks.iter().find(|&&at| !self.system.checks()[at].is_ranged());
        let mut dead = None;
        for (&origin, &(ty, fires)) in &contents.atoms {
            match origin.rule {
                _ if self.structural.contains(&ty) => {}
                None => dead = dead.or((!fires).then_some(origin)),
                Some(_) => {
                    let known = self.atoms.entry(origin).or_default();
                    *known = (
                        known.0 || fires || plain.is_none(),
                        known.1.or(plain.copied().filter(|_| !fires)),
                    );
                }
            }
        }
        checks.iter().for_each(|&at| self.look_at_check(at, Some(contents), dead));
    }

    /// `dead` is an atom of the sentence that never fires.
    fn look_at_check(&mut self, at: usize, contents: Option<&Contents>, dead: Option<Origin>) {
        let (written, spec, switches) =
            (&self.spec.checks[at], self.system.symbolic(), &self.switches);
        let (name, check) = (&written.name, &spec.checks[at]);
        let possible = &LazyCell::new(|| Possible::of(&check.sentence, spec, switches));
        let tables = contents.map(|contents| (contents, &self.system.checks()[at].property));
        let lack = Vacuity { spec, names: self.names, check, switches, possible, tables }
            .lack(&written.bad);
        let unwired = contents.and_then(|contents| {
            let loose = self.unwired(contents, &contents.interactions)?;
            // A count of 0 switches a link off, as a guard does a move.
            if possible.has_switched_rules {
                self.unwired(contents, &possible.interactions)
            } else {
                Some(loose)
            }
        });
        let found = [
            lack.map(|(span, reason)| {
                (Lint::Vacuous, span, format!("{name} is vacuous: {reason}"))
            }),
            contents
                .and_then(|contents| shadow(written, check, contents))
                .map(|(at, message)| (Lint::ShadowedVariable, at.span, message)),
            unwired.map(|what| (Lint::UnwiredPort, name.span, format!("{name} {what}"))),
            dead.filter(|_| check.ranges.is_empty() || !possible.has_switched_rules)
                .map(|origin| self.never_fires(origin, written, ""))
                .map(|(at, message)| (Lint::NeverFires, at.span, message)),
        ];
        for (lint, span, message) in found.into_iter().flatten() {
            self.warnings.add_for(lint, written, span, message);
        }
    }

    /// Looks at the checks without tables, and at the atoms of rules over all checks.
    pub fn finish(mut self) {
        let checks = self.system.checks();
        (0..checks.len())
            .filter(|&at| !checks[at].has_tables())
            .for_each(|at| self.look_at_check(at, None, None));
        let atoms = std::mem::take(&mut self.atoms).into_iter();
        let mut dead =
            Vec::from_iter(atoms.filter_map(|(origin, (fires, at))| Some((origin, fires, at?))));
        dead.dedup_by_key(|(origin, ..)| origin.rule);
        for (origin, fires, at) in dead {
            let check = &self.spec.checks[at];
            let allowed =
                origin.rule.map(|rule| self.spec.rules[rule.index()].allowed).unwrap_or_default();
            let within = if fires { format!(" in {}", check.name) } else { String::new() };
            let (atom, message) = self.never_fires(origin, check, &within);
            if !fires {
                self.warnings.add(Lint::NeverFires, allowed, atom.span, message);
            } else if !allowed.contains(Lint::NeverFires) {
                self.warnings.add_for(Lint::NeverFires, check, atom.span, message);
            }
        }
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
    fn unwired(
        &self,
        contents: &Contents,
        interactions: &BTreeSet<InteractionTypeId>,
    ) -> Option<String> {
        let system = self.system;
        let wired: FxHashSet<Port> =
            interactions.iter().flat_map(|&ty| ports(system, ty)).collect();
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
    check: &symbolic::Check,
    contents: &Contents,
) -> Option<(&'a Name, String)> {
    let (bad, pattern) = (written.bad.pattern()?, check.property.pattern()?);
    let is_another = |name: &&Name| {
        let Some(outer) = check.sentence.variables.iter().position(|v| v.name == name.text) else {
            return false;
        };
        let ty = pattern.variables.iter().find(|v| v.name == name.text).and_then(|v| v.ty);
        let atom = check.sentence.components.iter().find(|atom| atom.var.index() == outer);
        !atom.is_some_and(|atom| {
            Some(atom.filter.ty) == ty && contents.types[&atom.filter.ty].0 == 1
        })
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
