//! A whole spec, with its interactions, rules and checks.

use super::component::ComponentType;
use super::expr::{Expr, Op};
use super::formula::{Call, Filter, Formula};

/// A tight spec. Its `Display` is its text.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// `K0`, `K1`, ….
    pub constants: Vec<Expr>,
    /// `E0`, `E1`, …: how many values each has.
    pub enums: Vec<usize>,
    /// `C0`, `C1`, ….
    pub components: Vec<ComponentType>,
    /// `I0`, `I1`, …: the participants of each.
    pub interactions: Vec<Vec<Part>>,
    /// `P0`, `P1`, ….
    pub predicates: Vec<Predicate>,
    /// The rules of all predicates.
    pub rules: Vec<Rule>,
    /// The sentence of every check.
    pub sentence: Formula,
    /// `check0`, `check1`, ….
    pub checks: Vec<Check>,
}

/// A participant of an interaction.
#[derive(Clone, Debug)]
pub struct Part {
    /// Who takes it.
    pub who: Who,
    /// The component type.
    pub ty: usize,
    /// The port.
    pub port: usize,
    /// `w0`, `w1`, …: the name of each value on the port.
    pub values: Vec<usize>,
    /// Among which components.
    pub scope: Scope,
}

/// Who takes a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Who {
    /// The component that the atom names.
    Named,
    /// `any`.
    Any,
    /// `all`.
    All,
    /// `any ready`.
    AnyReady,
    /// `all ready`.
    AllReady,
}

/// Where a participant stands, as seen from the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Anywhere.
    Anywhere,
    /// `via` this interaction type.
    Via(usize),
    /// `before`.
    Before,
    /// `after`.
    After,
}

/// What the rules of a predicate have in common.
#[derive(Clone, Debug)]
pub struct Predicate {
    /// How many indices it takes.
    pub indices: usize,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
}

/// A parameter of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Its component type.
    pub ty: usize,
    /// Whether it is written with `&`, so that the predicate does not place it.
    pub borrowed: bool,
}

/// A rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The predicate, the indices that it matches, and the variable at each parameter position.
    pub head: Call,
    /// What it derives.
    pub body: Formula,
}

/// A `prove` line.
#[derive(Clone, Debug)]
pub struct Check {
    /// The constants that have other values in it.
    pub with: Vec<(usize, Expr)>,
    /// The constants that have a range of values in it. They are written after the others.
    pub ranged: Vec<Ranged>,
    /// What follows `never`.
    pub property: Property,
}

/// `K = least..` or `K = least..=most`, after `with`. The bounds name only earlier constants.
#[derive(Clone, Debug)]
pub struct Ranged {
    /// The constant.
    pub constant: usize,
    /// Its least value.
    pub least: Expr,
    /// Its greatest, if it has one.
    pub most: Option<Expr>,
}

/// What must never happen.
#[derive(Clone, Debug)]
pub enum Property {
    /// A deadlock.
    Deadlock,
    /// A frozen component like this.
    DeadlockOf(Filter),
    /// A marking that contains the pattern, such that the condition holds.
    Pattern(Formula, Option<Expr>),
    /// A fair run in which, from some point on, the same components match in every marking.
    Forever(Formula, Option<Expr>),
    /// A fair run in which a component meets `of`, and `until` neither then nor ever after.
    Starvation {
        /// Where it waits.
        of: Filter,
        /// What it waits for. The type is the same.
        until: Filter,
    },
}

impl Property {
    /// Whether it speaks of fair runs, and not of single markings.
    pub fn is_liveness(&self) -> bool {
        matches!(self, Self::Forever(..) | Self::Starvation { .. })
    }
}

impl Part {
    /// `C.p`.
    pub fn named(ty: usize, port: usize) -> Self {
        Self { who: Who::Named, ty, port, values: Vec::new(), scope: Scope::Anywhere }
    }

    /// Whether exactly one component takes it.
    pub fn is_single(&self) -> bool {
        matches!(self.who, Who::Named | Who::Any)
    }
}

impl From<Property> for Check {
    fn from(property: Property) -> Self {
        Self { with: Vec::new(), ranged: Vec::new(), property }
    }
}

impl Spec {
    /// The component types that an atom of the interaction names.
    pub fn named(&self, interaction: usize) -> Vec<usize> {
        let parts = self.interactions[interaction].iter();
        parts.filter(|part| part.who == Who::Named).map(|part| part.ty).collect()
    }

    /// Whether the order of the components bears on this property.
    pub fn uses_order(&self, property: &Property) -> bool {
        let compares = |e: &Expr| match e {
            Expr::Binary(Op::Lt | Op::Le | Op::Gt | Op::Ge, operands) => {
                matches!(operands[0], Expr::Component(_))
            }
            _ => false,
        };
        let mut parts = self.interactions.iter().flatten();
        let by_condition = match property {
            Property::Pattern(_, Some(condition)) | Property::Forever(_, Some(condition)) => {
                condition.has(&compares)
            }
            _ => false,
        };
        by_condition || parts.any(|part| matches!(part.scope, Scope::Before | Scope::After))
    }
}
