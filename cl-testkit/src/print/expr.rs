//! Expressions, with no more brackets than Rust's precedence needs.

use std::fmt;

use super::words::{list, states, within};
use crate::spec::{Expr, Filter, Op, Type};

const COMPARISON: u8 = 3;
const UNARY: u8 = 6;

/// How the operator is written, and how tightly it binds.
pub(crate) fn notation(op: Op) -> (&'static str, u8) {
    match op {
        Op::Or => ("||", 1),
        Op::And => ("&&", 2),
        Op::Eq => ("==", COMPARISON),
        Op::Ne => ("!=", COMPARISON),
        Op::Lt => ("<", COMPARISON),
        Op::Le => ("<=", COMPARISON),
        Op::Gt => (">", COMPARISON),
        Op::Ge => (">=", COMPARISON),
        Op::Add => ("+", 4),
        Op::Sub => ("-", 4),
        Op::Mul => ("*", 5),
        Op::Div => ("/", 5),
        Op::Rem => ("%", 5),
        Op::Min => ("min", UNARY),
        Op::Max => ("max", UNARY),
    }
}

/// The expression, in brackets if it binds less tightly than this.
fn operand(expr: &Expr, least: u8) -> String {
    let binds = match expr {
        Expr::If(_) => 0,
        Expr::Binary(op, _) => notation(*op).1,
        _ => UNARY,
    };
    if binds < least { format!("({expr})") } else { expr.to_string() }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(notation(*self).0)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Bool(value) => write!(f, "{value}"),
            // A value can be written in two ways, and both should come up.
            Self::Value(ty, value) if value % 2 == 0 => write!(f, "E{ty}V{value}"),
            Self::Value(ty, value) => write!(f, "E{ty}::E{ty}V{value}"),
            Self::Constant(constant) => write!(f, "K{constant}"),
            Self::Variable(variable) => write!(f, "v{variable}"),
            Self::State(among) => write!(f, "@{}", states(among)),
            Self::Taken(position) => write!(f, "t{position}"),
            Self::Component(var) => write!(f, "x{var}"),
            Self::Field(var, variable) => write!(f, "x{var}.v{variable}"),
            Self::Not(inner) => write!(f, "!{}", operand(inner, UNARY)),
            Self::Count(filter) => write!(f, "count({filter})"),
            Self::Sum(filter, each) => write!(f, "sum({filter}, {each})"),
            Self::Binary(op @ (Op::Min | Op::Max), operands) => {
                write!(f, "{op}({})", list(operands.iter()))
            }
            Self::Binary(op, operands) => {
                let binds = notation(*op).1;
                let left = operand(&operands[0], binds + u8::from(binds == COMPARISON));
                write!(f, "{left} {op} {}", operand(&operands[1], binds + 1))
            }
            Self::If(parts) => {
                write!(f, "if {} {{ {} }} else {{ {} }}", operand(&parts[0], 1), parts[1], parts[2])
            }
        }
    }
}

impl Filter {
    /// What is written after the name of its type.
    pub(super) fn tests(&self) -> String {
        within("@", states(&self.states), "") + &within("[", list(&self.condition), "]")
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "C{}{}", self.ty, self.tests())
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Enum(ty) => write!(f, "E{ty}"),
            Self::Range(low, high) => write!(f, "{low}..={high}"),
        }
    }
}
