//! The markings that a check calls bad.

use std::cmp::Ordering;
use std::sync::Arc;

use super::expr::Expr;
use super::formula::{ComponentAtom, InteractionAtom, Variable};
use super::ids::{ComponentTypeId, LocalId, Var};
use super::local_set::LocalSet;
use crate::lower::Goal;

/// The markings that a check calls bad: deadlocks, or those that contain a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    /// Nothing is enabled, and some component is outside its final states.
    #[doc(hidden)]
    Deadlock,
    /// A component that passes the filter, and is not final, is in a frozen set.
    #[doc(hidden)]
    DeadlockOf(Filter),
    /// The marking contains the pattern.
    #[doc(hidden)]
    Pattern(Pattern),
    /// On a fair run, the same components match the pattern from some point on.
    #[doc(hidden)]
    Forever(Pattern),
    /// On a fair run, a component passes the filter, and neither then nor later is in `until`.
    #[doc(hidden)]
    Starvation { of: Filter, until: LocalSet },
    /// The marking meets a goal. No spec can write one: it is a claim that a prover makes.
    #[doc(hidden)]
    Goal(Arc<Goal>),
}

impl Property {
    /// Whether it speaks of the order of components.
    #[doc(hidden)]
    pub fn uses_order(&self) -> bool {
        match self {
            Self::Deadlock | Self::DeadlockOf(_) | Self::Starvation { .. } => false,
            Self::Goal(goal) => goal.pattern.uses_order(),
            Self::Pattern(pattern) | Self::Forever(pattern) => pattern.uses_order(),
        }
    }
}

/// `C@q[cond]`: some local states of one type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Filter {
    /// `C`.
    pub ty: ComponentTypeId,
    /// The local states that pass. There may be none.
    pub locals: LocalSet,
}

/// Distinct atoms match distinct components or interactions. Variables may otherwise coincide.
/// Each variable is in some atom, and in at most one component atom.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// Its variables, by [`Var`]. Each has a type.
    pub variables: Vec<Variable>,
    /// Its component atoms.
    pub components: Vec<ComponentAtom>,
    /// Its interaction atoms.
    pub interactions: Vec<InteractionAtom>,
    /// Its `all` atoms, at most one for a type: what every component is like that no *component*
    /// atom matches.
    pub rest: Vec<Filter>,
    /// Its `if`, but for the conjuncts that count or sum.
    pub condition: Condition,
    /// Those conjuncts, which must hold too. A prover that leaves them out proves more than it must.
    pub counting: Option<Expr>,
    /// Its whole `if` as a check writes it, for reports. A pattern from elsewhere has nothing here.
    pub written: String,
}

impl Pattern {
    /// Whether its `if` speaks of the order of components.
    pub fn uses_order(&self) -> bool {
        self.condition.uses_order() || self.counting.as_ref().is_some_and(Expr::uses_order)
    }

    /// Adds a component atom on a new variable, and gives that.
    pub fn add_component(&mut self, ty: ComponentTypeId, locals: LocalSet) -> Var {
        let var = Var::new(self.variables.len());
        self.variables.push(Variable { name: format!("x{}", var.index() + 1), ty: Some(ty) });
        self.components.push(ComponentAtom { ty, locals, var });
        var
    }

    /// The type of a variable.
    pub fn type_of(&self, var: Var) -> ComponentTypeId {
        self.variables[var.index()].ty.expect("an atom gives each variable of a pattern its type")
    }
}

/// A condition on the components that a pattern's variables stand for. It has no negation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The component is in one of these local states.
    In(Var, LocalSet),
    /// The first component stands before the second.
    Before(Var, Var),
    /// The two are one component.
    Same(Var, Var),
    /// The two are distinct components.
    Distinct(Var, Var),
    /// Each of these holds. With none, it is true.
    All(Vec<Condition>),
    /// One of these holds. With none, it is false.
    Any(Vec<Condition>),
}

impl Default for Condition {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl Condition {
    /// Whether it is the condition of a pattern without `if`.
    pub fn is_trivial(&self) -> bool {
        matches!(self, Self::All(parts) if parts.is_empty())
    }

    /// Whether it holds, given each variable's component, as its rank in the order, and local state.
    pub fn holds(&self, value: &impl Fn(Var) -> (usize, LocalId)) -> bool {
        let compare = |a: Var, b: Var| value(a).0.cmp(&value(b).0);
        match self {
            Self::In(var, locals) => locals.contains(value(*var).1),
            &Self::Before(a, b) => compare(a, b) == Ordering::Less,
            &Self::Same(a, b) => compare(a, b) == Ordering::Equal,
            &Self::Distinct(a, b) => compare(a, b) != Ordering::Equal,
            Self::All(parts) => parts.iter().all(|part| part.holds(value)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(value)),
        }
    }

    /// Visits each part that is neither `All` nor `Any`.
    pub fn for_each_literal<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.for_each_literal(visit));
            }
            literal => visit(literal),
        }
    }

    /// The variables that it speaks of, in increasing order.
    pub fn variables(&self) -> Vec<Var> {
        let mut vars: Vec<Var> = Vec::new();
        self.for_each_literal(&mut |literal| match *literal {
            Self::In(var, _) => vars.push(var),
            Self::Before(a, b) | Self::Same(a, b) | Self::Distinct(a, b) => vars.extend([a, b]),
            Self::All(_) | Self::Any(_) => {}
        });
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// Whether it speaks of the order of components.
    pub fn uses_order(&self) -> bool {
        let mut found = false;
        self.for_each_literal(&mut |literal| found |= matches!(literal, Self::Before(..)));
        found
    }

    /// Its disjunctive normal form: lists of literals, made on demand since they can be
    /// exponentially many.
    pub fn clauses(&self) -> impl Iterator<Item = Vec<&Self>> {
        // Each entry is a clause so far, what is still to be conjoined, and the alternatives of
        // which one is to be conjoined first.
        let mut stack: Vec<(Vec<&Self>, Vec<&Self>, &[Self])> =
            vec![(Vec::new(), Vec::new(), std::slice::from_ref(self))];
        std::iter::from_fn(move || {
            'entry: loop {
                let (mut clause, mut open, choices) = stack.pop()?;
                let Some((choice, others)) = choices.split_first() else { continue };
                if !others.is_empty() {
                    stack.push((clause.clone(), open.clone(), others));
                }
                open.push(choice);
                while let Some(next) = open.pop() {
                    match next {
                        Self::All(parts) => open.extend(parts.iter().rev()),
                        Self::Any(parts) => {
                            stack.push((clause, open, parts));
                            continue 'entry;
                        }
                        literal => clause.push(literal),
                    }
                }
                return Some(clause);
            }
        })
    }
}
