//! Interactions and internal steps, lowered to transitions.
//!
//! An interaction becomes one transition for each combination of its values. `all ready` becomes a
//! crowd whose table lets a component without a move stay. `any ready` becomes two transitions: in
//! one a further component takes the move, and in the other the whole range has no move and stays.

use smallvec::SmallVec;

use super::table::Table;
use crate::grammar::Grammar;
use crate::system::{
    ComponentTypeId, InteractionType, InteractionTypeId, LabelId, LocalMove, LocalSet, Part, Role,
    Scope, System,
};

/// What a transition was lowered from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// The internal steps of a type.
    Internal(ComponentTypeId),
    /// An interaction with one combination of its values.
    Interaction {
        /// Its type.
        ty: InteractionTypeId,
        /// A position in the type's cases.
        case: usize,
    },
}

/// The components of its type that a participant ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Among {
    /// The one at this position of the transition's atom.
    Atom(usize),
    /// All of them.
    All,
    /// Those that share an atom of this interaction with the owner.
    Neighbours(InteractionTypeId),
    /// Those that stand before the owner.
    Before,
    /// Those that stand after the owner.
    After,
}

/// Who takes part in a transition, and how they move.
#[derive(Clone, Debug)]
pub struct Participant {
    /// The component type.
    pub ty: ComponentTypeId,
    /// The components of that type that can take part.
    pub among: Among,
    /// What each can do. A component that the table allows nothing cannot take part.
    pub table: Table,
    /// The position of the written part, or 0 in an internal step.
    pub part: usize,
    /// Whether the words `may` and `fair` on its moves have an effect. They do in a part that is
    /// written as taken singly: not in a crowd, nor for the component that an `any ready` picks.
    pub has_fairness: bool,
}

/// One way for components to move together, in any instance.
///
/// A step chooses a distinct component for each of `singles`. A *crowd* is a participant such as
/// `all Cache.drop`: every other component in its range takes part too.
/// Each participant does something that its table allows.
#[derive(Clone, Debug)]
pub struct Transition {
    /// What it was lowered from.
    pub origin: Origin,
    /// The interaction of which a step needs an atom, if some single is [`Among::Atom`]. Those singles
    /// come in the order of the atom's positions.
    pub atom: Option<InteractionTypeId>,
    /// The first is the *owner*, and is among [`Among::All`] or at position 0 of the atom. Those that
    /// [have fairness](Participant::has_fairness) come first, in the written order.
    pub singles: SmallVec<[Participant; 2]>,
    /// No component is in the range of two of these, and none is [`Among::Atom`].
    pub crowds: Vec<Participant>,
}

impl Origin {
    /// The written interaction, unless this is an internal step.
    pub fn interaction(self) -> Option<InteractionTypeId> {
        match self {
            Self::Internal(_) => None,
            Self::Interaction { ty, .. } => Some(ty),
        }
    }

    /// The position of the written case, or 0 for an internal step.
    pub fn case(self) -> usize {
        match self {
            Self::Internal(_) => 0,
            Self::Interaction { case, .. } => case,
        }
    }

    /// Its transitions. Those in which an `any ready` picks somebody come first.
    pub fn transitions(self, system: &System) -> impl Iterator<Item = Transition> + Clone {
        let parts = self.interaction().map_or(&[][..], |ty| &system[ty].parts);
        // An interaction has at most 64 parts, of which the first is single, so the shift fits.
        let choices = parts.iter().filter(|part| part.role == Role::AnyReady).count();
        (0..1u64 << choices).map(move |passed_over| {
            let mut bit = choices;
            self.transition(system, |_| {
                bit -= 1;
                passed_over >> bit & 1 == 0
            })
        })
    }

    /// The transition in which every `any ready` picks somebody. It has every move of the origin.
    pub fn fullest(self, system: &System) -> Transition {
        self.transition(system, |_| true)
    }

    fn transition(self, system: &System, picks: impl FnMut(usize) -> bool) -> Transition {
        match self {
            Self::Internal(ty) => Transition::internal(system, ty),
            Self::Interaction { ty, case } => Transition::of_case(system, ty, case, picks),
        }
    }
}

impl Among {
    /// The range of a written part.
    pub fn of(part: &Part) -> Self {
        match (part.role, part.scope) {
            (Role::Named(position), _) => Self::Atom(position),
            (_, Scope::Everywhere) => Self::All,
            (_, Scope::Via(link)) => Self::Neighbours(link),
            (_, Scope::Before) => Self::Before,
            (_, Scope::After) => Self::After,
        }
    }
}

impl Participant {
    /// Whether taking this move makes the step optional.
    pub fn is_optional(&self, m: LocalMove) -> bool {
        self.has_fairness && self.table.is_optional(m)
    }

    /// The `fair` moves that the participant takes by taking this move, as positions in its type's
    /// [`fair_moves`](crate::system::Behaviour::fair_moves).
    pub fn fair_moves(&self, m: LocalMove) -> impl Iterator<Item = usize> {
        self.table.fair_moves(m).filter(|_| self.has_fairness)
    }

    /// The local states in which it can take part without making the step optional.
    pub fn enabling_due(&self) -> LocalSet {
        self.table.entries().filter(|&m| !self.is_optional(m)).map(|m| m.from).collect()
    }
}

