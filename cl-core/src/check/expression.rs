//! Resolves the names in an expression, and checks its types.

use proc_macro2::Span;

use super::names::Names;
use super::sites::Sites;
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::syntax::Namespace;
use crate::syntax::ast::{self, Form, Name, Operator};
use crate::system::symbolic::{Range, Spec, Written};
use crate::system::{ComponentTypeId, Expr, Kind, StateSet, Sum, Variable};

/// An expression with its type.
pub(super) type Typed = (Expr, Kind);

/// What an expression may name where it stands.
#[derive(Clone, Copy)]
pub(super) struct Typer<'a> {
    pub names: &'a Names<'a>,
    /// What is known so far.
    pub spec: &'a Spec,
    pub sites: &'a Sites,
    /// The component that takes the move, or that the filter speaks of.
    pub subject: Option<ComponentTypeId>,
    /// The position and type of each value that the move takes.
    pub taken: Option<&'a Namespace<'a, (usize, Kind)>>,
    /// Whether it stands in a filter, and so may test the subject's state.
    pub in_filter: bool,
    /// In the `if` of a pattern, that pattern's variables.
    pub matched: Option<&'a [Variable]>,
    /// In a copy of a template, what each parameter stands for.
    pub arguments: &'a [(Name, ast::Expr)],
    /// In a rule, its index variables. No expression may use them, and the error says why.
    pub indices: &'a [Name],
}

impl<'a> Typer<'a> {
    /// For an expression that may name only constants.
    pub fn new(names: &'a Names<'a>, spec: &'a Spec, sites: &'a Sites) -> Self {
        let (subject, taken, matched) = (None, None, None);
        Self {
            names,
            spec,
            sites,
            subject,
            taken,
            in_filter: false,
            matched,
            arguments: &[],
            indices: &[],
        }
    }

    /// For what stands between the brackets of a filter.
    pub fn filter_of(self, ty: ComponentTypeId) -> Self {
        Self { subject: Some(ty), in_filter: true, ..self }
    }

    /// The expression with its text and its sites, and its type.
    pub fn written(self, written: &ast::Expr) -> Result<(Written, Kind), Fault> {
        let (expr, kind) = self.typed(written)?;
        let site = self.sites.of(written.span);
        self.add_divisions(written);
        Ok((Written { expr, text: written.to_string(), site }, kind))
    }

    /// The same for one that must have this type.
    pub fn written_as(self, wanted: Kind, written: &ast::Expr) -> Result<Written, Fault> {
        let (typed, kind) = self.written(written)?;
        self.require(wanted, kind, written).map(|()| typed)
    }

    /// Gives each `/` and `%` a site, in the order in which [`Expr::for_each`] meets them.
    fn add_divisions(self, written: &ast::Expr) {
        match &written.form {
            Form::Chain(_, rest) => {
                rest.iter()
                    .filter(|each| each.0.divides())
                    .for_each(|each| _ = self.sites.of(each.1));
            }
            Form::Name(name) => self.argument(name).into_iter().for_each(|argument| {
                Self { arguments: &[], ..self }.add_divisions(argument);
            }),
            _ => {}
        }
        written.parts().into_iter().for_each(|part| self.add_divisions(part));
    }

    fn typed_as(self, wanted: Kind, written: &ast::Expr) -> Result<Expr, Fault> {
        let (expr, kind) = self.typed(written)?;
        self.require(wanted, kind, written).map(|()| expr)
    }

    pub fn typed(self, written: &ast::Expr) -> Result<Typed, Fault> {
        let number = |operand| self.typed_as(Kind::Number, operand).map(Box::new);
        Ok(match &written.form {
            &Form::Number(number) => (Expr::Value(number), Kind::Number),
            &Form::Bool(value) => (Expr::Value(value.into()), Kind::Bool),
            Form::Name(name) => self.name(name)?,
            Form::Path(ty, value) => {
                let id = self.names.data.enums.require(ty, format_args!("there is no enum"))?;
                let values = &self.names.data.values[id.index()];
                (
                    Expr::Value(values.require(value, format_args!("{ty} has no value"))?),
                    Kind::Enum(id),
                )
            }
            Form::Field(owner, field) => self.field_of(owner, field)?,
            Form::State(names) => match self.subject.filter(|_| self.in_filter) {
                Some(ty) => (Expr::InState(self.states(ty, names)?), Kind::Bool),
                None => {
                    let message = "only the `[…]` of a filter can test the state";
                    return Err(Fault::new(ErrorKind::Syntax, names[0].span, message).hint(
                        "a move names its states before the arrow, and an atom after its own `@`",
                    ));
                }
            },
            Form::Not(operand) => {
                (Expr::Not(self.typed_as(Kind::Bool, operand)?.into()), Kind::Bool)
            }
            Form::Negate(operand) => {
                let rest = vec![(Operator::Subtract, *number(operand)?)];
                (Expr::Chain(Expr::Value(0).into(), rest), Kind::Number)
            }
            Form::Brackets(inner) => self.typed(inner)?,
            Form::Chain(first, rest) => self.chain(first, rest)?,
            Form::If(arms, otherwise) => {
                let (last, kind) = self.typed(otherwise)?;
                let arms = arms.iter().map(|(condition, value)| {
                    Ok((self.typed_as(Kind::Bool, condition)?, self.typed_as(kind, value)?))
                });
                (Expr::If(arms.collect::<Result<_, Fault>>()?, last.into()), kind)
            }
            Form::Min(a, b) => (Expr::Min(number(a)?, number(b)?), Kind::Number),
            Form::Max(a, b) => (Expr::Max(number(a)?, number(b)?), Kind::Number),
            Form::Sum(filter, term) => {
                (self.sum(written.span, filter, term.as_deref())?, Kind::Number)
            }
        })
    }

