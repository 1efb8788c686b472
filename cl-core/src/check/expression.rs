//! Resolves the names in an expression, and checks its types.

use proc_macro2::Span;

use super::names::{DataNames, Table};
use super::term::{Term, too_large};
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;
use crate::syntax::ast::{self, Expr, Form, Name, Operator};
use crate::system::{Constant, Domain, Enum, Kind};

/// The enums, and the values of the constants that are known so far.
#[derive(Clone, Copy)]
pub(super) struct Constants<'a> {
    pub names: &'a DataNames<'a>,
    pub enums: &'a [Enum],
    pub values: &'a [Constant],
}

/// What an expression may name besides constants. Each answer is a slot.
pub(super) trait Variables {
    /// A variable, and its type.
    fn variable(&mut self, _name: &Name) -> Result<Option<(usize, Kind)>, Fault> {
        Ok(None)
    }

    /// `owner.field`, and its type.
    fn field(&mut self, owner: &Name, field: &Name) -> Result<(usize, Kind), Fault> {
        let message = "only the `if` at the end of a pattern can name another component's variable";
        Err(Fault::new(ErrorKind::Syntax, owner.span, message)
            .hint(format!("a component's own is just {field}, and a port can carry another's")))
    }

    /// The slot of the state, and the numbers of these states.
    fn states(&mut self, names: &[Name]) -> Result<(usize, Vec<i64>), Fault> {
        Err(Fault::new(
            ErrorKind::Syntax,
            names[0].span,
            "only the `[…]` of a filter can test the state",
        )
        .hint("a move names its states before the arrow, and an atom after its own `@`"))
    }

    /// If both are components: -1, 0 or 1, as the first is before, the same as or after the second.
    fn order(&mut self, _first: &Name, _second: &Name) -> Result<Option<usize>, Fault> {
        Ok(None)
    }

    /// The variable that this is most likely a misspelling of.
    fn nearest(&self, _name: &Name) -> Option<String> {
        None
    }
}

impl Variables for () {}

/// The variables of a component, and the values that a move takes.
impl Variables for Table<'_, (usize, Kind)> {
    fn variable(&mut self, name: &Name) -> Result<Option<(usize, Kind)>, Fault> {
        Ok(self.get(name))
    }

    fn nearest(&self, name: &Name) -> Option<String> {
        Table::nearest(self, name).map(Name::to_string)
    }
}

