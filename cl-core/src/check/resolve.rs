//! Resolves the names in rules and checks, and counts their arguments.

use super::Spec;
use super::names::{Meaning, Names, Table, counted};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::ast::{self, Name};
use crate::system::{
    Call, CallIndex, Check, ComponentAtom, ComponentTypeId, Formula, HeadIndex, InteractionAtom,
    Parts, Property, Rule, StateSet, Var, Variable,
};

pub(super) fn resolve(
    spec: &Spec,
    names: &Names,
    parts: &mut Parts,
    faults: &mut Faults,
) -> Vec<Check> {
    let mut all = Vec::new();
    for rule in &spec.rules {
        let rule = Scope::new(spec, names, parts, faults).rule(rule);
        parts.rules.extend(rule);
    }
    let mut checks = Table::default();
    for ast::Check { doc, name, expected, sentence, pattern } in &spec.checks {
        faults.keep(checks.declare(name, ()));
        let sentence = Scope::new(spec, names, parts, faults).formula(sentence);
        let property = pattern.as_ref().map_or(Property::Deadlock, |pattern| {
            Property::Pattern(Scope::new(spec, names, parts, faults).pattern(pattern))
        });
        let (name, doc) = (name.text.clone(), doc.clone());
        all.push(Check { doc, expected: *expected, ..Check::to_prove(name, sentence, property) });
    }
    all
}

/// The variables of one rule, sentence or pattern.
struct Scope<'a> {
    spec: &'a Spec<'a>,
    names: &'a Names<'a>,
    parts: &'a Parts,
    faults: &'a mut Faults,
    variables: Table<'a, Var>,
    indices: Table<'a, usize>,
    in_pattern: bool,
}

impl<'a> Scope<'a> {
    fn new(spec: &'a Spec, names: &'a Names, parts: &'a Parts, faults: &'a mut Faults) -> Self {
        let (variables, indices) = Default::default();
        Self { spec, names, parts, faults, variables, indices, in_pattern: false }
    }

    fn rule(mut self, rule: &'a ast::Rule) -> Option<Rule> {
        let indices = rule.indices.iter().map(|index| match index {
            &ast::Index::Number(number) => HeadIndex::Number(number),
            ast::Index::Offset(name, amount) => {
                HeadIndex::Plus { variable: self.indices.intern(name, |new| new), amount: *amount }
            }
        });
        let indices = indices.collect();
        let parameters = (0..rule.parameters.len()).map(|at| self.parameter(rule, at)).collect();
        let body = self.formula(&rule.body);
        let Meaning::Predicate(predicate) = self.names.items[&rule.name] else { return None };
        Some(Rule { predicate, indices, parameters, body })
    }

    fn parameter(&mut self, rule: &'a ast::Rule, at: usize) -> Var {
        let ast::Parameter { borrowed, name } = &rule.parameters[at];
        let twin = rule.parameters[..at].iter().find(|other| other.name.text == name.text);
        if let Some(twin) = twin.filter(|twin| twin.borrowed || *borrowed) {
            let (kind, what) = if twin.borrowed && *borrowed {
                (ErrorKind::DuplicateName, "borrowed twice")
            } else {
                (ErrorKind::PlacedTwice, "both placed and borrowed")
            };
            self.faults.push(
                Fault::new(kind, name.span, format!("{name} is {what}"))
                    .label(twin.name.span, "first named here")
                    .hint("use two names: a call may still pass one variable for both"),
            );
        }
        self.variables.intern(name, Var::new)
    }

    fn pattern(mut self, pattern: &'a ast::Formula) -> crate::system::Pattern {
        self.in_pattern = true;
        let formula = self.formula(pattern);
        let limit = limits::PATTERN_ATOMS;
        if let Some(atom) = pattern.atoms.get(limit) {
            self.faults.push(Fault::limit(atom.name.span, "atoms in a pattern", limit));
        } else if let Some(variable) = self.variables.names().nth(limit) {
            self.faults.push(Fault::limit(variable.span, "variables in a pattern", limit));
        }
        let Formula { variables, components, interactions, .. } = formula;
        crate::system::Pattern { variables, components, interactions, ..Default::default() }
    }

    fn formula(&mut self, written: &'a ast::Formula) -> Formula {
        for name in &written.exists {
            self.faults.keep(self.variables.declare(name, Var::new(self.variables.len())));
        }
        if let Some(variable) = self.variables.names().nth(limits::ATOMS) {
            self.faults.push(Fault::limit(variable.span, "variables", limits::ATOMS));
        }
        let mut formula = Formula::default();
        for atom in &written.atoms {
            self.atom(atom, &mut formula);
        }
        let variables = self.variables.texts().into_iter();
        formula.variables = variables.map(|name| Variable { name, ty: None }).collect();
        formula
    }

