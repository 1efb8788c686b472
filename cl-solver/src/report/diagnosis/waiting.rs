//! What a stuck component waits for, and who stands in the way.

use std::cell::Cell;

use cl_core::instance::{Instance, Semantics};
use cl_core::lower::{Among, Origin, Participant, Ranges, Transition};
use cl_core::system::{InteractionType, LabelId, LocalId, PortId};

/// Combinations of values that are tried one by one, when no one participant refuses them all.
const CASES: usize = 64;

pub(super) struct Waiting<'a> {
    pub semantics: &'a Semantics<'a>,
    pub instance: &'a Instance,
    pub marking: &'a [LocalId],
    /// In a local deadlock, only these components block, and only a move that changes one is
    /// waited for.
    pub frozen: Option<&'a [bool]>,
    /// By component, the interactions that name it.
    atoms: Vec<Vec<usize>>,
    /// The interactions that have participants without a name.
    with_unnamed: Vec<usize>,
    ranges: Ranges,
    /// How many moves and components have been looked at.
    work: Cell<usize>,
}

/// A part of an interaction that a component has a move for.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    component: usize,
    pub interaction: usize,
    pub part: usize,
}

/// Why a part is not taken.
pub(super) struct Obstacle {
    pub part: usize,
    /// One who has no move for it, or `None` if there is nobody to take it.
    pub component: Option<usize>,
    /// The values, if only one combination is in question.
    pub case: Option<usize>,
}

impl<'a> Waiting<'a> {
    pub fn new(
        semantics: &'a Semantics<'a>,
        marking: &'a [LocalId],
        frozen: Option<&'a [bool]>,
    ) -> Self {
        let instance = semantics.instance();
        let (mut atoms, mut with_unnamed) = (vec![Vec::new(); instance.size()], Vec::new());
        for (index, interaction) in instance.interactions().iter().enumerate() {
            interaction.components.iter().for_each(|&c| atoms[c].push(index));
            with_unnamed
                .extend(instance.system()[interaction.ty].has_unnamed_parts().then_some(index));
        }
        atoms.iter_mut().for_each(Vec::dedup);
        Self {
            semantics,
            instance,
            marking,
            frozen,
            atoms,
            with_unnamed,
            ranges: Ranges::new(instance),
            work: Cell::new(0),
        }
    }

    /// Those who stand in the component's way, unless the work so far is past `most`.
    pub fn blockers(&self, component: usize, most: usize) -> Option<Vec<usize>> {
        let mut blockers = Vec::new();
        if self.work.get() > most {
            return None;
        }
        for wait in self.waits(component, &self.offered(component)) {
            if self.work.get() > most {
                return None;
            }
            blockers.extend(self.obstacles(wait).iter().filter_map(|each| each.component));
        }
        Some(blockers)
    }

    /// The transition of a case of an interaction in which every part is taken.
    pub fn transition(&self, interaction: usize, case: usize) -> Transition {
        let ty = self.instance.interactions()[interaction].ty;
        Origin::Interaction { ty, case }.fullest(self.instance.system())
    }

    /// The components that can take a part of an interaction in the steps that have this owner.
    fn range(&self, interaction: usize, part: usize, owner: usize) -> &[usize] {
        let part = &self.type_of(interaction).parts[part];
        let atom = &self.instance.interactions()[interaction].components;
        self.ranges.range(part.ty, Among::of(part), atom, owner)
    }

