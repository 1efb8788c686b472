//! The value of an expression as a linear term. A truth value is 0 or 1.

use std::cell::OnceCell;
use std::rc::Rc;

use cl_core::system::symbolic::{Filter, Move, Range};
use cl_core::system::{Expr, Operator, Var};

use super::marking::{Local, Marking};
use super::{Checker, Refusal};
use crate::arithmetic::{Definition, Formula, Linear};

/// What the names of an expression stand for.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub subject: Option<&'a Local>,
    pub taken: &'a [Linear],
    pub matched: &'a [(Var, &'a Local)],
    pub marking: Option<&'a Marking>,
    /// When the expression is evaluated at all.
    pub path: Formula,
}

impl<'a> Names<'a> {
    pub const NONE: Self =
        Self { subject: None, taken: &[], matched: &[], marking: None, path: Formula::TRUE };

    pub fn of(subject: &'a Local) -> Self {
        Self { subject: Some(subject), ..Self::NONE }
    }
}

/// A case in which an expression has no value, as `n / 0`, or none that is linear, as `n * n`.
/// `check_ranges` shows that no such case occurs.
pub(super) struct Gap {
    pub when: Formula,
    /// A chain of operators can have a gap at each of them, so those share one copy of it.
    pub expr: Rc<Expr>,
    /// Whether it has a value in that case, and is only not linear.
    pub is_defined: bool,
}

