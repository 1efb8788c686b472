//! A condition that counts or sums, as a Boolean formula.
//!
//! On one small instance an expression has few values. So each value gets the formula that says when
//! the expression has it, and the arithmetic is done here, exactly.

use std::collections::BTreeMap;

use cl_core::system::{ComponentType, Expr, LocalId, Operator, Pattern, Sum, Var};
use z3::ast::{Ast, Bool};

use super::bad::of_type;
use super::terms::{all, any};
use super::unrolling::Unrolling;

/// Each value of an expression, and when it has it. At most one holds, and none after a division
/// by zero.
type Cases = Vec<(i128, Bool)>;

/// The component that a filter speaks of, in one of its local states.
type Subject<'a> = Option<(&'a ComponentType, LocalId)>;

/// Translates expressions for the marking at one time. Each method gives up if `room` runs out.
pub struct Counting<'a> {
    pub run: &'a Unrolling<'a>,
    pub pattern: &'a Pattern,
    /// By variable of the pattern and component: whether the one stands for the other.
    pub stands_for: &'a [Vec<Bool>],
    pub time: usize,
    /// How many more terms may be made.
    pub room: usize,
}

fn exactly(value: impl Into<i128>) -> Cases {
    vec![(value.into(), Bool::from_bool(true))]
}

/// That the value is as wanted.
fn is(cases: &Cases, wanted: impl Fn(i128) -> bool) -> Bool {
    any(cases.iter().filter(|case| wanted(case.0)).map(|case| case.1.clone()))
}

/// The cases, but only if the condition holds.
fn under(condition: Bool, cases: Cases) -> impl Iterator<Item = (i128, Bool)> {
    cases.into_iter().map(move |(value, when)| (value, all([condition.clone(), when])))
}

fn apply(operator: Operator, left: i128, right: i128) -> Option<i128> {
    match operator {
        Operator::Or => Some(left | right),
        Operator::And => Some(left & right),
        Operator::Equal => Some((left == right).into()),
        Operator::Unequal => Some((left != right).into()),
        Operator::AtMost => Some((left <= right).into()),
        Operator::AtLeast => Some((left >= right).into()),
        Operator::Less => Some((left < right).into()),
        Operator::Greater => Some((left > right).into()),
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => (left >= 0 && right > 0).then(|| left / right),
        Operator::Remainder => (left >= 0 && right > 0).then(|| left % right),
    }
}