    fn atom(&mut self, atom: &'a ast::Atom, formula: &mut Formula) -> Option<()> {
        let args: Vec<_> = atom.args.iter().map(|arg| self.variable(arg)).collect();
        let indices = atom.indices.iter().map(|index| self.index(index)).collect();
        let missing = format_args!("no component, interaction or rule is called");
        let meaning = self.names.items.find(&atom.name, missing, self.faults)?;
        self.faults.keep(self.shape(atom, meaning))?;
        match meaning {
            Meaning::Component(ty) => {
                let states = self.states(atom, ty);
                formula.components.push(ComponentAtom {
                    ty,
                    states,
                    locals: self.parts.component_types[ty.index()].locals_in(states),
                    var: args[0],
                });
            }
            Meaning::Interaction(ty) => formula.interactions.push(InteractionAtom { ty, args }),
            Meaning::Predicate(predicate) => formula.calls.push(Call {
                predicate,
                indices,
                args,
                after: formula.components.len(),
            }),
        }
        Some(())
    }

    /// Whether the atom has the parts that its name calls for.
    fn shape(&self, atom: &ast::Atom, meaning: Meaning) -> Result<(), Fault> {
        let (name, noun) = (&atom.name, meaning.noun());
        let (indices, args) = match meaning {
            Meaning::Component(_) => (0, 1),
            _ if !atom.states.is_empty() => {
                let message = format!("{name} is {noun}, and only a component has states");
                return Err(Fault::new(ErrorKind::Syntax, atom.states[0].span, message));
            }
            Meaning::Interaction(ty) => (0, self.spec.interactions[ty.index()].ports.len()),
            Meaning::Predicate(_) if self.in_pattern => {
                let message = format!("{name} is a predicate, which a pattern cannot call");
                return Err(Fault::new(ErrorKind::Syntax, name.span, message)
                    .hint("a pattern has only components and interactions"));
            }
            Meaning::Predicate(id) => {
                let predicate = &self.parts.predicates[id.index()];
                (predicate.indices, predicate.borrowed.len())
            }
        };
        let (wanted, given) = if atom.indices.len() != indices {
            (counted(indices, "index", "indices"), atom.indices.len())
        } else if atom.args.len() != args {
            (counted(args, "argument", "arguments"), atom.args.len())
        } else {
            return Ok(());
        };
        let message = format!("{name} takes {wanted}, but is given {given}");
        let declared = self.names.items.entry(name).map_or(name, |(declared, _)| declared);
        Err(Fault::new(ErrorKind::Arity, name.span, message).label(declared.span, "declared here"))
    }

    fn states(&mut self, atom: &ast::Atom, ty: ComponentTypeId) -> StateSet {
        if atom.states.is_empty() {
            return self.parts.component_types[ty.index()].all_states();
        }
        let states = &self.names.states[ty.index()];
        let find =
            |state| states.find(state, format_args!("{} has no state", atom.name), self.faults);
        atom.states.iter().filter_map(find).collect()
    }

    /// An unbound variable is bound from then on, so that it is reported once.
    fn variable(&mut self, name: &'a Name) -> Var {
        if !self.in_pattern && self.variables.get(name).is_none() && !self.faults.is_full() {
            let hint = match self.variables.nearest(name).filter(|_| name.text.len() > 2) {
                Some(nearest) => format!("did you mean {nearest}?"),
                None => format!("start the formula with `exists {}.`", name.text),
            };
            let message = format!("{name} is neither a parameter nor quantified");
            self.faults.push(Fault::new(ErrorKind::UnboundVariable, name.span, message).hint(hint));
        }
        self.variables.intern(name, Var::new)
    }

    fn index(&mut self, index: &'a ast::Index) -> CallIndex {
        let (name, amount) = match index {
            &ast::Index::Number(number) => return CallIndex::Number(number),
            ast::Index::Offset(name, amount) => (name, *amount),
        };
        if self.indices.get(name).is_none() {
            self.faults.push(
                Fault::new(
                    ErrorKind::UnboundVariable,
                    name.span,
                    format!("{name} is not an index"),
                )
                .hint("write a number, or an index that the rule's head names between `<>`"),
            );
        }
        CallIndex::Minus { variable: self.indices.intern(name, |new| new), amount }
    }
}
