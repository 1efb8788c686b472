//! Formulas and their atoms.

use super::expr::Expr;

/// A rule's body, a sentence or a pattern.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    /// The component type of each variable, those inside a `repeat` too.
    pub variables: Vec<usize>,
    /// The variables that are written `_`. Each occurs once.
    pub anonymous: Vec<usize>,
    /// Its atoms, as they are written.
    pub atoms: Vec<Atom>,
}

/// An atom.
#[derive(Clone, Debug)]
pub enum Atom {
    /// A variable, and what its component is like.
    Component(usize, Filter),
    /// An interaction type, and a variable for each participant that it names.
    Interaction(usize, Vec<usize>),
    /// A predicate atom.
    Call(Call),
    /// `repeat`.
    Repeat(Repeat),
    /// `all`, in a pattern.
    All(Filter),
}

/// `C@states[condition]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filter {
    /// The component type.
    pub ty: usize,
    /// The states that it lists. If none, it allows all.
    pub states: Vec<usize>,
    /// What stands in the square brackets.
    pub condition: Option<Expr>,
}

/// A predicate atom.
#[derive(Clone, Debug)]
pub struct Call {
    /// The predicate.
    pub predicate: usize,
    /// Its indices.
    pub indices: Vec<Index>,
    /// Its variables.
    pub args: Vec<usize>,
}

/// An index.
#[derive(Clone, Copy, Debug)]
pub enum Index {
    /// A number.
    Number(usize),
    /// An index variable and an amount, which a head adds and a body subtracts.
    Variable(usize, usize),
}

/// Copies of some atoms, side by side.
#[derive(Clone, Debug)]
pub struct Repeat {
    /// The fewest copies.
    pub least: Expr,
    /// The most, if there is a bound. The number is exact if it is the same expression.
    pub most: Option<Expr>,
    /// The variables that each copy has for itself.
    pub own: Vec<usize>,
    /// What is copied.
    pub atoms: Vec<Atom>,
}

impl Formula {
    /// Adds a variable of this type.
    pub fn variable(&mut self, ty: usize) -> usize {
        self.variables.push(ty);
        self.variables.len() - 1
    }
}

impl Filter {
    /// `C@states`.
    pub fn plain(ty: usize, states: Vec<usize>) -> Self {
        Self { ty, states, condition: None }
    }
}

impl Atom {
    /// Each occurrence of a variable in it.
    pub fn variables(&self) -> Vec<usize> {
        match self {
            Self::Component(var, _) => vec![*var],
            Self::Interaction(_, args) | Self::Call(Call { args, .. }) => args.clone(),
            Self::Repeat(repeat) => repeat.atoms.iter().flat_map(Self::variables).collect(),
            Self::All(_) => Vec::new(),
        }
    }

    /// Calls `visit` on it, and then on each atom within it.
    pub fn visit(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        if let Self::Repeat(repeat) = self {
            repeat.atoms.iter_mut().for_each(|atom| atom.visit(visit));
        }
    }
}