    pub fn type_of(&self, interaction: usize) -> &'a InteractionType {
        &self.instance.system()[self.instance.interactions()[interaction].ty]
    }

    /// Whether the component has a move with the label, and if asked, one that changes it.
    fn has_move(&self, component: usize, label: LabelId, changing: bool) -> bool {
        self.work.set(self.work.get() + 1);
        let behaviour = &self.instance.type_of(component).behaviour;
        behaviour
            .moves_from(label, self.marking[component])
            .iter()
            .any(|m| !changing || m.from != m.to)
    }

    /// The ports on which the component waits.
    pub fn offered(&self, component: usize) -> Vec<PortId> {
        let ty = self.instance.type_of(component);
        let wanted = |label| self.has_move(component, label, self.frozen.is_some());
        let ports = (0..ty.ports.len()).map(PortId::new);
        ports.filter(|&port| ty.behaviour.labels_of(port).any(wanted)).collect()
    }

    /// The parts on these ports that the component could take.
    pub fn waits(&self, component: usize, offered: &[PortId]) -> Vec<Wait> {
        let own = self.instance.components()[component].ty;
        let mut interactions = [&self.atoms[component][..], &self.with_unnamed].concat();
        interactions.sort_unstable();
        interactions.dedup();
        let mut waits = Vec::new();
        for interaction in interactions {
            let (ty, named) =
                (self.type_of(interaction), &self.instance.interactions()[interaction].components);
            self.work.set(self.work.get() + 1 + ty.parts.len() / 8);
            let could_take = |&part: &usize| match Among::of(&ty.parts[part]) {
                Among::Atom(at) => named[at] == component,
                _ if named.contains(&component) => false,
                Among::All => true,
                _ => self.owners(Wait { component, interaction, part }).next().is_some(),
            };
            let parts = (0..ty.parts.len())
                .filter(|&part| ty.parts[part].ty == own && offered.contains(&ty.parts[part].port));
            waits.extend(parts.filter(could_take).map(|part| Wait {
                component,
                interaction,
                part,
            }));
        }
        waits
    }

    /// The owners that have the waiting component in the scope of its part.
    fn owners(&self, Wait { component, interaction, part }: Wait) -> impl Iterator<Item = usize> {
        self.range(interaction, 0, component).iter().copied().filter(move |&owner| {
            self.work.set(self.work.get() + 1);
            owner != component
                && self.range(interaction, part, owner).binary_search(&component).is_ok()
        })
    }

    /// The combinations of values for which the waiting component has its move.
    pub fn cases(&self, wait: Wait) -> impl Iterator<Item = usize> {
        let all = &self.type_of(wait.interaction).cases;
        (0..all.len()).filter(move |&case| {
            self.has_move(wait.component, all[case].labels[wait.part], self.frozen.is_some())
        })
    }

    /// Empty if the interaction could never fire with a move that the component has now.
    pub fn obstacles(&self, wait: Wait) -> Vec<Obstacle> {
        let cases: Vec<usize> = self.cases(wait).collect();
        if cases.is_empty() || !self.instance.interactions()[wait.interaction].can_fire() {
            return Vec::new();
        }
        let obstacles = self.obstacles_to(wait, &cases);
        if !obstacles.is_empty() {
            return obstacles;
        }
        cases.chunks(1).take(CASES).flat_map(|case| self.obstacles_to(wait, case)).collect()
    }

    /// Fills the parts one by one, and names those who have a move for none of the cases.
    fn obstacles_to(&self, wait: Wait, cases: &[usize]) -> Vec<Obstacle> {
        let (interaction, ty) = (wait.interaction, self.type_of(wait.interaction));
        let refuses = |c: usize, part: usize| {
            self.frozen.is_none_or(|frozen| frozen[c])
                && !cases.iter().any(|&case| self.has_move(c, ty.cases[case].labels[part], false))
        };
        let case = (cases.len() == 1).then_some(cases[0]);
        let obstacle = |part: usize, component: Option<usize>| Obstacle { part, component, case };
        let transition = self.transition(interaction, cases[0]);
        let blocking = || transition.crowds.iter().filter(|crowd| !crowd.table.is_total());
        let is_needed = |single: &&Participant| single.has_fairness && single.part != wait.part;
        let mut taking_part = self.instance.interactions()[interaction].components.clone();
        taking_part.push(wait.component);
        let (mut owner, mut obstacles) = (wait.component, Vec::new());
        for single in transition.singles.iter().filter(is_needed) {
            let (part, is_named) = (single.part, matches!(single.among, Among::Atom(_)));
            let mut candidates: Vec<usize> = match part {
                0 => self.owners(wait).collect(),
                _ => self.range(interaction, part, owner).to_vec(),
            };
            candidates.retain(|c| is_named || !taking_part.contains(c));
            // One who would block as a member of a crowd does not, if it takes part singly.
            let blocks =
                |c: usize| blocking().any(|crowd| crowd.ty == single.ty && refuses(c, crowd.part));
            let able = candidates.iter().copied().filter(|&c| !refuses(c, part));
            let chosen = able.min_by_key(|&c| !blocks(c));
            if chosen.is_none() {
                obstacles.extend(candidates.iter().map(|&c| obstacle(part, Some(c))));
                obstacles.extend(candidates.is_empty().then(|| obstacle(part, None)));
                if part == 0 && !is_named {
                    return obstacles;
                }
            }
            taking_part.extend(chosen);
            if part == 0 {
                owner = chosen.unwrap_or(candidates[0]);
            }
        }
        for &Participant { part, .. } in blocking() {
            let range = self.range(interaction, part, owner).iter().copied();
            let blockers = range.filter(|c| !taking_part.contains(c) && refuses(*c, part));
            obstacles.extend(blockers.map(|c| obstacle(part, Some(c))));
        }
        obstacles
    }
}
