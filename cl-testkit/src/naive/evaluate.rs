//! The value of an expression.

use super::machine::{Local, lists};
use crate::spec::{Expr, Filter, Op, Spec, Type};

/// What the names of an expression stand for.
#[derive(Clone, Copy, Default)]
pub struct Names<'a> {
    pub constants: &'a [i64],
    pub state: usize,
    pub variables: &'a [i64],
    /// The values on the move's port.
    pub port: &'a [i64],
    /// For each variable of a pattern: its component, and that component's variables.
    pub matched: &'a [(usize, &'a [i64])],
    /// The type and the local state of every component, for `count` and `sum`.
    pub everyone: &'a [(usize, &'a Local)],
}

impl Names<'_> {
    /// The value, unless it divides by zero or has a negative number on a side of `/` or `%`.
    pub fn value(self, expr: &Expr) -> Option<i64> {
        Some(match expr {
            Expr::Number(number) => *number,
            Expr::Bool(value) => i64::from(*value),
            Expr::Value(_, value) => *value as i64,
            Expr::Constant(constant) => self.constants[*constant],
            Expr::Variable(variable) => self.variables[*variable],
            Expr::State(among) => i64::from(among.contains(&self.state)),
            Expr::Taken(position) => self.port[*position],
            Expr::Component(var) => self.matched[*var].0 as i64,
            Expr::Field(var, variable) => self.matched[*var].1[*variable],
            Expr::Not(inner) => 1 - self.value(inner)?,
            Expr::Count(filter) => self.sum(filter, &Expr::Number(1))?,
            Expr::Sum(filter, each) => self.sum(filter, each)?,
            Expr::If(parts) => {
                self.value(&parts[if self.value(&parts[0])? == 1 { 1 } else { 2 }])?
            }
            Expr::Binary(op, operands) => match (op, self.value(&operands[0])?) {
                (Op::And, 0) => 0,
                (Op::Or, 1) => 1,
                (_, left) => apply(*op, left, self.value(&operands[1])?)?,
            },
        })
    }

    fn sum(self, filter: &Filter, each: &Expr) -> Option<i64> {
        let mut sum = 0;
        for (_, local) in self.everyone.iter().filter(|(ty, _)| *ty == filter.ty) {
            let names = Names { state: local.state, variables: &local.variables, ..self };
            if lists(&filter.states, local.state) && names.holds(&filter.condition)? {
                sum += names.value(each)?;
            }
        }
        Some(sum)
    }

    /// Whether the condition holds. One that is not written does.
    pub fn holds(self, condition: &Option<Expr>) -> Option<bool> {
        condition.as_ref().map_or(Some(true), |condition| Some(self.value(condition)? == 1))
    }

    /// The values of a type, of which there must be some.
    pub fn values(self, spec: &Spec, ty: &Type) -> Option<Vec<i64>> {
        let (low, high) = match ty {
            Type::Bool => (0, 1),
            Type::Enum(ty) => (0, spec.enums[*ty] as i64 - 1),
            Type::Range(low, high) => (self.value(low)?, self.value(high)?),
        };
        (0 <= low && low <= high && high <= 65_535).then(|| (low..=high).collect())
    }
}

pub fn apply(op: Op, left: i64, right: i64) -> Option<i64> {
    Some(match op {
        Op::Or => left | right,
        Op::And => left & right,
        Op::Eq => i64::from(left == right),
        Op::Ne => i64::from(left != right),
        Op::Lt => i64::from(left < right),
        Op::Le => i64::from(left <= right),
        Op::Gt => i64::from(left > right),
        Op::Ge => i64::from(left >= right),
        Op::Add => left + right,
        Op::Sub => left - right,
        Op::Mul => left * right,
        Op::Div | Op::Rem if left < 0 || right <= 0 => return None,
        Op::Div => left / right,
        Op::Rem => left % right,
        Op::Min => left.min(right),
        Op::Max => left.max(right),
    })
}
