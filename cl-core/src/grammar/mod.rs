//! The normal form: a sentence and the rules that it needs, with every convenience resolved.
//!
//! In a [`Grammar`] there are no indices, distinct variables are distinct components, a rule has
//! at most two calls, every nonterminal is used by some derivation, and no derivation has one
//! interaction twice.

mod aliases;
mod clause;
mod cut;
mod duplicates;
mod expand;
mod inline;
mod joins;
mod specialise;

pub use joins::{Join, Operand};

use crate::system::{
    Check, ComponentAtom, ComponentTypeId, Formula, InteractionAtom, LocalSet, RuleId, System, Var,
    ids,
};

ids! {
    /// A nonterminal of a grammar.
    NonterminalId(u32);
    /// A production of a grammar.
    ProductionId(u32);
    /// An interface of a grammar.
    InterfaceId(u32);
    /// A body of a grammar.
    BodyId(u32);
}

/// The normal form of one sentence, which lists its instances.
#[derive(Clone, Debug)]
pub struct Grammar {
    system: System,
    ordered: bool,
    interfaces: Vec<Interface>,
    bodies: Vec<Body>,
    nonterminals: Vec<Nonterminal>,
    productions: Vec<Production>,
}

/// A predicate specialised by which of its parameters are equal. All its indices share it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// The predicate's name, for people. Several interfaces may have one name.
    pub name: String,
    /// The parameters, which are distinct components.
    pub parameters: Vec<Parameter>,
}

/// A parameter of an [`Interface`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Parameter {
    /// Its component type.
    pub ty: ComponentTypeId,
    /// Whether it is placed outside the subtree, rather than inside.
    pub borrowed: bool,
}

/// An interface at particular indices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Nonterminal {
    /// Its parameters.
    pub interface: InterfaceId,
    /// Its productions. There is at least one.
    pub productions: Vec<ProductionId>,
}

/// `head <- body`, with a nonterminal for each of the body's calls.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Production {
    /// What it rewrites.
    pub head: NonterminalId,
    /// Its atoms.
    pub body: BodyId,
    /// The nonterminal of each call of the body, in order.
    pub callees: Vec<NonterminalId>,
}

/// The atoms of a production. Productions that differ only in their indices share them.
///
/// Each variable but a borrowed parameter is placed exactly once: by a component atom, or by being
/// passed to a parameter that is not borrowed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    /// The interface of the head, whose parameters are the first variables, in order.
    pub head: InterfaceId,
    /// The type of each variable.
    pub variables: Vec<ComponentTypeId>,
    /// The components that it places, with the states that each may start in.
    pub components: Vec<ComponentAtom>,
    /// Its interactions. One that names a variable twice never fires.
    pub interactions: Vec<InteractionAtom>,
    /// Its calls: none, one or two.
    pub calls: Vec<BodyCall>,
    /// Where each interaction was written.
    pub(crate) origins: Vec<Origin>,
}

/// A call in a [`Body`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BodyCall {
    /// The callee's interface.
    pub interface: InterfaceId,
    /// The arguments, which are distinct.
    pub args: Vec<Var>,
    /// How many component atoms of the body stand before it.
    pub(crate) after: usize,
}

/// Where an interaction atom was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The rule, or `None` for the sentence.
    pub rule: Option<RuleId>,
    /// The position in that formula's `interactions`.
    pub atom: usize,
}

/// Why a sentence has no normal form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrammarError {
    /// The sentence derives nothing.
    #[non_exhaustive]
    NoInstance {
        /// A predicate to blame, with its indices: `Chain<3>`.
        predicate: String,
    },
    /// In some derivation these two atoms, or two copies of one, are the same interaction.
    #[non_exhaustive]
    DuplicateInteraction([Origin; 2]),
    /// The normal form would pass a stated limit.
    #[non_exhaustive]
    Limit {
        /// What there would be too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
}