    fn chain(
        self,
        first: &ast::Expr,
        rest: &[(Operator, Span, ast::Expr)],
    ) -> Result<Typed, Fault> {
        let (operator, _, second) = &rest[0];
        if let (Form::Name(left), Form::Name(right)) = (&first.form, &second.form)
            && operator.compares()
            && let Some(order) = self.order(left, right)?
        {
            return Ok((Expr::Chain(order.into(), vec![(*operator, Expr::Value(0))]), Kind::Bool));
        }
        let (left, kind) = self.typed(first)?;
        let (operands, result) = match operator {
            Operator::Or | Operator::And => (Kind::Bool, Kind::Bool),
            Operator::Equal | Operator::Unequal => (kind, Kind::Bool),
            _ => (Kind::Number, if operator.compares() { Kind::Bool } else { Kind::Number }),
        };
        self.require(operands, kind, first)?;
        let rest = rest.iter().map(|(op, _, operand)| Ok((*op, self.typed_as(operands, operand)?)));
        Ok((Expr::Chain(left.into(), rest.collect::<Result<_, Fault>>()?), result))
    }

    fn sum(self, span: Span, filter: &ast::Atom, term: Option<&ast::Expr>) -> Result<Expr, Fault> {
        let word = if term.is_some() { "sum" } else { "count" };
        if self.matched.is_none() {
            let message = format!("only the `if` at the end of a pattern can say `{word}`");
            return Err(Fault::new(ErrorKind::Syntax, span, message).hint(
                "a component sees only its own variables: keep the number in one, or ask with `all`",
            ));
        } else if self.subject.is_some() {
            let message = format!("`{word}` cannot stand inside a `count` or a `sum`");
            return Err(Fault::new(ErrorKind::Syntax, span, message)
                .hint("match the component with an atom, and name its variables: `count(Node[term == l.term])`"));
        }
        let ty = self.names.component(&filter.name)?;
        let inside = self.filter_of(ty);
        let states =
            (!filter.states.is_empty()).then(|| self.states(ty, &filter.states)).transpose()?;
        let condition =
            filter.condition.as_ref().map(|c| inside.typed_as(Kind::Bool, c)).transpose()?;
        let filter = Expr::all(states.map(Expr::InState).into_iter().chain(condition));
        let term = term.map_or(Ok(Expr::Value(1)), |term| inside.typed_as(Kind::Number, term))?;
        Ok(Expr::Sum(Sum { ty, filter: filter.unwrap_or(Expr::Value(1)), term }.into()))
    }

    /// The states with these names, or all for none.
    pub fn states(self, ty: ComponentTypeId, written: &[Name]) -> Result<StateSet, Fault> {
        if written.is_empty() {
            return Ok(self.spec[ty].all_states());
        }
        let (table, owner) = (&self.names.states[ty.index()], &self.spec[ty].name);
        written
            .iter()
            .map(|state| table.require(state, format_args!("`{owner}` has no state")))
            .collect()
    }

    pub fn require(self, wanted: Kind, found: Kind, written: &ast::Expr) -> Result<(), Fault> {
        if wanted == found {
            return Ok(());
        }
        let (is, needed) = (self.describe(found), self.describe(wanted));
        let message = format!("`{:.80}` is {is}, but {needed} is needed here", written.to_string());
        let fault = Fault::new(ErrorKind::Type, written.span, message);
        Err(match (wanted, found) {
            (Kind::Bool, Kind::Number) => fault.hint("compare it, as in `n != 0`"),
            (Kind::Number, Kind::Bool) => fault.hint("`if b { 1 } else { 0 }` is a number"),
            (Kind::Number, Kind::Enum(_)) => fault.hint("an enum has only `==` and `!=`"),
            _ => fault,
        })
    }

    /// `a number`, `a bool`, ``a `Line` ``.
    pub fn describe(self, kind: Kind) -> String {
        match kind {
            Kind::Bool => "a `bool`".to_owned(),
            Kind::Number => "a number".to_owned(),
            Kind::Enum(id) => format!("a value of `{}`", self.spec.enums[id.index()].name),
        }
    }

    /// The values of a type.
    pub fn range(self, ty: &ast::Type) -> Result<Range, Fault> {
        let enums = &self.names.data.enums;
        let (kind, count) = match ty {
            ast::Type::Range(low, high) => {
                let bound = |bound| {
                    Self { subject: None, taken: None, ..self }.written_as(Kind::Number, bound)
                };
                return Ok(Range { kind: Kind::Number, low: bound(low)?, high: bound(high)? });
            }
            ast::Type::Named(name) if name.text == "bool" => (Kind::Bool, 2),
            ast::Type::Named(name) => {
                let id =
                    enums.require(name, format_args!("there is no enum")).map_err(|fault| {
                        let hint = "a type is `bool`, an enum, or a range such as `0..=3`";
                        if enums.nearest(name).is_some() { fault } else { fault.hint(hint) }
                    })?;
                (Kind::Enum(id), self.spec.enums[id.index()].values.len() as i64)
            }
        };
        Ok(Range { kind, low: Expr::Value(0).into(), high: Expr::Value(count - 1).into() })
    }
}
