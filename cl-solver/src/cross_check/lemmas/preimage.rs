//! The markings from which a step leads into a cube, straight from the meaning of each participant.

use std::collections::BTreeSet;

use cl_core::grammar::Grammar;
use cl_core::system::{ComponentTypeId, InteractionTypeId, LabelId, LocalSet, Role, Scope};
use rustc_hash::FxHashMap;

use super::cube::Cube;
use crate::budget::{Exhausted, Meter};

/// A written part of an interaction, with the label that it has in one case.
#[derive(Clone, Copy)]
struct Part {
    ty: ComponentTypeId,
    role: Role,
    scope: Scope,
    label: LabelId,
}

/// A preimage under construction.
#[derive(Clone, Default)]
struct Draft {
    cube: Cube,
    /// The components that take part singly. The first is the owner.
    singles: Vec<usize>,
    /// Those of them that the interaction's atom names.
    named: Vec<usize>,
    /// The parts that no single component takes.
    crowds: Vec<Part>,
    /// What `via` scopes ask, which the cube does not say yet.
    links: Vec<Link>,
}

/// Says whether a component shares an atom of an interaction with the owner.
#[derive(Clone, Copy)]
struct Link {
    ty: InteractionTypeId,
    component: usize,
    is_neighbour: bool,
}

pub(super) struct Steps<'a> {
    grammar: &'a Grammar,
    reachable: &'a [LocalSet],
    /// The results of [`before`](Self::before).
    known: FxHashMap<(ComponentTypeId, LabelId, Role), FxHashMap<LocalSet, LocalSet>>,
}

impl<'a> Steps<'a> {
    pub fn new(grammar: &'a Grammar, reachable: &'a [LocalSet]) -> Self {
        Self { grammar, reachable, known: FxHashMap::default() }
    }

    /// Cubes that, with the target, have every such marking. Each comes with the name of its step.
    pub fn preimages(
        &mut self,
        target: &Cube,
        meter: &mut Meter,
    ) -> Result<Vec<(&'a str, Cube)>, Exhausted> {
        let (system, mut all) = (self.grammar.system(), Vec::new());
        for ty in (0..system.component_types().len()).map(ComponentTypeId::new) {
            let only =
                Part { ty, role: Role::Any, scope: Scope::Everywhere, label: LabelId::INTERNAL };
            let cubes = self.through(target, None, &[only], meter)?;
            all.extend(cubes.into_iter().map(|cube| ("an internal step", cube)));
        }
        for (id, ty) in system.interaction_types().iter().enumerate() {
            for case in &ty.cases {
                let parts: Vec<Part> = ty
                    .parts
                    .iter()
                    .zip(&case.labels)
                    .map(|(part, &label)| Part {
                        ty: part.ty,
                        role: part.role,
                        scope: part.scope,
                        label,
                    })
                    .collect();
                let cubes =
                    self.through(target, Some(InteractionTypeId::new(id)), &parts, meter)?;
                all.extend(cubes.into_iter().map(|cube| (ty.name.as_str(), cube)));
            }
        }
        Ok(all)
    }

    /// What a component that has this part was in, if it ends in `after`. For `any ready` it is one
    /// that could not take the part.
    fn before(&mut self, Part { ty, role, label, .. }: Part, after: &LocalSet) -> LocalSet {
        let role = if matches!(role, Role::AnyReady | Role::AllReady) { role } else { Role::Any };
        let known = self.known.entry((ty, label, role)).or_default();
        if !known.contains_key(after) {
            let behaviour = &self.grammar.system()[ty].behaviour;
            let moves = behaviour
                .moves(label)
                .iter()
                .filter(|m| role != Role::AnyReady && after.contains(m.to));
            let stayed = if role == Role::Any {
                LocalSet::default()
            } else {
                after - &behaviour.enabling(label)
            };
            known.insert(
                after.clone(),
                &(&moves.map(|m| m.from).collect() | &stayed) & &self.reachable[ty.index()],
            );
        }
        known[after].clone()
    }

    /// The preimages under one case of an interaction, or under the internal steps of a type.
    fn through(
        &mut self,
        target: &Cube,
        id: Option<InteractionTypeId>,
        parts: &[Part],
        meter: &mut Meter,
    ) -> Result<Vec<Cube>, Exhausted> {
        meter.tick(10 * parts.len())?;
        // A step in which nobody can enter a set of the target starts in the target.
        let enters = |&part @ Part { ty, .. }: &Part| {
            let runs = target.components.chunk_by(|a, b| a == b).filter(|run| run[0].0 == ty);
            let rest =
                Some(&target.rest[ty.index()]).filter(|&rest| *rest != self.reachable[ty.index()]);
            runs.map(|run| &run[0].1)
                .chain(rest)
                .any(|set| !self.before(Part { role: Role::Any, ..part }, set).is_subset(set))
        };
        if !parts.iter().any(enters) {
            return Ok(Vec::new());
        }
        let mut cubes: Vec<Cube> = Vec::new();
        for mut draft in self.move_singles(target, parts, meter)? {
            if let Some(id) = id.filter(|_| !draft.named.is_empty()) {
                draft.cube.atoms.insert((id, std::mem::take(&mut draft.named)));
            }
            for draft in self.move_others(target, draft, meter)? {
                cubes.extend(self.with_atoms(draft, meter)?);
            }
        }
        Ok(cubes)
    }

