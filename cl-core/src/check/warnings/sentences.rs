//! Warnings that need the normal form of a sentence: its check is well formed, but probably not
//! what was meant.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Warnings;
use super::contents::{AtomContents, Contents, Reaches};
use super::switches::{Possible, Switches};
use super::vacuous::Vacuity;
use crate::check::items::Items;
use crate::check::names::Names;
use crate::grammar::{Grammar, Origin};
use crate::syntax::ast::{self, Name};
use crate::system::{ComponentTypeId, InteractionTypeId, Lint, PortId, Scope, System, symbolic};

/// How many ports a warning names.
const SHOWN: usize = 4;

type Port = (ComponentTypeId, PortId);

pub(in crate::check) struct SentenceWarnings<'a> {
    items: &'a Items<'a>,
    names: &'a Names<'a>,
    system: &'a System,
    /// Each port that only interactions with atoms use, so that a sentence can leave it loose, with
    /// the first such interaction.
    wired_by_atoms: FxHashMap<Port, InteractionTypeId>,
    /// The interactions whose atoms matter even if they never fire: a `via` or a pattern names
    /// them.
    structural: FxHashSet<InteractionTypeId>,
    /// The interaction atoms of rules, over all sentences so far.
    atoms: BTreeMap<Origin, Firing>,
    reaches: Reaches,
    switches: Switches,
    warnings: &'a mut Warnings,
}

#[derive(Default)]
struct Firing {
    fires_somewhere: bool,
    /// The first check in which the atom never fires.
    dead_in: Option<usize>,
}

fn ports(system: &System, ty: InteractionTypeId) -> impl Iterator<Item = Port> {
    system[ty].parts.iter().map(|part| (part.ty, part.port))
}

impl<'a> SentenceWarnings<'a> {
    pub fn new(
        items: &'a Items<'a>,
        names: &'a Names<'a>,
        system: &'a System,
        warnings: &'a mut Warnings,
    ) -> Self {
        let spec = system.symbolic();
        let sentences = spec.checks.iter().map(|check| &check.sentence);
        let formulas = spec.rules.iter().map(|rule| &rule.body).chain(sentences);
        let mut wired_by_atoms = FxHashMap::default();
        for atom in formulas.flat_map(|formula| &formula.interactions) {
            ports(system, atom.ty)
                .for_each(|port| _ = wired_by_atoms.entry(port).or_insert(atom.ty));
        }
        let parts = system.interaction_types().iter().filter(|ty| ty.ports.is_empty());
        parts
            .flat_map(|ty| &ty.parts)
            .for_each(|part| _ = wired_by_atoms.remove(&(part.ty, part.port)));

        let mut structural = FxHashSet::default();
        for part in system.interaction_types().iter().flat_map(|ty| &ty.parts) {
            if let Scope::Via(link) = part.scope {
                structural.insert(link);
            }
        }
        let patterns = spec.checks.iter().filter_map(|check| check.property.pattern());
        structural.extend(patterns.flat_map(|pattern| &pattern.interactions).map(|atom| atom.ty));
        Self {
            items,
            names,
            system,
            wired_by_atoms,
            structural,
            atoms: BTreeMap::new(),
            reaches: Reaches::default(),
            switches: Switches::of_spec(spec),
            warnings,
        }
    }

    /// Looks at the checks at these positions, which share a sentence and a variant. Adds its work
    /// to `steps`.
    pub fn look_at(
        &mut self,
        checks: &[usize],
        grammar: &Grammar,
        variant: usize,
        steps: &mut usize,
    ) {
        let contents = &Contents::of(grammar, variant, &mut self.reaches, steps);
        // Only a check without ranges can show that an atom is dead. In the least of many choices,
        // it may name one component twice just for lack of others.
        let plain = checks.iter().find(|&&at| !self.system.checks()[at].is_ranged());
        let mut dead = None;
        for (&origin, &AtomContents { ty, fires }) in &contents.atoms {
            match origin.rule {
                _ if self.structural.contains(&ty) => {}
                None => dead = dead.or((!fires).then_some(origin)),
                Some(_) => {
                    let known = self.atoms.entry(origin).or_default();
                    known.fires_somewhere |= fires || plain.is_none();
                    known.dead_in = known.dead_in.or(plain.copied().filter(|_| !fires));
                }
            }
        }
        checks.iter().for_each(|&at| self.look_at_check(at, Some(contents), dead));
    }

