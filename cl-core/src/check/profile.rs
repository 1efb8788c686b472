//! The other half of tightness: a profile gives each variable and parameter position one
//! component type. It is inferred by union-find.

use std::cmp::Reverse;

use proc_macro2::Span;
use rustc_hash::FxHashMap;

use super::items::Items;
use super::names::{Meaning, Names};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::ast::{self, Name};
use crate::system::symbolic::{self, Pattern, Property};
use crate::system::{ComponentTypeId, PredicateId, Variable};
use crate::tuning::reading::BLAME_STEPS;

/// Fills in the type of every variable that has one. The constants have no bearing on them.
pub(super) fn infer(
    items: &Items,
    names: &Names,
    blamed: &[&ast::Atom],
    spec: &mut symbolic::Spec,
    faults: &mut Faults,
) {
    let mut checks = std::mem::take(&mut spec.checks);
    let mut profile = Profile::new(names, spec, blamed);
    // Where the classes of each formula's variables start.
    let rules = items.rules.iter().zip(&spec.rules).map(|(written, rule)| {
        profile.formula(
            Some((rule.predicate, &written.parameters[..])),
            &written.body,
            &rule.body.variables,
        )
    });
    let starts: Vec<usize> = rules.collect();
    let mut open: Vec<(usize, &mut [Variable])> = Vec::new();
    for (written, check) in items.checks.iter().zip(&mut checks) {
        let variables = &mut check.sentence.variables;
        open.push((profile.formula(None, &written.sentence, variables), variables));
        if let (Some(written), Property::Pattern(pattern) | Property::Forever(pattern)) =
            (written.bad.pattern(), &mut check.property)
        {
            let variables = &mut pattern.variables;
            open.push((profile.formula(None, &written.formula, variables), variables));
        }
    }
    let mut classes = profile.solve(faults);
    open.into_iter().for_each(|(start, variables)| classes.fill(start, variables));
    for (rule, &start) in spec.rules.iter_mut().zip(&starts) {
        classes.fill(start, &mut rule.body.variables);
    }
    spec.checks = checks;
}

pub(super) fn infer_pattern(
    written: &ast::Formula,
    pattern: &mut Pattern,
    names: &Names,
    spec: &symbolic::Spec,
    faults: &mut Faults,
) {
    let mut profile = Profile::new(names, spec, &[]);
    let start = profile.formula(None, written, &pattern.variables);
    profile.solve(faults).fill(start, &mut pattern.variables);
}

/// A type, and the argument that showed it.
type Evidence = (ComponentTypeId, Span);

/// Sets of variables and parameter positions that must have one type.
#[derive(Clone, Default)]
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
            variable.ty = self.type_of(class);
        }
    }

    fn type_of(&mut self, class: usize) -> Option<ComponentTypeId> {
        let root = self.root(class);
        self.evidence[root].map(|(ty, _)| ty)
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

/// Where a constraint comes from. Of two in conflict, the one that is later here is blamed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Provenance {
    Component,
    Head,
    Interaction,
    Call,
}

/// That each argument of an atom or a head has the type of its position.
struct Constraint<'a> {
    provenance: Provenance,
    owner: &'a str,
    args: Vec<Argument<'a>>,
}

struct Argument<'a> {
    name: &'a Name,
    class: usize,
    /// The class of the position that it stands in.
    position: usize,
}

impl Constraint<'_> {
    /// Merges classes up to the first argument that disagrees, and gives that.
    fn apply(&self, classes: &mut Classes) -> Option<(usize, [Evidence; 2])> {
        let mut args = self.args.iter().enumerate();
        args.find_map(|(at, &Argument { class, position, .. })| {
            Some((at, classes.unite(class, position).err()?))
        })
    }

    /// Another argument that has the type that this one lacks, and that does not fit either.
    fn swapped_with(&self, at: usize, classes: &mut Classes) -> Option<&Name> {
        let mut types = |&Argument { class, position, .. }: &Argument| {
            [class, position].map(|c| classes.type_of(c))
        };
        let [has, wanted] = types(&self.args[at]);
        self.args.iter().find(|other| types(other) == [wanted, has]).map(|other| other.name)
    }
}

struct Profile<'a> {
    names: &'a Names<'a>,
    spec: &'a symbolic::Spec,
    /// Atoms that have had their error.
    skipped: &'a [&'a ast::Atom],
    /// None of them is merged yet.
    classes: Classes,
    /// The class of each predicate's first parameter position.
    positions: Vec<usize>,
    constraints: Vec<Constraint<'a>>,
}

