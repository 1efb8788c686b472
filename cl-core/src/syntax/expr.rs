//! Expressions as they were written, and their grammar.

use std::fmt;

use proc_macro2::{Delimiter, Span};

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
}

pub(super) fn expr(tokens: &mut Tokens) -> Parsed<Expr> {
    chain(tokens, 0, 0)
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
    let form = if tokens.eat("!") {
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
    let mut inside = tokens.group(delimiter)?;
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

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Number(number) => number.fmt(f),
            Form::Bool(value) => value.fmt(f),
            Form::Name(name) => f.write_str(&name.text),
            Form::Path(ty, value) => write!(f, "{}::{}", ty.text, value.text),
            Form::Field(owner, field) => write!(f, "{}.{}", owner.text, field.text),
            Form::State(states) => {
                write!(f, "@{{{}}}", Vec::from_iter(states.iter().map(Name::written)).join(", "))
            }
            Form::Not(operand) => write!(f, "!{operand}"),
            Form::Negate(operand) => write!(f, "-{operand}"),
            Form::Brackets(inner) => write!(f, "({inner})"),
            Form::Chain(first, rest) => {
                first.fmt(f)?;
                rest.iter().try_for_each(|(op, _, operand)| write!(f, " {} {operand}", op.text()))
            }
            Form::If(arms, otherwise) => {
                arms.iter()
                    .try_for_each(|(test, value)| write!(f, "if {test} {{ {value} }} else "))?;
                write!(f, "{{ {otherwise} }}")
            }
        }
    }
}
