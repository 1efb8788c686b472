//! What a stuck component waits for, and who stands in the way.

use std::cell::Cell;

use cl_core::instance::{Instance, Semantics};
use cl_core::system::{InteractionType, LabelId, LocalId, PortId, Role, Scope};
use cl_core::wording::{MOST, abridge, grouped};

/// Reasons given for one component, and groups of blockers for one reason.
const REASONS: usize = 6;
/// Combinations of values that are tried one by one, when no one participant refuses them all.
const CASES: usize = 64;

pub(super) struct Waiting<'a> {
    semantics: &'a Semantics<'a>,
    instance: &'a Instance,
    marking: &'a [LocalId],
    /// In a local deadlock, only these components block, and only a move that changes one is
    /// waited for.
    frozen: Option<&'a [bool]>,
    /// The interactions that name each component, and those that have participants without a name.
    atoms: Vec<Vec<usize>>,
    wide: Vec<usize>,
    work: Cell<usize>,
}

/// A part of an interaction that a component has a move for.
#[derive(Clone, Copy)]
struct Wait {
    component: usize,
    interaction: usize,
    part: usize,
}

/// Why a part is not taken.
struct Obstacle {
    part: usize,
    /// One who has no move for it, or `None` if there is nobody to take it.
    component: Option<usize>,
    /// The values, if only one combination is in question.
    case: Option<usize>,
}

impl<'a> Waiting<'a> {
    pub fn new(
        semantics: &'a Semantics<'a>,
        marking: &'a [LocalId],
        frozen: Option<&'a [bool]>,
    ) -> Self {
        let instance = semantics.instance();
        let (mut atoms, mut wide) = (vec![Vec::new(); instance.size()], Vec::new());
        for (index, interaction) in instance.interactions().iter().enumerate() {
            interaction.components.iter().for_each(|&c| atoms[c].push(index));
            wide.extend(instance.system()[interaction.ty].is_wide().then_some(index));
        }
        atoms.iter_mut().for_each(Vec::dedup);
        Self { semantics, instance, marking, frozen, atoms, wide, work: Cell::new(0) }
    }

    /// Those who stand in the component's way, unless the work so far is past `most`.
    pub fn blockers(&self, component: usize, most: usize) -> Option<Vec<usize>> {
        let mut blockers = Vec::new();
        (self.work.get() <= most).then_some(())?;
        for wait in self.waits(component, &self.offered(component)) {
            (self.work.get() <= most).then_some(())?;
            blockers.extend(self.obstacles(wait).iter().filter_map(|each| each.component));
        }
        Some(blockers)
    }

    /// Why the component is stuck. There is at least one reason.
    pub fn notes(&self, component: usize) -> Vec<String> {
        let (ty, offered) = (self.instance.type_of(component), self.offered(component));
        let waits = self.waits(component, &offered);
        let wired =
            |port| waits.iter().any(|w| self.type_of(w.interaction).parts[w.part].port == port);
        let unwired = offered.iter().filter(|&&port| !wired(port)).map(|&port| Err(port));
        let reasons: Vec<Result<Wait, PortId>> =
            waits.iter().copied().map(Ok).chain(unwired).collect();
        let note = |reason: &Result<Wait, PortId>| match *reason {
            Ok(wait) => self.note(wait),
            Err(port) => {
                format!("waits on port {}, which is in no interaction", ty.ports[port.index()])
            }
        };
        let mut notes = abridge(&reasons, REASONS, note, |n| format!("... {n} more ..."));
        notes.dedup();
        if notes.is_empty() {
            notes.push(match (self.semantics.is_final(self.marking, component), self.frozen) {
                (true, _) => "has finished".to_owned(),
                (false, Some(_)) => "has no move that changes it, and is not final".to_owned(),
                (false, None) => "has no transition from this state, which is not final".to_owned(),
            });
        }
        notes
    }

    fn type_of(&self, interaction: usize) -> &'a InteractionType {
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
    fn offered(&self, component: usize) -> Vec<PortId> {
        let ty = self.instance.type_of(component);
        let wanted = |label| self.has_move(component, label, self.frozen.is_some());
        let ports = (0..ty.ports.len()).map(PortId::new);
        ports.filter(|&port| ty.behaviour.labels_of(port).any(wanted)).collect()
    }