    /// `dead` is an atom of the sentence that never fires.
    fn look_at_check(&mut self, at: usize, contents: Option<&Contents>, dead: Option<Origin>) {
        let (written, spec, switches) =
            (&self.items.checks[at], self.system.symbolic(), &self.switches);
        let (name, check) = (&written.name, &spec.checks[at]);
        let possible = &LazyCell::new(|| Possible::of(&check.sentence, spec, switches));
        let tables = contents.map(|contents| (contents, &self.system.checks()[at].property));
        let vacuity = Vacuity { spec, names: self.names, check, switches, possible, tables };
        let vacuous = vacuity.reason(&written.bad);
        let unwired = contents.and_then(|contents| {
            let loose = self.unwired(contents, &contents.interactions)?;
            // A `repeat` with a count of 0 may have switched an interaction off on purpose, so only
            // a port that is loose for all constants is worth a warning.
            if possible.has_switched_rules {
                self.unwired(contents, &possible.interactions)
            } else {
                Some(loose)
            }
        });
        let shadowing = contents.and_then(|contents| shadow(written, check, contents));
        let dead = dead.filter(|_| check.ranges.is_empty() || !possible.has_switched_rules);
        let dead = dead.map(|origin| self.never_fires(origin, written, ""));

        let mut warn = |lint, span, message| self.warnings.add_for(lint, written, span, message);
        if let Some((span, reason)) = vacuous {
            warn(Lint::Vacuous, span, format!("{name} is vacuous: {reason}"));
        }
        if let Some((variable, message)) = shadowing {
            warn(Lint::ShadowedVariable, variable.span, message);
        }
        if let Some(what) = unwired {
            warn(Lint::UnwiredPort, name.span, format!("{name} {what}"));
        }
        if let Some((atom, message)) = dead {
            warn(Lint::NeverFires, atom.span, message);
        }
    }

    /// Looks at the checks without tables, and at the atoms of rules over all checks.
    pub fn finish(mut self) {
        let checks = self.system.checks();
        (0..checks.len())
            .filter(|&at| !checks[at].has_tables())
            .for_each(|at| self.look_at_check(at, None, None));
        let atoms = std::mem::take(&mut self.atoms).into_iter();
        let dead = atoms.filter_map(|(origin, it)| Some((origin, it.fires_somewhere, it.dead_in?)));
        let mut dead = Vec::from_iter(dead);
        dead.dedup_by_key(|(origin, ..)| origin.rule);
        for (origin, fires, at) in dead {
            let check = &self.items.checks[at];
            let allowed =
                origin.rule.map(|rule| self.items.rules[rule.index()].allowed).unwrap_or_default();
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
            self.items.interaction_atom(origin, &check.name, &check.sentence, self.names);
        (atom, format!("this {atom} never fires{within}: it always names one component twice"))
    }

    /// The warning, after the name of the check, for ports on which its components can move, and
    /// which other formulas wire but none of these interactions does.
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
            .flat_map(|(&ty, it)| it.reach.ports.iter().map(move |&port| (ty, port)));
        let loose: Vec<Port> = offered
            .filter(|port| self.wired_by_atoms.contains_key(port) && !wired.contains(port))
            .collect();
        let missing = &system[self.wired_by_atoms[loose.first()?]].name;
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
            Some(atom.filter.ty) == ty && contents.types[&atom.filter.ty].atoms == 1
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
