//! Formulas of the configuration logic, and the rules that define predicates by them.

use super::ids::{ComponentTypeId, InteractionTypeId, PredicateId, RuleId, Var};
use super::local_set::LocalSet;

/// A separating conjunction of atoms: a rule's body or a sentence.
///
/// Variables that are not parameters of the enclosing rule are existential.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Formula {
    /// Its variables, by [`Var`].
    pub variables: Vec<Variable>,
    /// Its component atoms.
    pub components: Vec<ComponentAtom>,
    /// Its interaction atoms.
    pub interactions: Vec<InteractionAtom>,
    /// Its predicate atoms. A `repeat` is the call of a predicate made for it.
    pub calls: Vec<Call>,
    /// Whether it only stands in for the sentence of a check whose tables would pass a limit.
    pub(crate) lacks_tables: bool,
}

impl Formula {
    /// The sentence `P<indices>()`, for a predicate with that many indices and no parameters.
    #[doc(hidden)]
    pub fn call(predicate: PredicateId, indices: &[u32]) -> Self {
        let indices = indices.iter().copied().map(CallIndex::Number).collect();
        Self {
            calls: vec![Call { predicate, indices, args: Vec::new(), after: 0 }],
            ..Self::default()
        }
    }
}

/// A variable of a formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// The type that the profile gives it. Only a rule that no derivation uses can leave it open.
    pub ty: Option<ComponentTypeId>,
}

impl Variable {
    /// A variable for a pattern that a prover makes up.
    #[doc(hidden)]
    pub fn new(name: String, ty: Option<ComponentTypeId>) -> Self {
        Self { name, ty }
    }
}

/// `C@{q, r}(x)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ComponentAtom {
    /// `C`.
    pub ty: ComponentTypeId,
    /// In a rule, the local states that it may start in, of which there is at least one. In a
    /// pattern, those that match.
    pub locals: LocalSet,
    /// `x`.
    pub var: Var,
}

/// `I(x, y)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InteractionAtom {
    /// `I`.
    pub ty: InteractionTypeId,
    /// The participants, of which some may coincide.
    pub args: Vec<Var>,
}

/// `P<n - 1>(x, y)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Call {
    /// `P`.
    pub predicate: PredicateId,
    /// Its indices.
    pub indices: Vec<CallIndex>,
    /// Its arguments.
    pub args: Vec<Var>,
    /// How many component atoms are written before it.
    pub after: usize,
}

/// An index in a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CallIndex {
    /// A number.
    Number(u32),
    /// An index variable less a number, stopping at 0.
    Minus {
        /// The index variable, numbered from 0 within its rule.
        variable: usize,
        /// What is subtracted; 0 for a bare variable.
        amount: u32,
    },
}

/// An index in a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeadIndex {
    /// Matches this number.
    Number(u32),
    /// Matches anything from `amount` up, and binds the variable to the excess. A variable that
    /// occurs twice in one head must get one value.
    Plus {
        /// The index variable, numbered from 0 within its rule.
        variable: usize,
        /// What is added; 0 for a bare variable.
        amount: u32,
    },
}

/// A predicate, or a family of them if it has indices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Predicate {
    /// Its name.
    pub name: String,
    /// The `///` comments of its rules, or nothing.
    pub doc: String,
    /// Whether it was made for a `repeat`, and so has no name of the user's.
    pub is_repeat: bool,
    /// How many indices it takes.
    pub indices: usize,
    /// For each parameter, whether it is borrowed (`&x`) rather than placed.
    pub borrowed: Vec<bool>,
    /// Its rules, in the order written, but for those that derive nothing with these constants.
    pub rules: Vec<RuleId>,
}

/// `rule P<k + 1>(x, &y) <- body;`
///
/// Every rule is tight: each variable but a borrowed parameter is placed by exactly one component
/// atom or argument position, and a borrowed parameter by none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// `P`.
    pub predicate: PredicateId,
    /// The indices that it applies to.
    pub indices: Vec<HeadIndex>,
    /// The variable at each parameter position. Only placed positions can share one.
    pub parameters: Vec<Var>,
    /// What it derives.
    pub body: Formula,
}
