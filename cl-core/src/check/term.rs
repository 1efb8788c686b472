//! Expressions that are well typed, and their values.

use proc_macro2::Span;

use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::syntax::ast::{Expr, Form, Operator};

/// An expression over numbered slots. Every value is a number, as its `Kind` has it.
#[derive(Clone, Debug)]
pub(super) enum Term<'a> {
    Value(i64),
    Slot(usize),
    Not(Box<Self>),
    /// With the expression that it came from, to word an error.
    Chain(&'a Expr, Box<Self>, Vec<(Operator, Self)>),
    If(Vec<(Self, Self)>, Box<Self>),
}

/// An operator of a chain has no value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Undefined<'a> {
    chain: &'a Expr,
    operator: usize,
    cause: Cause,
}

#[derive(Clone, Copy, Debug)]
enum Cause {
    ZeroDivisor,
    NegativeDivisor,
    NegativeDividend,
    Overflow,
}

impl<'a> Term<'a> {
    /// As in Rust, what `&&`, `||` and `if` do not need is not evaluated.
    #[inline]
    pub fn value(&self, slots: &[i64]) -> Result<i128, Undefined<'a>> {
        match self {
            Self::Value(value) => Ok((*value).into()),
            Self::Slot(slot) => Ok(slots[*slot].into()),
            compound => compound.compute(slots),
        }
    }

    pub fn holds(&self, slots: &[i64]) -> Result<bool, Undefined<'a>> {
        Ok(self.value(slots)? != 0)
    }

    fn compute(&self, slots: &[i64]) -> Result<i128, Undefined<'a>> {
        match self {
            Self::Value(_) | Self::Slot(_) => self.value(slots),
            Self::Not(operand) => Ok((!operand.holds(slots)?).into()),
            Self::Chain(chain, first, rest) => {
                let mut left = first.value(slots)?;
                for (at, (operator, operand)) in rest.iter().enumerate() {
                    if matches!((operator, left), (Operator::And, 0) | (Operator::Or, 1)) {
                        break;
                    }
                    left = apply(*operator, left, operand.value(slots)?)
                        .map_err(|cause| Undefined { chain, operator: at, cause })?;
                }
                Ok(left)
            }
            Self::If(arms, otherwise) => {
                for (condition, value) in arms {
                    if condition.holds(slots)? {
                        return value.value(slots);
                    }
                }
                otherwise.value(slots)
            }
        }
    }

    /// Visits it and each of its parts.
    pub fn for_each(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Value(_) | Self::Slot(_) => {}
            Self::Not(operand) => operand.for_each(visit),
            Self::Chain(_, first, rest) => {
                first.for_each(visit);
                rest.iter().for_each(|(_, operand)| operand.for_each(visit));
            }
            Self::If(arms, otherwise) => {
                arms.iter().flat_map(|arm| [&arm.0, &arm.1]).for_each(|part| part.for_each(visit));
                otherwise.for_each(visit);
            }
        }
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.for_each(&mut |_| size += 1);
        size
    }

    /// The slots that it names, in increasing order.
    pub fn slots(&self) -> Vec<usize> {
        let mut slots: Vec<usize> = Vec::new();
        self.for_each(&mut |part| {
            slots.extend(if let &Self::Slot(s) = part { Some(s) } else { None })
        });
        slots.sort_unstable();
        slots.dedup();
        slots
    }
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

impl Undefined<'_> {
    /// `when` is empty, or says for which values: ` when n = 0`.
    pub fn fault(self, when: &str) -> Fault {
        let Form::Chain(first, rest) = &self.chain.form else {
            return too_large(self.chain.span, when);
        };
        let (operator, span, right) = &rest[self.operator];
        let negative = format!("this applies `{}` to a negative number", operator.text());
        let (what, guard) = match self.cause {
            Cause::Overflow => return too_large(*span, when),
            Cause::ZeroDivisor => ("this divides by zero".to_owned(), format!("{right} != 0")),
            Cause::NegativeDivisor => (negative, format!("{right} > 0")),
            Cause::NegativeDividend => {
                let form = Form::Chain(first.clone(), rest[..self.operator].to_vec());
                (negative, format!("{} >= 0", Expr { span: *span, form }))
            }
        };
        let fault = Fault::new(ErrorKind::OutOfRange, *span, format!("{what}{when}"));
        if when.is_empty() { fault } else { fault.hint(format!("guard it: `if {guard}`")) }
    }
}

pub(super) fn too_large(span: Span, when: &str) -> Fault {
    Fault::new(ErrorKind::Limit, span, format!("this number is too large to compute{when}"))
}

/// Visits every way to give each of these slots a value of its range, the last slot fastest.
pub(super) fn for_each_valuation<E>(
    ranges: &[(usize, i64, i64)],
    slots: &mut [i64],
    mut visit: impl FnMut(&[i64]) -> Result<(), E>,
) -> Result<(), E> {
    ranges.iter().for_each(|&(slot, low, _)| slots[slot] = low);
    loop {
        visit(slots)?;
        let Some(at) = ranges.iter().rposition(|&(slot, _, high)| slots[slot] < high) else {
            return Ok(());
        };
        slots[ranges[at].0] += 1;
        ranges[at + 1..].iter().for_each(|&(slot, low, _)| slots[slot] = low);
    }
}

/// How many valuations there are, or `usize::MAX`.
pub(super) fn valuations(ranges: &[(usize, i64, i64)]) -> usize {
    ranges.iter().fold(1, |count, &(_, low, high)| count.saturating_mul((high - low + 1) as usize))
}
