//! Expressions as they were written, and their grammar.

use proc_macro2::{Delimiter, Span};

use super::ast::Atom;
use super::formula::filter_of;
use super::name::Name;
use super::tokens::{Limit, Parsed, Tokens};
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;

/// An expression. Its `Display` is text that reads back the same.
#[derive(Clone, Debug)]
pub struct Expr {
    /// Its first operator, or its only token.
    pub span: Span,
    /// What it is.
    pub form: Form,
}

/// Operators of one precedence are one node, so only nesting, which is limited, makes a tree deep.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the variants mirror the grammar")]
pub enum Form {
    Number(i64),
    Bool(bool),
    Name(Name),
    /// `Line::Shared`.
    Path(Name, Name),
    /// `a.x`.
    Field(Name, Name),
    /// `@idle`, or `@{idle, busy}`.
    State(Vec<Name>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Brackets(Box<Expr>),
    Chain(Box<Expr>, Vec<(Operator, Span, Expr)>),
    /// Each condition with its value, and the last `else`.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    Min(Box<Expr>, Box<Expr>),
    Max(Box<Expr>, Box<Expr>),
    /// `sum(filter, term)`, or without a term `count(filter)`.
    Sum(Box<Atom>, Option<Box<Expr>>),
}

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// By precedence, the loosest first. An operator stands before any that is a prefix of it.
const LEVELS: [&[Operator]; 5] = {
    use Operator::*;
    [
        &[Or],
        &[And],
        &[Equal, Unequal, AtMost, AtLeast, Less, Greater],
        &[Add, Subtract],
        &[Multiply, Divide, Remainder],
    ]
};
const COMPARISONS: usize = 2;
const SUMS: usize = 3;

pub(super) const STATES: Limit = Limit("states", limits::STATES);

impl Operator {
    /// How it is written.
    pub fn text(self) -> &'static str {
        ["||", "&&", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "%"][self as usize]
    }

    /// Whether it is one of `== != <= >= < >`.
    pub fn compares(self) -> bool {
        LEVELS[COMPARISONS].contains(&self)
    }

    /// Whether it is `/` or `%`, which have no value for some numbers.
    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// How tightly it binds, from 0 for `||`.
    pub fn precedence(self) -> usize {
        LEVELS.iter().take_while(|level| !level.contains(&self)).count()
    }
}

pub(super) fn expr(tokens: &mut Tokens) -> Parsed<Expr> {
    chain(tokens, 0, 0)
}

/// Takes an expression that a `>` can end, so that it compares only inside brackets.
pub(super) fn argument(tokens: &mut Tokens) -> Parsed<Expr> {
    chain(tokens, SUMS, 0)
}

fn chain(tokens: &mut Tokens, level: usize, depth: usize) -> Parsed<Expr> {
    let Some(operators) = LEVELS.get(level) else { return operand(tokens, depth) };
    let first = chain(tokens, level + 1, depth)?;
    let mut rest: Vec<(Operator, Span, Expr)> = Vec::new();
    while let Some(&operator) = operators.iter().find(|operator| tokens.eat(operator.text())) {
        let span = tokens.last();
        if level == COMPARISONS && !rest.is_empty() {
            return Err(Fault::new(ErrorKind::Syntax, span, "comparisons cannot be chained")
                .hint("join them with `&&`, as in `a < b && b < c`"));
        }
        rest.push((operator, span, chain(tokens, level + 1, depth)?));
    }
    Ok(match rest.first() {
        Some(&(_, span, _)) => Expr { span, form: Form::Chain(first.into(), rest) },
        None => first,
    })
}

fn operand(tokens: &mut Tokens, depth: usize) -> Parsed<Expr> {
    if depth > limits::NESTING {
        return Err(Fault::limit(tokens.last(), "nested expressions", limits::NESTING));
    }
    let span = tokens.next_span();
    let form = if let Some(inside) = tokens.fragment() {
        return whole(inside, depth + 1).map(Expr::into_operand);
    } else if tokens.eat("!") {
        Form::Not(operand(tokens, depth + 1)?.into())
    } else if tokens.eat("-") {
        Form::Negate(operand(tokens, depth + 1)?.into())
    } else if tokens.eat("@") {
        Form::State(states(tokens)?)
    } else if tokens.eat("true") {
        Form::Bool(true)
    } else if tokens.eat("false") {
        Form::Bool(false)
    } else if tokens.eat("if") {
        conditional(tokens, depth + 1)?
    } else if tokens.peek_name() {
        let name = tokens.name("an expression")?;
        if tokens.eat("::") {
            Form::Path(name, tokens.name("a value of the enum")?)
        } else if !tokens.peek("..") && tokens.eat(".") {
            Form::Field(name, tokens.name("a variable of the component")?)
        } else if tokens.peek_group(Delimiter::Parenthesis) && FUNCTIONS.contains(&&*name.text) {
            call(&name, tokens.group(Delimiter::Parenthesis)?, depth + 1)?
        } else {
            Form::Name(name)
        }
    } else if tokens.peek_group(Delimiter::Parenthesis) {
        Form::Brackets(enclosed(tokens, Delimiter::Parenthesis, depth + 1)?.into())
    } else {
        Form::Number(tokens.integer("an expression")?)
    };
    Ok(Expr { span, form })
}