    /// Chooses those who take part singly, from the target's components or its rest, and moves them
    /// back.
    ///
    /// Either somebody takes an `any ready` part, as if it were a plain `any`, or nobody can.
    fn move_singles(
        &mut self,
        target: &Cube,
        parts: &[Part],
        meter: &mut Meter,
    ) -> Result<Vec<Draft>, Exhausted> {
        let copies = target.copies();
        let mut drafts = vec![Draft { cube: target.clone(), ..Draft::default() }];
        for &part @ Part { ty, role, scope, .. } in parts {
            for mut draft in std::mem::take(&mut drafts) {
                meter.tick(30)?;
                meter.fits(1024 * drafts.len())?;
                let Draft { cube, singles, .. } = &draft;
                let count = cube.components.len();
                let is_free = |at: usize| {
                    !singles.contains(&at)
                        && (copies.get(at) != Some(&true) || singles.contains(&(at - 1)))
                };
                // The position `count` stands for a new component from the rest.
                let takers = (0..count)
                    .filter(|&at| cube.components[at].0 == ty && is_free(at))
                    .chain([count]);
                for at in takers.filter(|_| !matches!(role, Role::All | Role::AllReady)) {
                    let after =
                        cube.components.get(at).map_or(&cube.rest[ty.index()], |known| &known.1);
                    let before = self.before(Part { role: Role::Any, ..part }, after);
                    if before.is_empty() {
                        continue;
                    }
                    let mut next = draft.clone();
                    if at == count {
                        next.cube.components.push((ty, LocalSet::default()));
                    }
                    next.singles.push(at);
                    if let Role::Named(_) = role {
                        next.named.push(at);
                    }
                    if next.cube.put_in(at, before) && next.put(at, scope, true) {
                        drafts.push(next);
                    }
                }
                if !role.is_single() {
                    draft.crowds.push(part);
                    drafts.push(draft);
                }
            }
        }
        Ok(drafts)
    }

    /// Moves back those who do not take part singly. No two crowds have a component in common.
    fn move_others(
        &mut self,
        target: &Cube,
        mut draft: Draft,
        meter: &mut Meter,
    ) -> Result<Vec<Draft>, Exhausted> {
        let others = (0..target.components.len()).filter(|at| !draft.singles.contains(at));
        let (others, crowds) = (Vec::from_iter(others), std::mem::take(&mut draft.crowds));
        let mut drafts = vec![draft];
        for part @ Part { ty, scope, .. } in crowds {
            for &at in others.iter().filter(|&&at| target.components[at].0 == ty) {
                let before = self.before(part, &target.components[at].1);
                if before == target.components[at].1 {
                    continue;
                }
                for mut inside in std::mem::take(&mut drafts) {
                    meter.tick(30)?;
                    meter.fits(1024 * drafts.len())?;
                    if scope != Scope::Everywhere {
                        let mut outside = inside.clone();
                        if outside.put(at, scope, false) {
                            drafts.push(outside);
                        }
                    }
                    if inside.cube.put_in(at, before.clone()) && inside.put(at, scope, true) {
                        drafts.push(inside);
                    }
                }
            }
            let before = self.before(part, &target.rest[ty.index()]);
            for rest in drafts.iter_mut().map(|draft| &mut draft.cube.rest[ty.index()]) {
                *rest = if scope == Scope::Everywhere { before.clone() } else { &*rest | &before };
            }
        }
        Ok(drafts)
    }

    /// Turns the links into atoms. A neighbour has an atom with the owner. Any other component has
    /// none with the owner, so if every component of its type has such an atom, it has one without
    /// the owner.
    fn with_atoms(
        &self,
        Draft { cube, singles, mut links, .. }: Draft,
        meter: &mut Meter,
    ) -> Result<Vec<Cube>, Exhausted> {
        links.sort_by_key(|link| !link.is_neighbour);
        let mut cubes = vec![cube];
        for Link { ty: link, component: at, is_neighbour } in links {
            let is_wanted =
                |args: &[usize]| args.contains(&at) && args.contains(&singles[0]) == is_neighbour;
            for cube in std::mem::take(&mut cubes) {
                let own = cube.atoms.iter().filter(|atom| atom.0 == link && atom.1.contains(&at));
                let known: BTreeSet<bool> = own.map(|atom| atom.1.contains(&singles[0])).collect();
                if !is_neighbour && known.contains(&true) {
                    continue;
                } else if known.contains(&is_neighbour)
                    || !is_neighbour && !self.grammar.always_in(cube.components[at].0, link)
                {
                    cubes.push(cube);
                    continue;
                }
                let mut open: Vec<(Cube, Vec<usize>)> = vec![(cube, Vec::new())];
                while let Some((mut cube, args)) = open.pop() {
                    meter.tick(30)?;
                    meter.fits(1024 * cubes.len())?;
                    if let Some(&(ty, _)) = self.grammar.system()[link].ports.get(args.len()) {
                        open.extend(
                            cube.choices(ty)
                                .map(|(cube, next)| (cube, [&args[..], &[next]].concat())),
                        );
                    } else if is_wanted(&args) {
                        cube.atoms.insert((link, args));
                        cubes.push(cube);
                    }
                }
            }
        }
        Ok(cubes)
    }
}

impl Draft {
    /// Puts a component inside the scope or outside it, and says whether it can be there.
    fn put(&mut self, at: usize, scope: Scope, inside: bool) -> bool {
        match scope {
            Scope::Everywhere => inside,
            Scope::Via(ty) => {
                self.links.push(Link { ty, component: at, is_neighbour: inside });
                true
            }
            side if (side == Scope::Before) == inside => self.cube.put_before(at, self.singles[0]),
            _ => self.cube.put_before(self.singles[0], at),
        }
    }
}