impl Transition {
    /// The participant that owns each of its steps.
    pub fn owner(&self) -> &Participant {
        &self.singles[0]
    }

    /// The singles, and then the crowds.
    pub fn participants(&self) -> impl Iterator<Item = &Participant> + Clone {
        self.singles.iter().chain(&self.crowds)
    }

    /// The internal steps of a type. There may be none.
    pub fn internal(system: &System, ty: ComponentTypeId) -> Self {
        let table = Table::moving(&system[ty].behaviour, LabelId::INTERNAL);
        let only = Participant { ty, among: Among::All, table, part: 0, has_fairness: true };
        let singles = SmallVec::from_iter([only]);
        Self { origin: Origin::Internal(ty), atom: None, singles, crowds: Vec::new() }
    }

    /// One transition of a case. `picks` says, for the position of each `any ready` part in turn,
    /// whether a component takes it.
    pub fn of_case(
        system: &System,
        ty: InteractionTypeId,
        case: usize,
        mut picks: impl FnMut(usize) -> bool,
    ) -> Self {
        let written = &system[ty];
        let (mut singles, mut picked, mut crowds) = (SmallVec::new(), Vec::new(), Vec::new());
        for (at, (part, &label)) in
            written.parts.iter().zip(&written.cases[case].labels).enumerate()
        {
            let behaviour = &system[part.ty].behaviour;
            let with = |table: Table| Participant {
                ty: part.ty,
                among: Among::of(part),
                table,
                part: at,
                has_fairness: part.role.is_single(),
            };
            match part.role {
                Role::Named(_) | Role::Any => singles.push(with(Table::moving(behaviour, label))),
                Role::All => crowds.push(with(Table::moving(behaviour, label))),
                Role::AllReady => crowds.push(with(Table::moving_if_able(behaviour, label))),
                Role::AnyReady if picks(at) => picked.push(with(Table::moving(behaviour, label))),
                Role::AnyReady => crowds.push(with(Table::unable(behaviour, label))),
            }
        }
        singles.extend(picked);
        let atom = (!written.ports.is_empty()).then_some(ty);
        Self { origin: Origin::Interaction { ty, case }, atom, singles, crowds }
    }
}

/// The transitions of one interaction, by case.
///
/// They are made on demand, since each `any ready` part doubles them. Count work for each.
pub fn transitions_of(
    system: &System,
    ty: InteractionTypeId,
) -> impl Iterator<Item = Transition> + Clone {
    (0..system[ty].cases.len()).flat_map(move |case| transitions_of_case(system, ty, case))
}

/// The [transitions](Origin::transitions) of one case of an interaction.
pub fn transitions_of_case(
    system: &System,
    ty: InteractionTypeId,
    case: usize,
) -> impl Iterator<Item = Transition> + Clone {
    Origin::Interaction { ty, case }.transitions(system)
}

/// The internal steps of each type that has some, and then the transitions of each interaction
/// that is `wanted`.
pub fn transitions(
    system: &System,
    wanted: impl Fn(InteractionTypeId) -> bool,
) -> impl Iterator<Item = Transition> {
    origins(system, wanted).flat_map(|origin| origin.transitions(system))
}

/// The internal steps of each type that has some, and then each case of each interaction that is
/// `wanted`.
pub fn origins(
    system: &System,
    wanted: impl Fn(InteractionTypeId) -> bool,
) -> impl Iterator<Item = Origin> {
    let types = (0..system.component_types().len()).map(ComponentTypeId::new);
    let active = types.filter(|&ty| !system[ty].behaviour.moves(LabelId::INTERNAL).is_empty());
    let interactions = (0..system.interaction_types().len()).map(InteractionTypeId::new);
    let cases = |ty: InteractionTypeId| {
        (0..system[ty].cases.len()).map(move |case| Origin::Interaction { ty, case })
    };
    active.map(Origin::Internal).chain(interactions.filter(move |&ty| wanted(ty)).flat_map(cases))
}

/// For each interaction type, whether some instance of the grammar has it.
pub fn interactions_in(grammar: &Grammar) -> Vec<bool> {
    let types = grammar.system().interaction_types();
    let mut present: Vec<bool> = types.iter().map(|ty| ty.ports.is_empty()).collect();
    for atom in grammar.bodies().iter().flat_map(|body| &body.interactions) {
        present[atom.ty.index()] = true;
    }
    present
}

/// A part as it is written: `all ready Cache.saw(v) via Knows`.
pub(crate) fn part_text(system: &System, ty: &InteractionType, part: &Part) -> String {
    let role = match part.role {
        Role::Named(_) => "",
        Role::Any => "any ",
        Role::All => "all ",
        Role::AnyReady => "any ready ",
        Role::AllReady => "all ready ",
    };
    let values: Vec<&str> = part.values.iter().map(|&value| &*ty.values[value].0).collect();
    let values = if values.is_empty() { String::new() } else { format!("({})", values.join(", ")) };
    let scope = match part.scope {
        Scope::Everywhere => "",
        Scope::Via(link) => &format!(" via {}", system[link].name),
        Scope::Before => " before",
        Scope::After => " after",
    };
    let owner = &system[part.ty];
    format!("{role}{}.{}{values}{scope}", owner.name, owner.ports[part.port.index()])
}