/// They are names too, unless a bracket follows.
const FUNCTIONS: [&str; 4] = ["min", "max", "count", "sum"];

fn call(function: &Name, mut inside: Tokens, depth: usize) -> Parsed<Form> {
    let function = function.text.as_str();
    let hint = match function {
        "count" => "write `count(Thread@waiting)`".to_owned(),
        "sum" => "write `sum(Thread@waiting, tickets)`".to_owned(),
        _ => format!("write `{function}(a, b)`"),
    };
    let second = |inside: &mut Tokens| {
        inside.expect(",")?;
        chain(inside, 0, depth).map(Box::new)
    };
    let mut arguments = || {
        let form = match function {
            "min" => Form::Min(chain(&mut inside, 0, depth)?.into(), second(&mut inside)?),
            "max" => Form::Max(chain(&mut inside, 0, depth)?.into(), second(&mut inside)?),
            _ => {
                let filter = filter_of(inside.name("a component")?, &mut inside, depth)?;
                let term = (function == "sum").then(|| second(&mut inside));
                Form::Sum(filter.into(), term.transpose()?)
            }
        };
        inside.eat(",");
        if inside.at_end() { Ok(form) } else { Err(inside.expected("`)`")) }
    };
    arguments().map_err(|fault| fault.or_hint(hint))
}

/// Takes one state, or several in braces.
pub(super) fn states(tokens: &mut Tokens) -> Parsed<Vec<Name>> {
    match tokens.group(Delimiter::Brace) {
        Ok(inside) => inside.rest(STATES, state_name),
        Err(_) => Ok(vec![state_name(tokens)?]),
    }
}

pub(super) fn state_name(tokens: &mut Tokens) -> Parsed<Name> {
    tokens.name("a state")
}

fn conditional(tokens: &mut Tokens, depth: usize) -> Parsed<Form> {
    let mut arms: Vec<(Expr, Expr)> = Vec::new();
    loop {
        arms.push((chain(tokens, 0, depth)?, enclosed(tokens, Delimiter::Brace, depth)?));
        tokens
            .expect("else")
            .map_err(|fault| fault.hint("an `if` with a value needs an `else`"))?;
        if !tokens.eat("if") {
            return Ok(Form::If(arms, enclosed(tokens, Delimiter::Brace, depth)?.into()));
        }
    }
}

/// Takes a pair of brackets with one expression between them.
pub(super) fn enclosed(tokens: &mut Tokens, delimiter: Delimiter, depth: usize) -> Parsed<Expr> {
    whole(tokens.group(delimiter)?, depth)
}

fn whole(mut inside: Tokens, depth: usize) -> Parsed<Expr> {
    let expr = chain(&mut inside, 0, depth)?;
    if inside.at_end() { Ok(expr) } else { Err(after_expr(&inside, "a closing bracket")) }
}

/// The error for a token that neither continues an expression nor is what should follow it.
pub(super) fn after_expr(tokens: &Tokens, end: &str) -> Fault {
    let fault = tokens.expected(&format!("an operator or {end}"));
    if tokens.peek("=") {
        fault.hint("equality is `==`")
    } else if tokens.peek("and") || tokens.peek("or") || tokens.peek("&") || tokens.peek("|") {
        fault.hint("conditions are joined by `&&` and `||`")
    } else {
        fault
    }
}

impl Expr {
    /// The same, in brackets if an operator next to it could otherwise take a part of it.
    pub(crate) fn into_operand(self) -> Self {
        match self.form {
            Form::Chain(..) => Self { span: self.span, form: Form::Brackets(self.into()) },
            _ => self,
        }
    }

    /// Its direct parts, in the order written.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match &self.form {
            Form::Number(_) | Form::Bool(_) | Form::Name(_) => Vec::new(),
            Form::Path(..) | Form::Field(..) | Form::State(_) => Vec::new(),
            Form::Not(part) | Form::Negate(part) | Form::Brackets(part) => vec![part],
            Form::Chain(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, _, operand)| operand)).collect()
            }
            Form::If(arms, last) => {
                arms.iter().flat_map(|(test, value)| [test, value]).chain([&**last]).collect()
            }
            Form::Min(a, b) | Form::Max(a, b) => vec![a, b],
            Form::Sum(filter, term) => filter.condition.iter().chain(term.as_deref()).collect(),
        }
    }
}
