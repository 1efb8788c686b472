//! A spec as the generator makes it. Everything is named by its position: `C0`, `s1`, `p2`, `I3`.

/// A tight spec. Its `Display` is its text.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// `C0`, `C1`, ….
    pub components: Vec<ComponentType>,
    /// `I0`, `I1`, …: the component type and port of each participant.
    pub interactions: Vec<Vec<(usize, usize)>>,
    /// `P0`, `P1`, ….
    pub predicates: Vec<Predicate>,
    /// The rules of all predicates.
    pub rules: Vec<Rule>,
    /// The sentence of every check.
    pub sentence: Formula,
    /// The properties of `check0`, `check1`, ….
    pub checks: Vec<Property>,
}

/// A state machine.
#[derive(Clone, Debug, Default)]
pub struct ComponentType {
    /// How many states it has.
    pub states: usize,
    /// Each move's state before, port (none for an internal step) and state after.
    pub moves: Vec<(usize, Option<usize>, usize)>,
    /// Its final states.
    pub finals: Vec<usize>,
}

/// What the rules of a predicate have in common.
#[derive(Clone, Debug)]
pub struct Predicate {
    /// How many indices it takes.
    pub indices: usize,
    /// The component type of each parameter, and whether it is borrowed.
    pub parameters: Vec<(usize, bool)>,
}

/// A rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The predicate, the indices that it matches, and the variable at each parameter position.
    pub head: Call,
    /// What it derives.
    pub body: Formula,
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

/// A rule's body, a sentence or a pattern.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    /// The component type of each variable.
    pub variables: Vec<usize>,
    /// Each component atom's variable and states, in order.
    pub components: Vec<(usize, Vec<usize>)>,
    /// Each interaction atom's type and variables.
    pub interactions: Vec<(usize, Vec<usize>)>,
    /// Its predicate atoms.
    pub calls: Vec<Call>,
}

/// What must never be reached.
#[derive(Clone, Debug)]
pub enum Property {
    /// A deadlock.
    Deadlock,
    /// A marking that contains the pattern.
    Pattern(Formula),
}
