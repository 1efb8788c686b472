//! The parts of a normal form.

use super::error::Origin;
use crate::system::{ComponentAtom, ComponentTypeId, InteractionAtom, LocalSet, System, Var, ids};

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
    pub(super) interfaces: Vec<Interface>,
    pub(super) bodies: Vec<Body>,
    pub(super) nonterminals: Vec<Nonterminal>,
    pub(super) productions: Vec<Production>,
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

impl Grammar {
    /// The nonterminal of the sentence. It has no parameters, and no production calls it.
    #[doc(hidden)]
    pub const START: NonterminalId = NonterminalId::new(0);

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

    pub(super) fn empty(system: &System, ordered: bool) -> Self {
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
