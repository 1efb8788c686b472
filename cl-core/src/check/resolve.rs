//! Resolves the names in rules and checks, and counts their arguments.

use super::component;
use super::expression::Typer;
use super::names::{Meaning, Names};
use super::repeats::as_offset;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::Namespace;
use crate::syntax::ast::{self, Name};
use crate::system::symbolic::{
    Call, ComponentAtom, Filter, Formula, Index, Pattern, Property, Rule, Written,
};
use crate::system::{ComponentTypeId, Expr, InteractionAtom, Kind, Operator, Var, Variable};
use crate::wording;

/// Resolves one rule, sentence or pattern, and numbers its variables on the way.
pub(super) struct FormulaResolver<'a> {
    names: &'a Names<'a>,
    typer: Typer<'a>,
    faults: &'a mut Faults,
    variables: Namespace<'a, Var>,
    indices: Namespace<'a, usize>,
    in_pattern: bool,
}

impl<'a> FormulaResolver<'a> {
    pub fn new(typer: Typer<'a>, faults: &'a mut Faults) -> Self {
        let (variables, indices) = Default::default();
        Self { names: typer.names, typer, faults, variables, indices, in_pattern: false }
    }

    /// After an error it gives `deadlock` as a placeholder, which no later phase sees.
    pub fn property(mut self, bad: &'a ast::Bad) -> Property {
        let property = match bad {
            ast::Bad::Deadlock => None,
            ast::Bad::DeadlockOf(atom) => self.filter(atom).map(Property::DeadlockOf),
            ast::Bad::Pattern(pattern) => Some(Property::Pattern(self.pattern(&pattern.formula))),
            ast::Bad::Forever(pattern) => Some(Property::Forever(self.pattern(&pattern.formula))),
            ast::Bad::Starvation { of, until } => self.filter(of).and_then(|of| {
                Some(Property::Starvation { until: self.filter_of(of.ty, until)?, of })
            }),
        };
        property.unwrap_or(Property::Deadlock)
    }

    pub fn rule(mut self, rule: &'a ast::Rule) -> Option<Rule> {
        self.typer.indices = &rule.index_names;
        let indices = rule.indices.iter().map(|index| match index {
            ast::Index::Offset(name, amount) if !self.names.data.constants.has(name) => {
                Index::Variable { variable: self.indices.intern(name, |new| new), amount: *amount }
            }
            index => self.value(index, |value, amount| {
                Expr::Chain(value.into(), vec![(Operator::Add, amount)])
            }),
        });
        let indices = indices.collect();
        let parameters = (0..rule.parameters.len()).map(|at| self.parameter(rule, at)).collect();
        let (site, body) = (self.typer.sites.of(rule.name.span), self.formula(&rule.body));
        let Meaning::Predicate(predicate) = self.names.items[&rule.name] else { return None };
        Some(Rule { predicate, site, indices, parameters, body })
    }

    fn parameter(&mut self, rule: &'a ast::Rule, at: usize) -> Var {
        let ast::Parameter { borrowed, name } = &rule.parameters[at];
        let earlier = rule.parameters[..at].iter().find(|other| other.name.text == name.text);
        if let Some(earlier) = earlier.filter(|earlier| earlier.borrowed || *borrowed) {
            let (kind, what) = if earlier.borrowed && *borrowed {
                (ErrorKind::DuplicateName, "borrowed twice")
            } else {
                (ErrorKind::PlacedTwice, "both placed and borrowed")
            };
            self.faults.push(
                Fault::new(kind, name.span, format!("{name} is {what}"))
                    .label(earlier.name.span, "first named here")
                    .hint("use two names: a call may still pass one variable for both"),
            );
        }
        self.variables.intern(name, Var::new)
    }

    pub fn pattern(mut self, pattern: &'a ast::Formula) -> Pattern {
        self.in_pattern = true;
        let Formula { variables, components, interactions, .. } = self.formula(pattern);
        let limit = limits::PATTERN_ATOMS;
        if let Some(atom) = pattern.atoms.iter().chain(&pattern.rest).nth(limit) {
            self.faults.push(Fault::limit(atom.name.span, "atoms in a pattern", limit));
        } else if let Some(variable) = self.variables.names().nth(limit) {
            self.faults.push(Fault::limit(variable.span, "variables in a pattern", limit));
        }
        let rest = pattern.rest.iter().filter_map(|atom| self.filter(atom)).collect();
        Pattern { variables, components, interactions, rest, condition: None }
    }

