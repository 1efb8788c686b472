//! Well-typed expressions with their names resolved, and their values.

use super::ids::{ComponentTypeId, LocalId, StateId, Var};
use super::spec::System;
use super::state_set::StateSet;
pub use crate::syntax::ast::Operator;

/// An expression. Every value is a number, as [`Kind`](super::Kind) has it.
///
/// The *subject* is the component that takes the move, or that the nearest filter speaks of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// A literal.
    Value(i64),
    /// The constant at this position.
    Constant(usize),
    /// The subject's variable at this position.
    Field(usize),
    /// The value at this position among those that the move takes.
    Taken(usize),
    /// Whether the subject is in one of these states.
    InState(StateSet),
    /// The variable at this position of a component that the pattern matches.
    Of(Var, usize),
    /// -1, 0 or 1, as the first component is before, the same as or after the second.
    Order(Var, Var),
    /// `!a`.
    Not(Box<Expr>),
    /// Operators that apply from left to right. A long sum is one node, so that no tree is deep.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// Each condition with its value, and the last `else`.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// `min(a, b)`.
    Min(Box<Expr>, Box<Expr>),
    /// `max(a, b)`.
    Max(Box<Expr>, Box<Expr>),
    /// `sum(filter, term)`, where `count(filter)` has the term 1.
    Sum(Box<Sum>),
}

/// A total over all components of a type, matched ones included.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    /// Their type.
    pub ty: ComponentTypeId,
    /// Whether a component counts. It is the subject.
    pub filter: Expr,
    /// What a component that counts adds. It is the subject, and there is no sum in here or in the filter.
    pub term: Expr,
}

/// A marking and a match of a pattern in it, which is all that the pattern's `if` can speak of.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    /// The system, with the values of its constants.
    pub system: &'a System,
    /// The type and local state of each component, in the instance's order.
    pub marking: &'a [(ComponentTypeId, LocalId)],
    /// The component of each variable of the pattern.
    pub components: &'a [usize],
}

impl Match<'_> {
    /// Whether the condition holds here. One that has no value, as after a division by zero, does not.
    pub fn meets(&self, condition: &Expr) -> bool {
        self.value(condition, None).is_some_and(|value| value != 0)
    }

    /// The value of an expression, whose subject is a position in the marking.
    pub fn value(&self, expr: &Expr, subject: Option<usize>) -> Option<i128> {
        let value = |expr: &Expr| self.value(expr, subject);
        let field = |component: usize, at: usize| {
            let (ty, local) = self.marking[component];
            i128::from(self.system[ty].value_of(local, at))
        };
        Some(match expr {
            Expr::Value(value) => (*value).into(),
            Expr::Constant(at) => self.system.constants()[*at].value.into(),
            Expr::Field(at) => field(subject?, *at),
            Expr::Taken(_) => return None,
            Expr::InState(states) => {
                let (ty, local) = self.marking[subject?];
                let state: StateId = self.system[ty].state_of(local);
                states.contains(state).into()
            }
            Expr::Of(var, at) => field(self.components[var.index()], *at),
            Expr::Order(a, b) => {
                self.components[a.index()].cmp(&self.components[b.index()]) as i128
            }
            Expr::Not(operand) => (value(operand)? == 0).into(),
            Expr::Chain(first, rest) => {
                let mut left = value(first)?;
                for (operator, operand) in rest {
                    if matches!((operator, left), (Operator::And, 0) | (Operator::Or, 1)) {
                        break;
                    }
                    left = apply(*operator, left, value(operand)?)?;
                }
                left
            }
            Expr::If(arms, otherwise) => {
                for (condition, then) in arms {
                    if value(condition)? != 0 {
                        return value(then);
                    }
                }
                value(otherwise)?
            }
            Expr::Min(a, b) => value(a)?.min(value(b)?),
            Expr::Max(a, b) => value(a)?.max(value(b)?),
            Expr::Sum(sum) => {
                let mut total: i128 = 0;
                for each in (0..self.marking.len()).filter(|&c| self.marking[c].0 == sum.ty) {
                    if self.value(&sum.filter, Some(each))? != 0 {
                        total = total.checked_add(self.value(&sum.term, Some(each))?)?;
                    }
                }
                total
            }
        })
    }
}

fn apply(operator: Operator, left: i128, right: i128) -> Option<i128> {
    Some(match operator {
        Operator::Or | Operator::And => right,
        Operator::Equal => (left == right).into(),
        Operator::Unequal => (left != right).into(),
        Operator::AtMost => (left <= right).into(),
        Operator::AtLeast => (left >= right).into(),
        Operator::Less => (left < right).into(),
        Operator::Greater => (left > right).into(),
        Operator::Add => left.checked_add(right)?,
        Operator::Subtract => left.checked_sub(right)?,
        Operator::Multiply => left.checked_mul(right)?,
        _ if right <= 0 || left < 0 => return None,
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
    })
}
