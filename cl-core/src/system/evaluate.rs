//! The value of an expression, and bounds on it.

use super::expr::{Expr, Operator};
use super::ids::{ComponentTypeId, LocalId};
use super::spec::System;

/// Where and why an expression has no value: one operator of a chain has none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Undefined<'a> {
    pub chain: &'a Expr,
    /// The operator's position in the chain.
    pub operator: usize,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    ZeroDivisor,
    NegativeDivisor,
    NegativeDividend,
    Overflow,
}

pub(crate) type Evaluated<'a, T = i128> = Result<T, Undefined<'a>>;

impl Expr {
    /// Its value, given that of each name and sum in it. As in Rust, what `&&`, `||` and `if` do
    /// not need is not evaluated.
    #[inline]
    pub(crate) fn evaluate<'a>(
        &'a self,
        leaf: &impl Fn(&'a Self) -> Evaluated<'a>,
    ) -> Evaluated<'a> {
        match self {
            Self::Value(value) => Ok((*value).into()),
            Self::Not(_) | Self::Chain(..) | Self::If(..) | Self::Min(..) | Self::Max(..) => {
                self.compute(leaf)
            }
            _ => leaf(self),
        }
    }

    fn compute<'a>(&'a self, leaf: &impl Fn(&'a Self) -> Evaluated<'a>) -> Evaluated<'a> {
        match self {
            Self::Not(operand) => Ok((operand.evaluate(leaf)? == 0).into()),
            Self::Chain(first, rest) => {
                let mut left = first.evaluate(leaf)?;
                for (at, (operator, operand)) in rest.iter().enumerate() {
                    if !decides(*operator, left) {
                        left = apply(*operator, left, operand.evaluate(leaf)?)
                            .map_err(|cause| Undefined { chain: self, operator: at, cause })?;
                    }
                }
                Ok(left)
            }
            Self::If(arms, otherwise) => {
                for (condition, value) in arms {
                    if condition.evaluate(leaf)? != 0 {
                        return value.evaluate(leaf);
                    }
                }
                otherwise.evaluate(leaf)
            }
            Self::Min(a, b) => Ok(a.evaluate(leaf)?.min(b.evaluate(leaf)?)),
            Self::Max(a, b) => Ok(a.evaluate(leaf)?.max(b.evaluate(leaf)?)),
            _ => self.evaluate(leaf),
        }
    }

    /// The value of an expression that names nothing but constants, given the value of each.
    pub(crate) fn over_constants(&self, constants: &[i64]) -> Evaluated<'_> {
        self.evaluate(&|leaf| match leaf {
            Self::Constant(at) => Ok(constants[*at].into()),
            _ => unreachable!("the checker lets this expression name only constants"),
        })
    }

    /// The value of an expression that names nothing but constants, if it has one.
    pub fn constant_value(&self, constants: &[i64]) -> Option<i128> {
        if self.is_constant() { self.over_constants(constants).ok() } else { None }
    }

    /// Bounds on its value, given bounds on each name and sum in it. It fails unless it can show
    /// that there always is a value.
    pub(crate) fn bounds<'a>(
        &'a self,
        leaf: &impl Fn(&'a Self) -> Evaluated<'a, Interval>,
    ) -> Evaluated<'a, Interval> {
        Ok(match self {
            Self::Value(value) => Interval::of((*value).into()),
            Self::Not(operand) => {
                let Interval { low, high } = operand.bounds(leaf)?;
                Interval { low: 1 - high, high: 1 - low }
            }
            Self::Chain(first, rest) => {
                let mut left = first.bounds(leaf)?;
                for (at, (operator, operand)) in rest.iter().enumerate() {
                    if !left.only().is_some_and(|left| decides(*operator, left)) {
                        left = (left.apply(*operator, operand.bounds(leaf)?))
                            .map_err(|cause| Undefined { chain: self, operator: at, cause })?;
                    }
                }
                left
            }
            Self::If(arms, otherwise) => {
                let (mut values, mut last) = (Vec::new(), &**otherwise);
                for (condition, value) in arms {
                    match condition.bounds(leaf)?.only() {
                        Some(0) => {}
                        Some(_) => {
                            last = value;
                            break;
                        }
                        None => values.push(value.bounds(leaf)?),
                    }
                }
                values.into_iter().fold(last.bounds(leaf)?, Interval::hull)
            }
            Self::Min(a, b) | Self::Max(a, b) => {
                let pick = if matches!(self, Self::Min(..)) { i128::min } else { i128::max };
                let (a, b) = (a.bounds(leaf)?, b.bounds(leaf)?);
                Interval { low: pick(a.low, b.low), high: pick(a.high, b.high) }
            }
            _ => leaf(self)?,
        })
    }
}