impl<'a> Profile<'a> {
    fn new(names: &'a Names, spec: &'a symbolic::Spec, skipped: &'a [&'a ast::Atom]) -> Self {
        let mut classes = Classes::default();
        let positions = spec.predicates.iter().map(|p| classes.add(p.borrowed.len())).collect();
        Self { names, spec, skipped, classes, positions, constraints: Vec::new() }
    }

    /// Adds the constraints of one formula, and gives the class of its first variable.
    fn formula(
        &mut self,
        head: Option<(PredicateId, &'a [ast::Parameter])>,
        written: &'a ast::Formula,
        formula: &[Variable],
    ) -> usize {
        let start = self.classes.add(formula.len());
        let variables = formula.iter().map(|variable| variable.name.as_str());
        let class_of: FxHashMap<_, _> = variables.zip(start..).collect();
        let constraint = |this: &mut Self, provenance, owner, meaning, args: Vec<&'a Name>| {
            let args = args.into_iter().enumerate().map(|(at, arg)| {
                let (class, position) =
                    (class_of[arg.text.as_str()], this.position(meaning, at, arg));
                Argument { name: arg, class, position }
            });
            let args = args.collect();
            this.constraints.push(Constraint { provenance, owner, args });
        };
        for atom in &written.atoms {
            let meaning = self.names.items[&atom.name];
            let provenance = match meaning {
                _ if self.skipped.iter().any(|&skipped| std::ptr::eq(skipped, atom)) => continue,
                Meaning::Component(_) => Provenance::Component,
                Meaning::Interaction(_) => Provenance::Interaction,
                Meaning::Predicate(_) => Provenance::Call,
            };
            constraint(self, provenance, atom.name.written(), meaning, atom.args.iter().collect());
        }
        if let Some((predicate, parameters)) = head {
            let owner = &self.spec.predicates[predicate.index()].name;
            let names = parameters.iter().map(|parameter| &parameter.name).collect();
            constraint(self, Provenance::Head, owner, Meaning::Predicate(predicate), names);
        }
        start
    }

    /// The class of an atom's argument position.
    fn position(&mut self, meaning: Meaning, at: usize, arg: &Name) -> usize {
        let ty = match meaning {
            Meaning::Component(ty) => ty,
            Meaning::Interaction(ty) => self.spec.interactions[ty.index()].ports[at].0,
            Meaning::Predicate(id) => return self.positions[id.index()] + at,
        };
        let class = self.classes.add(1);
        self.classes.evidence[class] = Some((ty, arg.span));
        class
    }

    /// Meets the constraints. One that cannot be met gets one error.
    fn solve(mut self, faults: &mut Faults) -> Classes {
        self.constraints.sort_by_key(|constraint| constraint.provenance);
        let (conflicts, classes) = self.meet(&self.constraints, None);
        if conflicts == 0 {
            return classes;
        }
        self.put_culprits_last(conflicts);
        let mut classes = self.classes.clone();
        for constraint in &self.constraints {
            if let Some((at, conflict)) = constraint.apply(&mut classes) {
                let other = constraint.swapped_with(at, &mut classes);
                faults.push(self.fault(
                    constraint.args[at].name,
                    constraint.owner,
                    conflict,
                    other,
                ));
            }
        }
        classes
    }

    /// How many of these constraints fail, if one is left out, and the classes that the rest make.
    fn meet(&self, constraints: &[Constraint], left_out: Option<usize>) -> (usize, Classes) {
        let mut classes = self.classes.clone();
        let constraints = constraints.iter().enumerate().filter(|&(at, _)| Some(at) != left_out);
        (
            constraints.filter(|(_, constraint)| constraint.apply(&mut classes).is_some()).count(),
            classes,
        )
    }

    /// An error lands on whichever constraint is met last, so this moves the likely mistakes to the
    /// end. Such a culprit is the constraint without which the fewest fail. Among equals it is one
    /// that a swap of arguments would mend, or else the least trusted.
    fn put_culprits_last(&mut self, mut conflicts: usize) {
        let (mut trusted, mut tries) =
            (self.constraints.len(), BLAME_STEPS / self.classes.parents.len());
        while conflicts > 0 {
            let constraints = &self.constraints[..trusted];
            let rank = |at: usize| {
                let (left, mut classes) = self.meet(constraints, Some(at));
                let wrong = constraints[at].apply(&mut classes);
                let other =
                    wrong.and_then(|(arg, _)| constraints[at].swapped_with(arg, &mut classes));
                (left, other.is_none(), Reverse(at))
            };
            let best = (0..trusted).rev().take(tries).map(rank).min();
            let Some((left, _, Reverse(at))) = best.filter(|best| best.0 < conflicts) else {
                return;
            };
            self.constraints[at..trusted].rotate_left(1);
            (tries, trusted, conflicts) = (tries.saturating_sub(trusted), trusted - 1, left);
        }
    }

    fn fault(
        &self,
        variable: &Name,
        owner: &str,
        conflict: [Evidence; 2],
        other: Option<&Name>,
    ) -> Fault {
        let [has, wanted] = conflict.map(|(ty, _)| &self.spec.components[ty.index()].name);
        let message = format!("{variable} has type `{has}`, but `{owner}` takes `{wanted}` here");
        let hint = match other {
            Some(other) => format!("are {variable} and {other} swapped?"),
            None => {
                "a variable, and a parameter in all the rules of its predicate, has one type".into()
            }
        };
        let mut fault = Fault::new(ErrorKind::NotTight, variable.span, message).hint(hint);
        for ((_, span), ty) in conflict.into_iter().zip([has, wanted]) {
            if span.start() != variable.span.start() {
                fault = fault.label(span, format!("`{ty}` comes from here"));
            }
        }
        fault
    }
}
