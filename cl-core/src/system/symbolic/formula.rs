//! Filters, formulas and rules, before the constants have values.

use super::{Site, Spec, Written};
use crate::system::{ComponentTypeId, Expr, InteractionAtom, PredicateId, StateSet, Var, Variable};

/// `C@{q, r}[condition]`. The condition uses constants, `Field` and `InState`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Filter {
    /// `C`.
    pub ty: ComponentTypeId,
    /// The states after the `@`, or all.
    pub states: StateSet,
    /// What is between the brackets.
    pub condition: Option<Written>,
    /// Where `C` is.
    pub site: Site,
}

impl Filter {
    /// Whether the condition names this variable. In a rule or a sentence, one that it does not
    /// name starts as declared.
    pub fn names(&self, field: usize) -> bool {
        let is_field = |part: &Expr| *part == Expr::Field(field);
        self.condition.as_ref().is_some_and(|condition| condition.expr.contains(&is_field))
    }
}

/// `C@q[condition](x)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ComponentAtom {
    /// In a pattern, what matches. In a rule, what may start: see [`Filter::names`].
    pub filter: Filter,
    /// `x`.
    pub var: Var,
}

/// A rule's body or a sentence.
///
/// It derives nothing for constants that make an [`Index::Value`] negative, or with which no local
/// state meets a start.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Formula {
    /// Its variables, by [`Var`].
    pub variables: Vec<Variable>,
    /// Its component atoms.
    pub components: Vec<ComponentAtom>,
    /// Its interaction atoms.
    pub interactions: Vec<InteractionAtom>,
    /// Its predicate atoms. A `repeat` is the call of a predicate made for it: see [`Spec::repeat`].
    pub calls: Vec<Call>,
}

/// `P<n - 1>(x, y)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    /// `P`.
    pub predicate: PredicateId,
    /// Its indices.
    pub indices: Vec<Index>,
    /// Its arguments.
    pub args: Vec<Var>,
    /// How many component atoms are written before it.
    pub after: usize,
    /// If it is a `repeat` as the user wrote it, which kind. Its first index is the least count.
    pub copies: Option<Copies>,
}

/// How many copies a `repeat` makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Copies {
    /// `repeat 3`.
    Exactly,
    /// `repeat 1..`.
    AtLeast,
    /// `repeat 1..=3`, where the call's second index is the greatest count.
    Between,
}

/// An index of a head or a call.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    /// An expression over constants. A head matches just this number.
    Value(Written),
    /// In a head `variable + amount`, which matches anything from `amount` up and binds the variable
    /// to the excess. In a call `variable - amount`, which stops at 0.
    Variable {
        /// The index variable, numbered from 0 within its rule.
        variable: usize,
        /// 0 for a bare variable.
        amount: u32,
    },
}

/// `rule P<k + 1>(x, &y) <- body;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// `P`.
    pub predicate: PredicateId,
    /// Where `P` is.
    pub site: Site,
    /// The indices that it applies to.
    pub indices: Vec<Index>,
    /// The variable at each parameter position.
    pub parameters: Vec<Var>,
    /// What it derives.
    pub body: Formula,
}

/// A `repeat`, read back from the predicate that stands for it.
#[derive(Clone, Copy, Debug)]
pub struct Repeat<'a> {
    /// The least number of copies.
    pub least: &'a Index,
    /// The greatest, or `None` for `repeat n..`.
    pub most: Option<&'a Index>,
    /// The component atoms of one copy.
    pub components: &'a [ComponentAtom],
    /// The calls of one copy. Their index variables are those of `rule`.
    pub calls: &'a [Call],
    /// The rule that makes one copy, and then calls itself for the others.
    pub rule: &'a Rule,
}

impl Spec {
    /// The `repeat` that a call stands for, if it is one.
    pub fn repeat<'a>(&'a self, call: &'a Call) -> Option<Repeat<'a>> {
        let most = match call.copies? {
            Copies::Exactly => Some(&call.indices[0]),
            Copies::AtLeast => None,
            Copies::Between => Some(&call.indices[1]),
        };
        let rule = &self[*self[call.predicate].rules.last()?];
        let (components, (_, calls)) = (&rule.body.components, rule.body.calls.split_last()?);
        Some(Repeat { least: &call.indices[0], most, components, calls, rule })
    }
}