impl std::fmt::Display for GrammarError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NoInstance { predicate } => write!(f, "`{predicate}` derives no instance"),
            Self::DuplicateInteraction(_) => {
                f.write_str("some instance has the same interaction twice on the same components")
            }
            Self::Limit { what, limit } => write!(f, "more than {limit} {what}"),
        }
    }
}

impl std::error::Error for GrammarError {}

impl Grammar {
    /// The nonterminal of the sentence. It has no parameters, and no production calls it.
    #[doc(hidden)]
    pub const START: NonterminalId = NonterminalId::new(0);

    /// Normalises a tight sentence of the system.
    #[doc(hidden)]
    pub fn new(system: &System, sentence: &Formula) -> Result<Self, GrammarError> {
        Self::normalise(system, sentence, system.uses_order())
    }

    /// Normalises the sentence of one of the system's checks, with that check's constants.
    #[doc(hidden)]
    pub fn of_check(system: &System, check: &Check) -> Result<Self, GrammarError> {
        Self::new(&system.for_check(check), &check.sentence)
    }

    /// As [`new`](Self::new), but [ordered](Self::is_ordered) whether or not the spec speaks of order.
    #[doc(hidden)]
    pub fn ordered(system: &System, sentence: &Formula) -> Result<Self, GrammarError> {
        Self::normalise(system, sentence, true)
    }

    /// Whether its bodies keep the order of the written atoms. Its instances then number their
    /// components in that order.
    #[doc(hidden)]
    pub fn is_ordered(&self) -> bool {
        self.ordered
    }

    /// For each component type, the local states that its own moves reach from some start that a
    /// body gives it. That is none for a type that no instance has.
    #[doc(hidden)]
    pub fn reachable(&self) -> Vec<LocalSet> {
        let types = self.system.component_types();
        let mut starts: Vec<LocalSet> = vec![LocalSet::default(); types.len()];
        for atom in self.bodies.iter().flat_map(|body| &body.components) {
            starts[atom.ty.index()] = &starts[atom.ty.index()] | &atom.locals;
        }
        types.iter().zip(&starts).map(|(ty, starts)| ty.behaviour.reachable_from(starts)).collect()
    }

    fn normalise(system: &System, sentence: &Formula, ordered: bool) -> Result<Self, GrammarError> {
        let mut program = clause::Program::new(system, sentence, ordered);
        inline::inline(&mut program);
        cut::cut(&mut program);
        let expansion = expand::expand(&program)?;
        let aliases = aliases::Aliases::new(&program, &expansion)?;
        let grammar = specialise::specialise(system, &program, &expansion, &aliases)?;
        duplicates::refuse_duplicates(&grammar)?;
        Ok(grammar)
    }

    fn empty(system: &System, ordered: bool) -> Self {
        Self {
            system: system.clone(),
            ordered,
            interfaces: Vec::new(),
            bodies: Vec::new(),
            nonterminals: Vec::new(),
            productions: Vec::new(),
        }
    }

    /// The system whose types the grammar uses.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The interfaces, by [`InterfaceId`].
    #[doc(hidden)]
    pub fn interfaces(&self) -> &[Interface] {
        &self.interfaces
    }

    /// The bodies, by [`BodyId`].
    #[doc(hidden)]
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// The nonterminals, by [`NonterminalId`].
    #[doc(hidden)]
    pub fn nonterminals(&self) -> &[Nonterminal] {
        &self.nonterminals
    }

    /// The productions, by [`ProductionId`].
    #[doc(hidden)]
    pub fn productions(&self) -> &[Production] {
        &self.productions
    }
}

crate::system::index_by! {
    Grammar, |grammar| grammar;
    #[doc(hidden)] InterfaceId => interfaces: Interface,
    #[doc(hidden)] BodyId => bodies: Body,
    #[doc(hidden)] NonterminalId => nonterminals: Nonterminal,
    #[doc(hidden)] ProductionId => productions: Production
}