    fn waits(&self, component: usize, offered: &[PortId]) -> Vec<Wait> {
        let own = self.instance.components()[component].ty;
        let mut interactions = [&self.atoms[component][..], &self.wide].concat();
        interactions.sort_unstable();
        interactions.dedup();
        let mut waits = Vec::new();
        for interaction in interactions {
            let (ty, named) =
                (self.type_of(interaction), &self.instance.interactions()[interaction].components);
            self.work.set(self.work.get() + 1 + ty.parts.len() / 8);
            let could_take = |&part: &usize| match ty.parts[part].role {
                Role::Named(at) => named[at] == component,
                _ if named.contains(&component) => false,
                _ if ty.parts[part].scope == Scope::Everywhere => true,
                _ => self.firsts(Wait { component, interaction, part }).next().is_some(),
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

    /// The first participants that have the waiting component in the scope of its part.
    fn firsts(&self, Wait { component, interaction, part }: Wait) -> impl Iterator<Item = usize> {
        let parts = &self.type_of(interaction).parts;
        self.semantics.range(interaction, &parts[0], component).filter(move |&first| {
            self.work.set(self.work.get() + 1);
            first != component && self.semantics.in_scope(parts[part].scope, first, component)
        })
    }

    /// Empty if the interaction could never fire with a move that the component has now.
    fn obstacles(&self, wait: Wait) -> Vec<Obstacle> {
        let all = &self.type_of(wait.interaction).cases;
        let wanted = |&case: &usize| {
            self.has_move(wait.component, all[case].labels[wait.part], self.frozen.is_some())
        };
        let cases: Vec<usize> = (0..all.len()).filter(wanted).collect();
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
        let with_role = |role: Role| (0..ty.parts.len()).filter(move |&p| ty.parts[p].role == role);
        let mut seated = self.instance.interactions()[interaction].components.clone();
        seated.push(wait.component);
        let (mut first, mut obstacles) = (wait.component, Vec::new());
        for part in (0..ty.parts.len()).filter(|&p| p != wait.part && ty.parts[p].role.is_single())
        {
            let mut candidates: Vec<usize> = match part {
                0 => self.firsts(wait).collect(),
                _ => self.semantics.range(interaction, &ty.parts[part], first).collect(),
            };
            candidates.retain(|c| ty.parts[part].role != Role::Any || !seated.contains(c));
            // One who would block an `all` does not, if it takes part singly.
            let blocks_all = |c: usize| {
                with_role(Role::All).any(|p| ty.parts[p].ty == ty.parts[part].ty && refuses(c, p))
            };
            let able = candidates.iter().copied().filter(|&c| !refuses(c, part));
            let chosen = able.min_by_key(|&c| !blocks_all(c));
            if chosen.is_none() {
                obstacles.extend(candidates.iter().map(|&c| obstacle(part, Some(c))));
                obstacles.extend(candidates.is_empty().then(|| obstacle(part, None)));
                if part == 0 && ty.parts[0].role == Role::Any {
                    return obstacles;
                }
            }
            seated.extend(chosen);
            if part == 0 {
                first = chosen.unwrap_or(candidates[0]);
            }
        }
        for part in with_role(Role::All) {
            let range = self.semantics.range(interaction, &ty.parts[part], first);
            let blockers = range.filter(|c| !seated.contains(c) && refuses(*c, part));
            obstacles.extend(blockers.map(|c| obstacle(part, Some(c))));
        }
        obstacles
    }

    fn note(&self, wait: Wait) -> String {
        let (system, ty) = (self.instance.system(), self.type_of(wait.interaction));
        let name = self.instance.interaction_name(wait.interaction);
        let name =
            abridge(&Vec::from_iter(name.split(' ')), MOST, |&word| word, |_| "...,").join(" ");
        if !self.instance.interactions()[wait.interaction].can_fire() {
            return format!("waits for {name}, which names a component twice and never fires");
        }
        let keyed = self.obstacles(wait).into_iter().map(|Obstacle { part, component, case }| {
            let part = &ty.parts[part];
            let values = case.map_or(Vec::new(), |case| {
                part.values.iter().map(|&value| ty.cases[case].values[value]).collect()
            });
            ((part.ty, part.port, values, component.map(|c| self.marking[c])), component)
        });
        let groups = grouped(keyed);
        let clause = |((ty, port, values, local), who): &(
            (_, _, Vec<u16>, Option<LocalId>),
            Vec<Option<usize>>,
        )| {
            let port = system.port_text(*ty, *port, values);
            let mut who: Vec<usize> = who.iter().flatten().copied().collect();
            who.sort_unstable();
            who.dedup();
            match local {
                Some(local) => format!("{} cannot {port}", self.instance.local_name(&who, *local)),
                None => format!("there is no {} left to {port}", system[*ty].name),
            }
        };
        match groups.is_empty() {
            true => {
                format!("waits for {name}, but no partner ever has a move that goes with its own")
            }
            false => {
                let clauses = abridge(&groups, REASONS, clause, |n| format!("... {n} more ..."));
                format!("waits for {name}, but {}", clauses.join(" and "))
            }
        }
    }
}