impl Checker<'_> {
    pub(super) fn constant(&mut self, expr: &Expr) -> Result<Linear, Refusal> {
        self.value(expr, Names { path: self.choice, ..Names::NONE })
    }

    pub(super) fn holds(&mut self, expr: &Expr, names: Names) -> Result<Formula, Refusal> {
        let value = self.value(expr, names)?;
        Ok(self.is_true(&value))
    }

    /// That a truth value is 1. This reads `if c { 1 } else { 0 }` as `c`, so that the solver needs
    /// no variable for it.
    fn is_true(&mut self, value: &Linear) -> Formula {
        if let ([(var, 1)], 0) = (value.terms(), value.constant())
            && let Definition::Choice { condition, then, otherwise } = self.f.definition(*var)
            && (then.as_constant(), otherwise.as_constant()) == (Some(1), Some(0))
        {
            return *condition;
        }
        self.f.ge(value, 1)
    }

    pub(super) fn value(&mut self, expr: &Expr, names: Names) -> Result<Linear, Refusal> {
        self.meter.tick(10)?;
        let subject = || names.subject.expect("an expression with variables has a subject");
        let truth = match expr {
            Expr::Value(value) => return Ok((*value).into()),
            Expr::Constant(at) => return Ok(self.constants[*at].clone()),
            Expr::Field(at) => return Ok(subject().fields[*at].clone()),
            Expr::Taken(at) => return Ok(names.taken[*at].clone()),
            Expr::Of(var, at) => {
                let local = names.matched.iter().find(|(own, _)| own == var);
                return Ok(local.map_or_else(
                    || self.f.integer().into(),
                    |(_, local)| local.fields[*at].clone(),
                ));
            }
            Expr::Order(..) => return Ok(self.f.integer().into()),
            Expr::Sum(sum) => return self.total(sum, names),
            Expr::Chain(first, rest) => {
                let shared = OnceCell::new();
                let whole = || Rc::clone(shared.get_or_init(|| Rc::new(expr.clone())));
                let mut left = self.value(first, names)?;
                for (operator, operand) in rest {
                    left = self.apply(&whole, left, *operator, operand, names)?;
                }
                return Ok(left);
            }
            Expr::If(arms, otherwise) => return self.first_that_holds(arms, otherwise, names),
            Expr::Min(a, b) | Expr::Max(a, b) => {
                let (a, b) = (self.value(a, names)?, self.value(b, names)?);
                let is_min = matches!(expr, Expr::Min(..));
                return Ok(if is_min { self.f.min(a, b) } else { self.f.max(a, b) });
            }
            Expr::InState(states) => self.is_in_state(subject(), states.iter()),
            Expr::Not(operand) => !self.holds(operand, names)?,
        };
        Ok(self.f.choose(truth, 1, 0))
    }

    fn first_that_holds(
        &mut self,
        arms: &[(Expr, Expr)],
        otherwise: &Expr,
        mut names: Names,
    ) -> Result<Linear, Refusal> {
        let mut values = Vec::new();
        for (condition, then) in arms {
            let condition = self.holds(condition, names)?;
            let path = self.f.and([names.path, condition]);
            values.push((condition, self.value(then, Names { path, ..names })?));
            names.path = self.f.and([names.path, !condition]);
        }
        let last = self.value(otherwise, names)?;
        Ok(values
            .into_iter()
            .rfold(last, |later, (condition, then)| self.f.choose(condition, then, later)))
    }

    fn apply(
        &mut self,
        whole: &dyn Fn() -> Rc<Expr>,
        left: Linear,
        operator: Operator,
        operand: &Expr,
        names: Names,
    ) -> Result<Linear, Refusal> {
        let needs_right = match operator {
            Operator::And => self.is_true(&left),
            Operator::Or => !self.is_true(&left),
            _ => Formula::TRUE,
        };
        let path = self.f.and([names.path, needs_right]);
        let right = self.value(operand, Names { path, ..names })?;
        let truth = match operator {
            Operator::Add => return Ok(left + right),
            Operator::Subtract => return Ok(left - right),
            Operator::Multiply | Operator::Divide | Operator::Remainder => {
                // The provers take `x % d` to wrap at most twice unless they see that `d` is a plain
                // number. They may miss that where only a simplification here has shown it.
                if operator == Operator::Remainder
                    && right.as_constant().is_some_and(|divisor| divisor > 0)
                    && !self.is_closed(operand)
                {
                    let wraps_more = self.f.ge(&left, &right * 3);
                    self.note_gap([path, wraps_more], whole, true);
                }
                return Ok(self.scale(whole, left, operator, right, path));
            }
            Operator::And => {
                let both = [needs_right, self.is_true(&right)];
                self.f.and(both)
            }
            Operator::Or => {
                let either = [!needs_right, self.is_true(&right)];
                self.f.or(either)
            }
            Operator::Equal => self.f.eq(left, right),
            Operator::Unequal => self.f.ne(left, right),
            Operator::AtMost => self.f.le(left, right),
            Operator::AtLeast => self.f.ge(left, right),
            Operator::Less => self.f.lt(left, right),
            Operator::Greater => self.f.gt(left, right),
        };
        Ok(self.f.choose(truth, 1, 0))
    }

    /// Whether the expression has no variable, and no constant that depends on a ranged one.
    fn is_closed(&self, expr: &Expr) -> bool {
        let is_name = |part: &Expr| matches!(part, Expr::Constant(_));
        let is_ranged = |part: &Expr| matches!(part, Expr::Constant(at) if self.check.constants[*at].contains(&is_name));
        expr.is_constant() && !expr.contains(&is_ranged)
    }

    /// A product, a quotient or a remainder. What is not linear is a new variable.
    fn scale(
        &mut self,
        whole: &dyn Fn() -> Rc<Expr>,
        left: Linear,
        operator: Operator,
        right: Linear,
        path: Formula,
    ) -> Linear {
        if operator != Operator::Multiply {
            let cases = [self.f.lt(&left, 0), self.f.le(&right, 0)];
            let is_undefined = self.f.or(cases);
            self.note_gap([path, is_undefined], whole, false);
        }
        let (mut value, mut is_unknown) = (Linear::from(self.f.integer()), Formula::TRUE);
        match (operator, left.as_constant(), right.as_constant()) {
            (Operator::Multiply, Some(factor), _) => return right * factor,
            (Operator::Multiply, _, Some(factor)) => return left * factor,
            (Operator::Divide, _, Some(divisor @ 1..)) => return self.f.quotient(left, divisor),
            (Operator::Remainder, _, Some(divisor @ 1..)) => {
                return self.f.remainder(left, divisor);
            }
            (Operator::Remainder, ..) => {
                is_unknown = self.f.ge(&left, &right * 3);
                for laps in [2, 1, 0] {
                    let is_below = self.f.lt(&left, &right * (laps + 1));
                    value = self.f.choose(is_below, &left - &right * laps, value);
                }
            }
            _ => {}
        }
        self.note_gap([path, is_unknown], whole, true);
        value
    }

    fn note_gap(
        &mut self,
        conditions: [Formula; 2],
        expr: &dyn Fn() -> Rc<Expr>,
        is_defined: bool,
    ) {
        let when = self.f.and(conditions);
        if when != Formula::FALSE {
            self.gaps.push(Gap { when, expr: expr(), is_defined });
        }
    }

    pub(super) fn is_within(&mut self, value: &Linear, range: &Range) -> Result<Formula, Refusal> {
        let (low, high) =
            (self.value(&range.low.expr, Names::NONE)?, self.value(&range.high.expr, Names::NONE)?);
        let bounds = [self.f.ge(value, low), self.f.le(value, high)];
        Ok(self.f.and(bounds))
    }

    pub(super) fn passes(&mut self, local: &Local, filter: &Filter) -> Result<Formula, Refusal> {
        let is_in_state = self.is_in_state(local, filter.states.iter());
        let Some(condition) = &filter.condition else { return Ok(is_in_state) };
        let holds = self.holds(&condition.expr, Names { path: is_in_state, ..Names::of(local) })?;
        Ok(self.f.and([is_in_state, holds]))
    }

    /// Whether a component can take the move with these values on its port, and what it then becomes.
    pub(super) fn effect(
        &mut self,
        before: &Local,
        written: &Move,
        carried: &[Linear],
    ) -> Result<(Formula, Local), Refusal> {
        let mut needs =
            vec![self.is_in_state(before, written.states.iter().map(|&(from, _)| from))];
        let mut after = before.clone();
        if needs[0] == Formula::FALSE {
            return Ok((Formula::FALSE, after));
        }
        let mut taken = Vec::new();
        for (at, value) in written.taken.iter().enumerate() {
            let position = written.values.iter().position(|value| value.expr == Expr::Taken(at));
            taken.push(carried[position.expect("a value is taken on the port")].clone());
            needs.push(self.is_within(&taken[at], &value.range)?);
        }
        let names = Names { taken: &taken, ..Names::of(before) };
        if let Some(guard) = &written.guard {
            needs.push(self.holds(&guard.expr, names)?);
        }
        for (value, carried) in written.values.iter().zip(carried) {
            let value = self.value(&value.expr, names)?;
            needs.push(self.f.eq(value, carried));
        }
        for update in &written.updates {
            after.fields[update.field] =
                self.value(&update.value(), Names { subject: Some(&after), ..names })?;
        }
        if written.states.iter().any(|(from, to)| from != to) {
            after.state = (written.states[0].1.index() as i64).into();
            for &(from, to) in &written.states[1..] {
                let is_there = self.is_in_state(before, [from].into_iter());
                after.state = self.f.choose(is_there, to.index() as i64, &after.state);
            }
        }
        Ok((self.f.and(needs), after))
    }
}