impl Constants<'_> {
    /// The expression, which must have this type.
    pub fn term_of<'e>(
        self,
        wanted: Kind,
        expr: &'e Expr,
        variables: &mut impl Variables,
    ) -> Result<Term<'e>, Fault> {
        let (term, kind) = self.term(expr, variables)?;
        self.require(wanted, kind, expr).map(|()| term)
    }

    pub fn term<'e>(
        self,
        expr: &'e Expr,
        variables: &mut impl Variables,
    ) -> Result<(Term<'e>, Kind), Fault> {
        Ok(match &expr.form {
            &Form::Number(number) => (Term::Value(number), Kind::Number),
            &Form::Bool(value) => (Term::Value(value.into()), Kind::Bool),
            Form::Name(name) => self.name(name, variables)?,
            Form::Path(ty, value) => {
                let id = self.names.enums.require(ty, format_args!("there is no enum"))?;
                let missing = format_args!("{ty} has no value");
                (
                    Term::Value(self.names.values[id.index()].require(value, missing)?),
                    Kind::Enum(id),
                )
            }
            Form::Field(owner, field) => {
                variables.field(owner, field).map(|(slot, kind)| (Term::Slot(slot), kind))?
            }
            Form::State(names) => {
                let (slot, states) = variables.states(names)?;
                let is = |state| {
                    Term::Chain(
                        expr,
                        Term::Slot(slot).into(),
                        vec![(Operator::Equal, Term::Value(state))],
                    )
                };
                let tests = states.into_iter().map(|state| (Operator::Or, is(state)));
                (Term::Chain(expr, Term::Value(0).into(), tests.collect()), Kind::Bool)
            }
            Form::Not(operand) => {
                (Term::Not(self.term_of(Kind::Bool, operand, variables)?.into()), Kind::Bool)
            }
            Form::Negate(operand) => {
                let rest =
                    vec![(Operator::Subtract, self.term_of(Kind::Number, operand, variables)?)];
                (Term::Chain(expr, Term::Value(0).into(), rest), Kind::Number)
            }
            Form::Brackets(inner) => self.term(inner, variables)?,
            Form::Chain(first, rest) => self.chain(expr, first, rest, variables)?,
            Form::If(arms, otherwise) => {
                let (last, kind) = self.term(otherwise, variables)?;
                let arms = arms.iter().map(|(condition, value)| {
                    let condition = self.term_of(Kind::Bool, condition, variables)?;
                    Ok((condition, self.term_of(kind, value, variables)?))
                });
                (Term::If(arms.collect::<Result<_, Fault>>()?, last.into()), kind)
            }
        })
    }

    fn chain<'e>(
        self,
        expr: &'e Expr,
        first: &'e Expr,
        rest: &'e [(Operator, Span, Expr)],
        variables: &mut impl Variables,
    ) -> Result<(Term<'e>, Kind), Fault> {
        let (operator, _, second) = &rest[0];
        if let (Form::Name(left), Form::Name(right)) = (&first.form, &second.form)
            && operator.compares()
            && let Some(slot) = variables.order(left, right)?
        {
            let term =
                Term::Chain(expr, Term::Slot(slot).into(), vec![(*operator, Term::Value(0))]);
            return Ok((term, Kind::Bool));
        }
        let (left, kind) = self.term(first, variables)?;
        let (operands, result) = match operator {
            Operator::Or | Operator::And => (Kind::Bool, Kind::Bool),
            Operator::Equal | Operator::Unequal => (kind, Kind::Bool),
            _ => (Kind::Number, if operator.compares() { Kind::Bool } else { Kind::Number }),
        };
        self.require(operands, kind, first)?;
        let rest = rest
            .iter()
            .map(|(op, _, operand)| Ok((*op, self.term_of(operands, operand, variables)?)));
        Ok((Term::Chain(expr, left.into(), rest.collect::<Result<_, Fault>>()?), result))
    }

    fn name<'e>(
        self,
        name: &Name,
        variables: &mut impl Variables,
    ) -> Result<(Term<'e>, Kind), Fault> {
        let unknown = |message: String| Fault::new(ErrorKind::UnknownName, name.span, message);
        if let Some((slot, kind)) = variables.variable(name)? {
            return Ok((Term::Slot(slot), kind));
        } else if let Some(at) = self.names.constants.get(name) {
            let constant = self.values.get(at).ok_or_else(|| {
                unknown(format!("{name} has no value yet"))
                    .hint("a constant may use only those above it")
            })?;
            return Ok((Term::Value(constant.value), constant.kind));
        }
        match self.names.owners.get(name.text.as_str()).map(Vec::as_slice) {
            Some(&[id]) => Ok((Term::Value(self.names.values[id.index()][name]), Kind::Enum(id))),
            Some([first, ..]) => Err(unknown(format!("more than one enum has a value {name}"))
                .hint(format!("say which: `{}::{}`", self.enums[first.index()].name, name.text))),
            _ => {
                let values =
                    self.names.values.iter().take(64).filter_map(|table| table.nearest(name));
                let known = self.names.constants.nearest(name).into_iter().chain(values);
                let nearest = variables.nearest(name).or(known.map(Name::to_string).next());
                let fault =
                    unknown(format!("no variable, constant or value of an enum is called {name}"));
                Err(nearest
                    .into_iter()
                    .fold(fault, |f, name| f.hint(format!("did you mean {name}?"))))
            }
        }
    }

    pub fn require(self, wanted: Kind, found: Kind, expr: &Expr) -> Result<(), Fault> {
        if wanted == found {
            return Ok(());
        }
        let (is, needed) = (self.describe(found), self.describe(wanted));
        let message = format!("`{:.80}` is {is}, but {needed} is needed here", expr.to_string());
        let fault = Fault::new(ErrorKind::Type, expr.span, message);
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
            Kind::Enum(id) => format!("a value of `{}`", self.enums[id.index()].name),
        }
    }

    /// The value of an expression without variables, and its type.
    pub fn evaluate(self, expr: &Expr) -> Result<(i64, Kind), Fault> {
        let (term, kind) = self.term(expr, &mut ())?;
        let value = term.value(&[]).map_err(|undefined| undefined.fault(""))?;
        Ok((i64::try_from(value).map_err(|_| too_large(expr.span, ""))?, kind))
    }

    pub fn evaluate_as(self, wanted: Kind, expr: &Expr) -> Result<i64, Fault> {
        let (value, kind) = self.evaluate(expr)?;
        self.require(wanted, kind, expr).map(|()| value)
    }

    /// A number of copies, or an index.
    pub fn count(self, expr: &Expr) -> Result<u32, Fault> {
        let count = self.evaluate_as(Kind::Number, expr)?;
        if count > limits::INDEX.into() {
            let message = format!("this count is {count}: the limit is {}", limits::INDEX);
            return Err(Fault::new(ErrorKind::Limit, expr.span, message));
        }
        let negative = format!("this count is {count}, which is negative");
        u32::try_from(count).map_err(|_| Fault::new(ErrorKind::OutOfRange, expr.span, negative))
    }

    /// The values of a type.
    pub fn domain(self, ty: &ast::Type) -> Result<Domain, Fault> {
        let bound = |expr: &Expr| {
            let value = self.evaluate_as(Kind::Number, expr)?;
            let message = format!("this bound is {value}, and bounds are from 0 to {}", u16::MAX);
            let kind = if value < 0 { ErrorKind::OutOfRange } else { ErrorKind::Limit };
            u16::try_from(value).map_err(|_| Fault::new(kind, expr.span, message))
        };
        match ty {
            ast::Type::Named(name) if name.text == "bool" => {
                Ok(Domain { kind: Kind::Bool, low: 0, high: 1 })
            }
            ast::Type::Named(name) => {
                let id = self.names.enums.require(name, format_args!("there is no enum")).map_err(
                    |fault| {
                        let hint = "a type is `bool`, an enum, or a range such as `0..=3`";
                        if self.names.enums.nearest(name).is_some() {
                            fault
                        } else {
                            fault.hint(hint)
                        }
                    },
                )?;
                let high = (self.enums[id.index()].values.len() - 1) as u16;
                Ok(Domain { kind: Kind::Enum(id), low: 0, high })
            }
            ast::Type::Range(from, to) => match (bound(from)?, bound(to)?) {
                (low, high) if low <= high => Ok(Domain { kind: Kind::Number, low, high }),
                (low, high) => {
                    let message = format!("the range {low}..={high} is empty");
                    Err(Fault::new(ErrorKind::OutOfRange, to.span, message))
                }
            },
        }
    }
}