    fn filter(&mut self, atom: &ast::Atom) -> Option<Filter> {
        let ty = self.faults.keep(self.names.component(&atom.name))?;
        self.filter_of(ty, atom)
    }

    fn filter_of(&mut self, ty: ComponentTypeId, atom: &ast::Atom) -> Option<Filter> {
        if self.faults.is_full() {
            return None;
        }
        let ast::Atom { name, states, condition, .. } = atom;
        self.faults.keep(component::filter(ty, name, states, condition.as_ref(), self.typer))
    }

    pub fn formula(&mut self, written: &'a ast::Formula) -> Formula {
        for name in &written.exists {
            self.faults.keep(self.variables.declare(name, Var::new(self.variables.len())));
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
        let missing = format_args!("no component, interaction or rule is called");
        let meaning = self.names.items.find(&atom.name, missing, self.faults)?;
        self.faults.keep(self.shape(atom, meaning))?;
        match meaning {
            Meaning::Component(ty) => {
                let filter = self.filter_of(ty, atom)?;
                formula.components.push(ComponentAtom { filter, var: args[0] });
            }
            Meaning::Interaction(ty) => formula.interactions.push(InteractionAtom { ty, args }),
            Meaning::Predicate(predicate) => formula.calls.push(Call {
                predicate,
                indices,
                args,
                after: formula.components.len(),
                copies: atom.copies,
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
                    let message = format!("{name} names nobody, so it takes no atom");
                    return Err(Fault::new(ErrorKind::Arity, name.span, message)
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
                let predicate = &self.typer.spec[id];
                (predicate.indices, predicate.borrowed.len())
            }
        };
        let (wanted, given) = if atom.indices.len() != indices {
            (wording::count(indices, "index"), atom.indices.len())
        } else if atom.args.len() != args {
            (wording::count(args, "argument"), atom.args.len())
        } else {
            return Ok(());
        };
        let message = format!("{name} takes {wanted}, but is given {given}");
        let declared = self.names.items.entry(name).map_or(name, |(declared, _)| declared);
        Err(Fault::new(ErrorKind::Arity, name.span, message).label(declared.span, "declared here"))
    }

    /// An index that names no index variable. `offset` puts a constant and an amount together.
    fn value(&mut self, index: &ast::Index, offset: impl Fn(Expr, Expr) -> Expr) -> Index {
        let value = match index {
            &ast::Index::Number(number) => Ok(Expr::Value(number.into()).into()),
            ast::Index::Count(count) => self.typer.written_as(Kind::Number, count),
            ast::Index::Offset(name, amount) => {
                let constant = ast::Expr { span: name.span, form: ast::Form::Name(name.clone()) };
                self.typer.written_as(Kind::Number, &constant).map(|written| match amount {
                    0 => written,
                    &amount => Written {
                        expr: offset(written.expr, Expr::Value(amount.into())),
                        ..written
                    },
                })
            }
        };
        Index::Value(self.faults.keep(value).unwrap_or_else(|| Expr::Value(0).into()))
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

    fn index(&mut self, index: &'a ast::Index) -> Index {
        let variable = match index {
            ast::Index::Number(_) => None,
            ast::Index::Offset(name, amount) => {
                Some((name, *amount)).filter(|_| !self.names.data.constants.has(name))
            }
            ast::Index::Count(count) => as_offset(count).filter(|(name, _)| self.indices.has(name)),
        };
        let Some((name, amount)) = variable else {
            return self.value(index, |value, amount| {
                let difference = Expr::Chain(value.into(), vec![(Operator::Subtract, amount)]);
                Expr::Max(difference.into(), Expr::Value(0).into())
            });
        };
        if self.indices.get(name).is_none() {
            let message = format!("{name} is not an index");
            let hint =
                "write a number, a constant, or an index that the rule's head names between `<>`";
            self.faults.push(Fault::new(ErrorKind::UnboundVariable, name.span, message).hint(hint));
        }
        Index::Variable { variable: self.indices.intern(name, |new| new), amount }
    }
}