impl Counting<'_> {
    pub fn holds(&mut self, condition: &Expr) -> Option<Bool> {
        Some(is(&self.cases(condition, None)?, |value| value != 0))
    }

    fn spend(&mut self, terms: usize) -> Option<()> {
        self.room = self.room.checked_sub(terms)?;
        Some(())
    }

    /// Joins the cases that have the same value.
    fn merged(&mut self, cases: impl IntoIterator<Item = (i128, Bool)>) -> Option<Cases> {
        let mut by_value: BTreeMap<i128, Vec<Bool>> = BTreeMap::new();
        for (value, when) in cases {
            self.spend(1)?;
            by_value.entry(value).or_default().push(when);
        }
        Some(by_value.into_iter().map(|(value, whens)| (value, any(whens))).collect())
    }

    fn combined(
        &mut self,
        left: &Cases,
        right: &Cases,
        value: impl Fn(i128, i128) -> Option<i128>,
    ) -> Option<Cases> {
        self.spend(left.len().saturating_mul(right.len()))?;
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        self.merged(
            pairs.filter_map(|(a, b)| Some((value(a.0, b.0)?, all([a.1.clone(), b.1.clone()])))),
        )
    }

    fn cases(&mut self, expr: &Expr, subject: Subject<'_>) -> Option<Cases> {
        self.spend(1)?;
        match expr {
            Expr::Value(value) => Some(exactly(*value)),
            Expr::Constant(at) => Some(exactly(self.run.instance.system().constants()[*at].value)),
            Expr::Field(at) => subject.map(|(ty, local)| exactly(ty.value_of(local, *at))),
            Expr::InState(states) => {
                subject.map(|(ty, local)| exactly(states.contains(ty.state_of(local))))
            }
            Expr::Taken(_) => None,
            Expr::Of(var, at) => self.field(*var, *at),
            Expr::Order(a, b) => {
                let [a, b] =
                    [a, b].map(|var| (0..).zip(self.stands_for[var.index()].clone()).collect());
                self.combined(&a, &b, |a, b| Some((a - b).signum()))
            }
            Expr::Not(operand) => {
                let operand = self.cases(operand, subject)?;
                Some(operand.into_iter().map(|(value, when)| (1 - value, when)).collect())
            }
            Expr::Chain(first, rest) => {
                let first = self.cases(first, subject)?;
                rest.iter().try_fold(first, |left, (operator, right)| {
                    let right = self.cases(right, subject)?;
                    self.applied(*operator, left, &right)
                })
            }
            Expr::If(arms, otherwise) => {
                let otherwise = self.cases(otherwise, subject)?;
                arms.iter().try_rfold(otherwise, |otherwise, (test, then)| {
                    let (test, then) = (self.cases(test, subject)?, self.cases(then, subject)?);
                    self.chosen(&test, then, otherwise)
                })
            }
            Expr::Min(a, b) | Expr::Max(a, b) => {
                let pick = if matches!(expr, Expr::Min(..)) { i128::min } else { i128::max };
                let (a, b) = (self.cases(a, subject)?, self.cases(b, subject)?);
                self.combined(&a, &b, |a, b| Some(pick(a, b)))
            }
            Expr::Sum(sum) => self.sum(sum),
        }
    }

    /// `&&` and `||` need no value on their right if the left one decides.
    fn applied(&mut self, operator: Operator, left: Cases, right: &Cases) -> Option<Cases> {
        let (decided, open): (Cases, Cases) = (left.into_iter())
            .partition(|case| matches!((operator, case.0), (Operator::And, 0) | (Operator::Or, 1)));
        let open = self.combined(&open, right, |a, b| apply(operator, a, b))?;
        self.merged(decided.into_iter().chain(open))
    }

    fn chosen(&mut self, test: &Cases, then: Cases, otherwise: Cases) -> Option<Cases> {
        let then = under(is(test, |value| value != 0), then);
        self.merged(then.chain(under(is(test, |value| value == 0), otherwise)))
    }

    /// A variable of a matched component.
    fn field(&mut self, var: Var, at: usize) -> Option<Cases> {
        let Self { run, stands_for, time, .. } = *self;
        let each = of_type(run.instance, self.pattern.type_of(var)).flat_map(|c| {
            let ty = run.instance.type_of(c);
            (0..ty.behaviour.locals()).map(LocalId::new).map(move |local| {
                let when = all([stands_for[var.index()][c].clone(), run.at(time, c, local)]);
                (ty.value_of(local, at).into(), when)
            })
        });
        self.merged(each)
    }

    fn sum(&mut self, sum: &Sum) -> Option<Cases> {
        let Self { run, time, .. } = *self;
        let ty = &run.instance.system()[sum.ty];
        let mut shares = Vec::new();
        for local in (0..ty.behaviour.locals()).map(LocalId::new) {
            let counts = self.cases(&sum.filter, Some((ty, local)))?;
            let term = self.cases(&sum.term, Some((ty, local)))?;
            let share = self.chosen(&counts, term, exactly(0))?;
            // Most filters are plainly true or false of a local state, and so leave one case.
            let share = share.into_iter().map(|(value, when)| (value, when.simplify()));
            shares.push((
                local,
                share.filter(|case| case.1.as_bool() != Some(false)).collect::<Cases>(),
            ));
        }
        of_type(run.instance, sum.ty).try_fold(exactly(0), |total, c| {
            let share = shares
                .iter()
                .flat_map(|(local, share)| under(run.at(time, c, *local), share.clone()));
            let share = self.merged(share)?;
            self.combined(&total, &share, i128::checked_add)
        })
    }
}
