//! Resolves the names in rules and checks, and counts their arguments.

use super::cost::Cost;
use super::filter::Filters;
use super::names::{Meaning, Names, Table, counted};
use super::repeats::as_offset;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::ast::{self, Name};
use crate::system::{
    Call, CallIndex, Check, ComponentAtom, ComponentTypeId, Filter, Formula, HeadIndex,
    InteractionAtom, LocalSet, Parts, Pattern, Property, Rule, Var, Variable,
};

/// The variables of one rule, sentence or pattern.
pub(super) struct Scope<'a> {
    names: &'a Names<'a>,
    parts: &'a Parts,
    filters: Filters<'a>,
    cost: &'a mut Cost,
    faults: &'a mut Faults,
    variables: Table<'a, Var>,
    indices: Table<'a, usize>,
    in_pattern: bool,
}

impl<'a> Scope<'a> {
    pub fn new(
        parts: &'a Parts,
        filters: Filters<'a>,
        cost: &'a mut Cost,
        faults: &'a mut Faults,
    ) -> Self {
        let (variables, indices) = Default::default();
        Self {
            names: filters.names,
            parts,
            filters,
            cost,
            faults,
            variables,
            indices,
            in_pattern: false,
        }
    }

    /// A pattern still lacks the types of its variables, and its condition.
    pub fn check(
        written: &ast::Check,
        variant: usize,
        parts: &Parts,
        filters: Filters,
        cost: &mut Cost,
        faults: &mut Faults,
    ) -> Check {
        let ast::Attributes { timeout, memory, ignored } = written.attributes;
        Check {
            name: written.name.text.clone(),
            doc: written.doc.clone(),
            expected: written.expected,
            sentence: Scope::new(parts, filters, cost, faults).formula(&written.sentence),
            property: Scope::new(parts, filters, cost, faults).property(&written.bad),
            timeout,
            memory,
            ignored,
            variant,
        }
    }

    pub fn property(mut self, bad: &'a ast::Bad) -> Property {
        self.in_pattern = true;
        match bad {
            ast::Bad::Deadlock => Property::Deadlock,
            ast::Bad::DeadlockOf(atom) => {
                self.filter(atom).map_or(Property::Deadlock, Property::DeadlockOf)
            }
            ast::Bad::Pattern(pattern) => Property::Pattern(self.pattern(&pattern.formula)),
        }
    }

    pub fn rule(mut self, rule: &'a ast::Rule) -> Option<Rule> {
        let indices = rule.indices.iter().map(|index| match index {
            &ast::Index::Number(number) => HeadIndex::Number(number),
            ast::Index::Offset(name, amount) => match self.constant(name) {
                Some(value) => HeadIndex::Number(value + amount),
                None => HeadIndex::Plus {
                    variable: self.indices.intern(name, |new| new),
                    amount: *amount,
                },
            },
            ast::Index::Count(count) => HeadIndex::Number(self.count(count)),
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

    fn pattern(mut self, pattern: &'a ast::Formula) -> Pattern {
        let Formula { variables, components, interactions, .. } = self.formula(pattern);
        let limit = limits::PATTERN_ATOMS;
        if let Some(atom) = pattern.atoms.get(limit) {
            self.faults.push(Fault::limit(atom.name.span, "atoms in a pattern", limit));
        } else if let Some(variable) = self.variables.names().nth(limit) {
            self.faults.push(Fault::limit(variable.span, "variables in a pattern", limit));
        }
        let mut rest: Vec<Filter> = Vec::new();
        for filter in pattern.rest.iter().filter_map(|atom| self.filter(atom)) {
            match rest.iter_mut().find(|known| known.ty == filter.ty) {
                Some(known) => known.locals = &known.locals & &filter.locals,
                None => rest.push(filter),
            }
        }
        Pattern { variables, components, interactions, rest, ..Pattern::default() }
    }

    fn filter(&mut self, atom: &ast::Atom) -> Option<Filter> {
        let ty = self.faults.keep(self.names.component(&atom.name))?;
        Some(Filter { ty, locals: self.locals(atom, ty) })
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
        let indices: Vec<_> = atom.indices.iter().map(|index| self.index(index)).collect();
        if let (
            [_, ast::Index::Count(bound), ..],
            &[CallIndex::Number(least), CallIndex::Number(most), ..],
        ) = (&atom.indices[..], &indices[..])
            && least > most
        {
            self.faults.push(Fault::new(
                ErrorKind::OutOfRange,
                bound.span,
                format!("the range {least}..={most} is empty"),
            ));
        }
        let missing = format_args!("no component, interaction or rule is called");
        let meaning = self.names.items.find(&atom.name, missing, self.faults)?;
        self.faults.keep(self.shape(atom, meaning))?;
        match meaning {
            Meaning::Component(ty) => {
                let locals = self.locals(atom, ty);
                formula.components.push(ComponentAtom { ty, locals, var: args[0] });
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
            _ if atom.condition.is_some() => {
                let message = format!("{name} is {noun}, and only a component has variables");
                return Err(Fault::new(ErrorKind::Syntax, name.span, message));
            }
            Meaning::Interaction(ty) => match self.names.arities[ty.index()] {
                0 => {
                    return Err(Fault::new(
                        ErrorKind::Arity,
                        name.span,
                        format!("{name} names nobody, so it takes no atom"),
                    )
                    .hint("it is in every instance: leave this out"));
                }
                named => (0, named),
            },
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

    fn locals(&mut self, atom: &ast::Atom, id: ComponentTypeId) -> LocalSet {
        let (ty, filter) = (
            &self.parts.component_types[id.index()],
            (&atom.name, &atom.states[..], atom.condition.as_ref()),
        );
        self.filters
            .resolve(id, ty, filter, !self.in_pattern, self.cost, self.faults)
            .unwrap_or_default()
    }

    fn count(&mut self, count: &ast::Expr) -> u32 {
        self.faults.keep(self.filters.constants.count(count)).unwrap_or(0)
    }

    /// The value of a constant that stands as an index, if this is one.
    fn constant(&mut self, name: &Name) -> Option<u32> {
        let expr = || ast::Expr { span: name.span, form: ast::Form::Name(name.clone()) };
        self.names.data.constants.has(name).then(|| self.count(&expr()))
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
            ast::Index::Count(count) => {
                match as_offset(count).filter(|(name, _)| self.indices.has(name)) {
                    Some(offset) => offset,
                    None => return CallIndex::Number(self.count(count)),
                }
            }
        };
        if let Some(value) = self.constant(name) {
            return CallIndex::Number(value.saturating_sub(amount));
        }
        if self.indices.get(name).is_none() {
            self.faults.push(
                Fault::new(
                    ErrorKind::UnboundVariable,
                    name.span,
                    format!("{name} is not an index"),
                )
                .hint("write a number, a constant, or an index that the rule's head names between `<>`"),
            );
        }
        CallIndex::Minus { variable: self.indices.intern(name, |new| new), amount }
    }
}
