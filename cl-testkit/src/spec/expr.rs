//! Expressions and types.

use super::formula::Filter;

/// An expression. Its value is a number: `false` is 0, and an enum's value is its position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// A number.
    Number(i64),
    /// `true` or `false`.
    Bool(bool),
    /// An enum and one of its values: `E0::E0V1`.
    Value(usize, usize),
    /// `K0`, `K1`, ….
    Constant(usize),
    /// `v0`, `v1`, …: a variable of the component.
    Variable(usize),
    /// `@s0` or `@{s0, s1}`, in a filter: whether the component is in one of these states.
    State(Vec<usize>),
    /// `t0`, `t1`, …: the value that the move takes at this position of its port.
    Taken(usize),
    /// The component on a pattern's variable, to be compared with another.
    Component(usize),
    /// `x0.v1`: a pattern's variable, and a variable of its component.
    Field(usize, usize),
    /// `!a`.
    Not(Box<Expr>),
    /// `a op b`.
    Binary(Op, Box<[Expr; 2]>),
    /// `if a { b } else { c }`.
    If(Box<[Expr; 3]>),
    /// `count(filter)`.
    Count(Box<Filter>),
    /// `sum(filter, a)`.
    Sum(Box<Filter>, Box<Expr>),
}

/// A binary operator. `min` and `max` are written as functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Op {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
}

/// The type of a variable or of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// `bool`.
    Bool,
    /// `E0`, `E1`, ….
    Enum(usize),
    /// `low..=high`.
    Range(Expr, Expr),
}

impl Expr {
    /// `self op other`.
    pub fn op(self, op: Op, other: Self) -> Self {
        Self::Binary(op, Box::new([self, other]))
    }

    /// Whether it, or any expression within it, is as wanted.
    pub fn has(&self, wanted: &impl Fn(&Self) -> bool) -> bool {
        wanted(self)
            || match self {
                Self::Not(inner) => inner.has(wanted),
                Self::Binary(_, operands) => operands.iter().any(|e| e.has(wanted)),
                Self::If(parts) => parts.iter().any(|e| e.has(wanted)),
                Self::Count(filter) => filter.condition.iter().any(|e| e.has(wanted)),
                Self::Sum(filter, each) => {
                    filter.condition.iter().chain([&**each]).any(|e| e.has(wanted))
                }
                _ => false,
            }
    }

    /// Whether it speaks of this variable of a pattern.
    pub fn mentions(&self, var: usize) -> bool {
        self.has(&|e| matches!(e, Self::Component(x) | Self::Field(x, _) if *x == var))
    }
}

impl Type {
    /// Whether a value of one type may stand where one of the other is expected.
    pub fn agrees(&self, other: &Self) -> bool {
        self == other || matches!((self, other), (Self::Range(..), Self::Range(..)))
    }
}
