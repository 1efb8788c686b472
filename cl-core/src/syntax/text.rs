//! Expressions as text, with the brackets and names that were written.

use std::fmt;

use super::expr::{Expr, Form};
use super::name::Name;

/// `idle`, or `{idle, busy}`.
pub(crate) fn states_text(states: &[Name]) -> String {
    match states {
        [only] => only.text.clone(),
        _ => format!("{{{}}}", Vec::from_iter(states.iter().map(Name::written)).join(", ")),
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
            Form::State(states) => write!(f, "@{}", states_text(states)),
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
            Form::Min(a, b) => write!(f, "min({a}, {b})"),
            Form::Max(a, b) => write!(f, "max({a}, {b})"),
            Form::Sum(filter, term) => {
                write!(f, "{}({}", if term.is_some() { "sum" } else { "count" }, filter.name.text)?;
                if !filter.states.is_empty() {
                    write!(f, "@{}", states_text(&filter.states))?;
                }
                filter.condition.iter().try_for_each(|condition| write!(f, "[{condition}]"))?;
                term.iter().try_for_each(|term| write!(f, ", {term}"))?;
                f.write_str(")")
            }
        }
    }
}
