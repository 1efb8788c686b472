//! Well-typed expressions with their names resolved.

use super::ids::{ComponentTypeId, Var};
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

impl Expr {
    /// Visits it and then each of its parts, in the order written.
    pub fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Value(_) | Self::Constant(_) | Self::Field(_) | Self::Taken(_) => {}
            Self::InState(_) | Self::Of(..) | Self::Order(..) => {}
            Self::Not(operand) => operand.for_each(visit),
            Self::Chain(first, rest) => {
                first.for_each(visit);
                rest.iter().for_each(|(_, operand)| operand.for_each(visit));
            }
            Self::If(arms, otherwise) => {
                arms.iter().flat_map(|arm| [&arm.0, &arm.1]).for_each(|part| part.for_each(visit));
                otherwise.for_each(visit);
            }
            Self::Min(a, b) | Self::Max(a, b) => [a, b].iter().for_each(|e| e.for_each(visit)),
            Self::Sum(sum) => [&sum.filter, &sum.term].iter().for_each(|e| e.for_each(visit)),
        }
    }

    /// Whether it, or a part of it, passes the test.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.for_each(&mut |part| found = found || test(part));
        found
    }

    /// The number of its parts, itself included.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.for_each(&mut |_| size += 1);
        size
    }

    /// Whether it names nothing but constants.
    pub fn is_constant(&self) -> bool {
        use Expr::{Field, InState, Of, Order, Sum, Taken};
        !self.contains(&|e| {
            matches!(e, Field(_) | Taken(_) | InState(_) | Of(..) | Order(..) | Sum(_))
        })
    }

    /// Whether it has a `count` or a `sum`.
    pub fn counts(&self) -> bool {
        self.contains(&|part| matches!(part, Self::Sum(_)))
    }

    /// Whether it compares components by their order, even if its value does not depend on that.
    pub fn uses_order(&self) -> bool {
        let (mut orders, mut identities) = (0, 0);
        self.for_each(&mut |part| match part {
            Self::Order(..) => orders += 1,
            Self::Chain(first, rest) => {
                let is_identity = matches!(
                    (&**first, &rest[..]),
                    (Self::Order(..), [(Operator::Equal | Operator::Unequal, Self::Value(0))])
                );
                identities += usize::from(is_identity);
            }
            _ => {}
        });
        orders > identities
    }

    /// The same with each outermost part replaced for which there is a replacement.
    pub fn substituted(&self, replacement: &impl Fn(&Self) -> Option<Self>) -> Self {
        let part = |part: &Self| part.substituted(replacement);
        replacement(self).unwrap_or_else(|| match self {
            Self::Not(operand) => Self::Not(part(operand).into()),
            Self::Chain(first, rest) => {
                Self::Chain(part(first).into(), rest.iter().map(|(op, e)| (*op, part(e))).collect())
            }
            Self::If(arms, otherwise) => {
                let arms = arms.iter().map(|(condition, value)| (part(condition), part(value)));
                Self::If(arms.collect(), part(otherwise).into())
            }
            Self::Min(a, b) => Self::Min(part(a).into(), part(b).into()),
            Self::Max(a, b) => Self::Max(part(a).into(), part(b).into()),
            Self::Sum(sum) => Self::Sum(
                Sum { ty: sum.ty, filter: part(&sum.filter), term: part(&sum.term) }.into(),
            ),
            leaf => leaf.clone(),
        })
    }

    /// The parts that its `&&`s join, from left to right.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match self {
            Self::Chain(first, rest) if rest.iter().all(|(op, _)| *op == Operator::And) => {
                let parts = [&**first].into_iter().chain(rest.iter().map(|(_, part)| part));
                parts.flat_map(Self::conjuncts).collect()
            }
            _ => vec![self],
        }
    }

    /// The conjunction of these, unless there are none.
    pub fn all(conjuncts: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut conjuncts = conjuncts.into_iter();
        let first = conjuncts.next()?;
        let rest = Vec::from_iter(conjuncts.map(|conjunct| (Operator::And, conjunct)));
        Some(if rest.is_empty() { first } else { Self::Chain(first.into(), rest) })
    }
}
