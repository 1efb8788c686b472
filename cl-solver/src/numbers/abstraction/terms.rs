//! Expressions of the spec, as terms and formulas of linear arithmetic.

use cl_core::system::{Expr, Operator, StateId};

use super::Obstacle;
use crate::arithmetic::{Formula, Formulas, Linear};

/// What the names in an expression stand for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms<'a> {
    pub constants: &'a [Linear],
    pub state: Option<StateId>,
    pub fields: &'a [Linear],
    pub taken: &'a [Linear],
    /// The parts that speak of a match: variables of matched components, their order, and sums.
    pub matched: &'a [(&'a Expr, Linear)],
}

enum Value {
    Number(Linear),
    Truth(Formula),
}

impl Value {
    fn number(self, f: &mut Formulas) -> Linear {
        match self {
            Self::Number(number) => number,
            Self::Truth(truth) => f.choose(truth, 1, 0),
        }
    }

    fn truth(self, f: &mut Formulas) -> Formula {
        match self {
            Self::Number(number) => f.ge(number, 1),
            Self::Truth(truth) => truth,
        }
    }
}

impl<'a> Terms<'a> {
    pub fn of_constants(constants: &'a [Linear]) -> Self {
        Self { constants, ..Self::default() }
    }

    /// The same, for a component in this state and with these variables.
    pub fn about(self, state: StateId, fields: &'a [Linear]) -> Self {
        Self { state: Some(state), fields, ..self }
    }

    pub fn number(&self, f: &mut Formulas, expr: &Expr) -> Result<Linear, Obstacle> {
        Ok(self.value(f, expr)?.number(f))
    }

    pub fn numbers<'e>(
        &self,
        f: &mut Formulas,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Vec<Linear>, Obstacle> {
        exprs.into_iter().map(|expr| self.number(f, expr)).collect()
    }

    pub fn truth(&self, f: &mut Formulas, expr: &Expr) -> Result<Formula, Obstacle> {
        Ok(self.value(f, expr)?.truth(f))
    }

    fn value(&self, f: &mut Formulas, expr: &Expr) -> Result<Value, Obstacle> {
        Ok(Value::Number(match expr {
            Expr::Value(value) => (*value).into(),
            Expr::Constant(at) => self.constants[*at].clone(),
            Expr::Field(at) => self.fields[*at].clone(),
            Expr::Taken(at) => self.taken[*at].clone(),
            Expr::InState(states) => {
                i64::from(self.state.is_some_and(|q| states.contains(q))).into()
            }
            Expr::Of(..) | Expr::Order(..) | Expr::Sum(_) => {
                let known = self.matched.iter().find(|(part, _)| *part == expr);
                known.ok_or(Obstacle::OutOfReach)?.1.clone()
            }
            Expr::Not(operand) => return Ok(Value::Truth(!self.truth(f, operand)?)),
            Expr::Chain(first, rest) => return self.chain(f, first, rest),
            Expr::If(arms, otherwise) => return self.branches(f, arms, otherwise),
            Expr::Min(a, b) | Expr::Max(a, b) => {
                let (a, b) = (self.number(f, a)?, self.number(f, b)?);
                if matches!(expr, Expr::Min(..)) { f.min(a, b) } else { f.max(a, b) }
            }
        }))
    }

    fn chain(
        &self,
        f: &mut Formulas,
        first: &Expr,
        rest: &[(Operator, Expr)],
    ) -> Result<Value, Obstacle> {
        let mut left = self.value(f, first)?;
        for (operator, operand) in rest {
            left = if matches!(operator, Operator::And | Operator::Or) {
                // An `||` is the negation of the `&&` of the negations.
                let is_or = *operator == Operator::Or;
                let mut both = left.truth(f).negated_if(is_or);
                if both != Formula::FALSE {
                    let right = self.truth(f, operand)?.negated_if(is_or);
                    both = f.and([both, right]);
                }
                Value::Truth(both.negated_if(is_or))
            } else {
                let (left, right) = (left.number(f), self.number(f, operand)?);
                apply(f, *operator, left, right)?
            };
        }
        Ok(left)
    }

    fn branches(
        &self,
        f: &mut Formulas,
        arms: &[(Expr, Expr)],
        otherwise: &Expr,
    ) -> Result<Value, Obstacle> {
        let (mut open, mut last) = (Vec::new(), otherwise);
        for (condition, then) in arms {
            match self.truth(f, condition)? {
                Formula::FALSE => {}
                Formula::TRUE => {
                    last = then;
                    break;
                }
                condition => open.push((condition, self.number(f, then)?)),
            }
        }
        let last = self.value(f, last)?;
        Ok(open.into_iter().rfold(last, |otherwise, (condition, then)| {
            let otherwise = otherwise.number(f);
            Value::Number(f.choose(condition, then, otherwise))
        }))
    }
}

fn apply(
    f: &mut Formulas,
    operator: Operator,
    left: Linear,
    right: Linear,
) -> Result<Value, Obstacle> {
    Ok(match (operator, right.as_constant()) {
        (Operator::Equal, _) => Value::Truth(f.eq(left, right)),
        (Operator::Unequal, _) => Value::Truth(f.ne(left, right)),
        (Operator::AtMost, _) => Value::Truth(f.le(left, right)),
        (Operator::AtLeast, _) => Value::Truth(f.ge(left, right)),
        (Operator::Less, _) => Value::Truth(f.lt(left, right)),
        (Operator::Greater, _) => Value::Truth(f.gt(left, right)),
        (Operator::Add, _) => Value::Number(left + right),
        (Operator::Subtract, _) => Value::Number(left - right),
        (Operator::Multiply, Some(factor)) => Value::Number(left * factor),
        (Operator::Multiply, None) => {
            Value::Number(right * left.as_constant().ok_or(Obstacle::OutOfReach)?)
        }
        // The check of ranges shows that such a division is never evaluated.
        (Operator::Divide | Operator::Remainder, Some(..=0)) => Value::Number(0.into()),
        (Operator::Divide, Some(divisor)) => Value::Number(f.quotient(left, divisor)),
        (Operator::Remainder, Some(divisor)) => Value::Number(f.remainder(left, divisor)),
        // The check of ranges shows that `left < 3 * right`.
        (Operator::Remainder, None) => {
            let (within_one, within_two) = (f.lt(&left, &right), f.lt(&left, &right * 2));
            let wrapped = f.choose(within_two, &left - &right, &left - &right * 2);
            Value::Number(f.choose(within_one, left, wrapped))
        }
        _ => return Err(Obstacle::OutOfReach),
    })
}