/// Whether the left operand gives the result alone.
fn decides(operator: Operator, left: i128) -> bool {
    matches!((operator, left), (Operator::And, 0) | (Operator::Or, 1))
}

fn apply(operator: Operator, left: i128, right: i128) -> Result<i128, Cause> {
    Ok(match operator {
        Operator::Or | Operator::And => right,
        Operator::Equal => (left == right).into(),
        Operator::Unequal => (left != right).into(),
        Operator::AtMost => (left <= right).into(),
        Operator::AtLeast => (left >= right).into(),
        Operator::Less => (left < right).into(),
        Operator::Greater => (left > right).into(),
        Operator::Add => left.checked_add(right).ok_or(Cause::Overflow)?,
        Operator::Subtract => left.checked_sub(right).ok_or(Cause::Overflow)?,
        Operator::Multiply => left.checked_mul(right).ok_or(Cause::Overflow)?,
        _ if right == 0 => return Err(Cause::ZeroDivisor),
        _ if right < 0 => return Err(Cause::NegativeDivisor),
        _ if left < 0 => return Err(Cause::NegativeDividend),
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
    })
}

/// `low..=high`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const BOOL: Self = Self { low: 0, high: 1 };

    pub fn of(value: i128) -> Self {
        Self { low: value, high: value }
    }

    fn only(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn apply(self, operator: Operator, right: Self) -> Result<Self, Cause> {
        if let (Some(left), Some(right)) = (self.only(), right.only()) {
            return apply(operator, left, right).map(Self::of);
        } else if operator.compares() || matches!(operator, Operator::And | Operator::Or) {
            return Ok(Self::BOOL);
        }
        // Every operator but `%` is monotone in each operand, so it is extreme at the corners.
        let mut corners = Self::of(apply(operator, self.low, right.low)?);
        for (left, right) in
            [(self.low, right.high), (self.high, right.low), (self.high, right.high)]
        {
            corners = corners.hull(Self::of(apply(operator, left, right)?));
        }
        Ok(match operator {
            Operator::Remainder => Self { low: 0, high: self.high.min(right.high - 1) },
            _ => corners,
        })
    }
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
    /// Whether the condition holds here. One that has no value, as after a division by zero, does
    /// not.
    pub fn meets(&self, condition: &Expr) -> bool {
        self.value(condition, None).is_some_and(|value| value != 0)
    }

    /// The value of an expression, whose subject is a position in the marking.
    pub fn value(&self, expr: &Expr, subject: Option<usize>) -> Option<i128> {
        // Nobody is told the cause, so any will do.
        let undefined = |chain| Undefined { chain, operator: 0, cause: Cause::Overflow };
        expr.evaluate(&|leaf| self.leaf(leaf, subject).ok_or(undefined(leaf))).ok()
    }

    fn leaf(&self, leaf: &Expr, subject: Option<usize>) -> Option<i128> {
        let field = |component: usize, at: usize| {
            let (ty, local) = self.marking[component];
            i128::from(self.system[ty].value_of(local, at))
        };
        Some(match leaf {
            Expr::Constant(at) => self.system.constants()[*at].value.into(),
            Expr::Field(at) => field(subject?, *at),
            Expr::InState(states) => {
                let (ty, local) = self.marking[subject?];
                states.contains(self.system[ty].state_of(local)).into()
            }
            Expr::Of(var, at) => field(self.components[var.index()], *at),
            Expr::Order(a, b) => {
                self.components[a.index()].cmp(&self.components[b.index()]) as i128
            }
            Expr::Sum(sum) => {
                let mut total: i128 = 0;
                for each in (0..self.marking.len()).filter(|&c| self.marking[c].0 == sum.ty) {
                    if self.value(&sum.filter, Some(each))? != 0 {
                        total = total.checked_add(self.value(&sum.term, Some(each))?)?;
                    }
                }
                total
            }
            _ => return None,
        })
    }
}
