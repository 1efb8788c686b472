//! The other half of tightness: a profile gives each variable and parameter position one
//! component type. It is inferred by union-find.

use proc_macro2::Span;
use rustc_hash::FxHashMap;

use super::names::{Meaning, Names};
use super::spec::Spec;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::ast::{self, Name};
use crate::system::{Check, ComponentTypeId, Parts, Pattern, PredicateId, Property, Variable};

/// Fills in the type of every variable that has one. The constants have no bearing on them.
pub(super) fn infer(
    spec: &Spec,
    names: &Names,
    variants: &mut [Parts],
    checks: &mut [Check],
    faults: &mut Faults,
) {
    let mut profile = Profile::new(names, &variants[0], faults);
    // Where the classes of each formula's variables start.
    let rules = spec.rules.iter().zip(&variants[0].rules).map(|(written, rule)| {
        profile.formula(
            Some((rule.predicate, &written.parameters[..])),
            &written.body,
            &rule.body.variables,
        )
    });
    let starts: Vec<usize> = rules.collect();
    for (written, check) in spec.checks.iter().zip(checks) {
        let start = profile.formula(None, &written.sentence, &check.sentence.variables);
        profile.classes.fill(start, &mut check.sentence.variables);
        if let (ast::Bad::Pattern(written), Property::Pattern(pattern)) =
            (&written.bad, &mut check.property)
        {
            profile.pattern(&written.formula, pattern);
        }
    }
    let mut classes = profile.classes;
    for (rule, &start) in variants.iter_mut().flat_map(|parts| parts.rules.iter_mut().zip(&starts))
    {
        classes.fill(start, &mut rule.body.variables);
    }
}

pub(super) fn infer_pattern(
    written: &ast::Formula,
    pattern: &mut Pattern,
    names: &Names,
    parts: &Parts,
    faults: &mut Faults,
) {
    Profile::new(names, parts, faults).pattern(written, pattern);
}

/// A type, and the argument that showed it.
type Evidence = (ComponentTypeId, Span);

/// Sets of variables and parameter positions that must have one type.
#[derive(Default)]
struct Classes {
    parents: Vec<usize>,
    /// Meaningful at roots.
    evidence: Vec<Option<Evidence>>,
}

impl Classes {
    /// Adds this many classes, and gives the first.
    fn add(&mut self, count: usize) -> usize {
        let start = self.parents.len();
        self.parents.extend(start..start + count);
        self.evidence.resize(start + count, None);
        start
    }

    fn root(&mut self, mut class: usize) -> usize {
        while self.parents[class] != class {
            self.parents[class] = self.parents[self.parents[class]];
            class = self.parents[class];
        }
        class
    }

    /// Gives the variables the types of the classes from `start` on.
    fn fill(&mut self, start: usize, variables: &mut [Variable]) {
        for (class, variable) in (start..).zip(variables) {
            let root = self.root(class);
            variable.ty = self.evidence[root].map(|(ty, _)| ty);
        }
    }

    /// Merges two classes, or gives their conflicting types.
    fn unite(&mut self, a: usize, b: usize) -> Result<(), [Evidence; 2]> {
        let (a, b) = (self.root(a), self.root(b));
        match (self.evidence[a], self.evidence[b]) {
            (Some(left), Some(right)) if left.0 != right.0 => return Err([left, right]),
            (left, right) => (self.parents[a], self.evidence[b]) = (b, left.or(right)),
        }
        Ok(())
    }
}

struct Profile<'a> {
    names: &'a Names<'a>,
    parts: &'a Parts,
    faults: &'a mut Faults,
    classes: Classes,
    /// The class of each predicate's first parameter position.
    positions: Vec<usize>,
}

impl<'a> Profile<'a> {
    fn new(names: &'a Names, parts: &'a Parts, faults: &'a mut Faults) -> Self {
        let mut classes = Classes::default();
        let positions = parts.predicates.iter().map(|p| classes.add(p.borrowed.len())).collect();
        Self { names, parts, faults, classes, positions }
    }

    fn pattern(&mut self, written: &ast::Formula, pattern: &mut Pattern) {
        let start = self.formula(None, written, &pattern.variables);
        self.classes.fill(start, &mut pattern.variables);
    }

    /// Adds what one formula demands, and gives the class of its first variable.
    fn formula(
        &mut self,
        head: Option<(PredicateId, &[ast::Parameter])>,
        written: &ast::Formula,
        formula: &[Variable],
    ) -> usize {
        let start = self.classes.add(formula.len());
        let variables = formula.iter().map(|variable| variable.name.as_str());
        let class_of: FxHashMap<_, _> = variables.zip(start..).collect();
        // A component atom says what a variable is, so the blame falls on whatever disagrees.
        let mut atoms: Vec<_> = written.atoms.iter().collect();
        atoms.sort_by_key(|atom| !matches!(self.names.items[&atom.name], Meaning::Component(_)));
        for atom in atoms {
            for (at, arg) in atom.args.iter().enumerate() {
                let position = self.position(self.names.items[&atom.name], at, arg);
                self.demand(arg, class_of[arg.text.as_str()], position, atom.name.written());
            }
        }
        if let Some((predicate, parameters)) = head {
            let owner = &self.parts.predicates[predicate.index()].name;
            for (at, ast::Parameter { name, .. }) in parameters.iter().enumerate() {
                let position = self.position(Meaning::Predicate(predicate), at, name);
                self.demand(name, class_of[name.text.as_str()], position, owner);
            }
        }
        start
    }

    /// The class of an atom's argument position.
    fn position(&mut self, meaning: Meaning, at: usize, arg: &Name) -> usize {
        let ty = match meaning {
            Meaning::Component(ty) => ty,
            Meaning::Interaction(ty) => self.parts.interaction_types[ty.index()].ports[at].0,
            Meaning::Predicate(id) => return self.positions[id.index()] + at,
        };
        let class = self.classes.add(1);
        self.classes.evidence[class] = Some((ty, arg.span));
        class
    }

    fn demand(&mut self, variable: &Name, class: usize, position: usize, owner: &str) {
        let Err(conflict) = self.classes.unite(class, position) else { return };
        let [has, wanted] = conflict.map(|(ty, _)| &self.parts.component_types[ty.index()].name);
        let message = format!("{variable} has type `{has}`, but `{owner}` takes `{wanted}` here");
        let mut fault = Fault::new(ErrorKind::NotTight, variable.span, message)
            .hint("a variable, and a parameter in all the rules of its predicate, has one type");
        for ((_, span), ty) in conflict.into_iter().zip([has, wanted]) {
            if span.start() != variable.span.start() {
                fault = fault.label(span, format!("`{ty}` comes from here"));
            }
        }
        self.faults.push(fault);
    }
}
