//! The markings from which a step leads into a cube, straight from the meaning of each participant.

use std::collections::BTreeSet;

use cl_core::grammar::Grammar;
use cl_core::system::{ComponentTypeId, InteractionTypeId, LabelId, LocalSet, Role, Scope};
use rustc_hash::FxHashMap;

use super::cube::Cube;
use crate::budget::{Exhausted, Meter};

type Part = (ComponentTypeId, Role, Scope, LabelId);

/// A cube on its way back, who takes part singly, and who does or does not share an atom with the
/// first of those.
#[derive(Clone)]
struct Draft(Cube, Vec<usize>, Vec<(InteractionTypeId, usize, bool)>);

pub(super) struct Steps<'a> {
    grammar: &'a Grammar,
    reachable: &'a [LocalSet],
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
            let cubes = self.through(
                target,
                None,
                &[(ty, Role::Any, Scope::Everywhere, LabelId::INTERNAL)],
                meter,
            )?;
            all.extend(cubes.into_iter().map(|cube| ("an internal step", cube)));
        }
        for (id, ty) in system.interaction_types().iter().enumerate() {
            for case in &ty.cases {
                let parts: Vec<Part> = ty
                    .parts
                    .iter()
                    .zip(&case.labels)
                    .map(|(p, &l)| (p.ty, p.role, p.scope, l))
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
    fn before(&mut self, (ty, role, _, label): Part, after: &LocalSet) -> LocalSet {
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

    fn through(
        &mut self,
        target: &Cube,
        id: Option<InteractionTypeId>,
        parts: &[Part],
        meter: &mut Meter,
    ) -> Result<Vec<Cube>, Exhausted> {
        meter.tick(10 * parts.len())?;
        // A step in which nobody can enter a set of the target starts in the target.
        let enters = |&(ty, _, scope, label): &Part| {
            let runs = target.components.chunk_by(|a, b| a == b).filter(|run| run[0].0 == ty);
            let rest =
                Some(&target.rest[ty.index()]).filter(|&rest| *rest != self.reachable[ty.index()]);
            runs.map(|run| &run[0].1)
                .chain(rest)
                .any(|set| !self.before((ty, Role::Any, scope, label), set).is_subset(set))
        };
        if !parts.iter().any(enters) {
            return Ok(Vec::new());
        }
        // Either somebody takes an `any ready` part, as if it were a plain `any`, or nobody can.
        let (twins, mut drafts) = (
            target.twins(),
            vec![(Draft(target.clone(), Vec::new(), Vec::new()), Vec::<Part>::new(), Vec::new())],
        );
        for &part @ (ty, role, scope, label) in parts {
            for (draft, mut collective, named) in std::mem::take(&mut drafts) {
                meter.tick(30)?;
                meter.fits(1024 * drafts.len())?;
                let (Draft(cube, singles, _), count) = (&draft, draft.0.components.len());
                let is_free = |at: usize| {
                    !singles.contains(&at)
                        && (twins.get(at) != Some(&true) || singles.contains(&(at - 1)))
                };
                let takers = (0..count)
                    .filter(|&at| cube.components[at].0 == ty && is_free(at))
                    .chain([count]);
                for at in takers.filter(|_| !matches!(role, Role::All | Role::AllReady)) {
                    let after =
                        cube.components.get(at).map_or(&cube.rest[ty.index()], |known| &known.1);
                    let before = self.before((ty, Role::Any, scope, label), after);
                    let Some(mut next) = (!before.is_empty()).then(|| draft.clone()) else {
                        continue;
                    };
                    next.0.components.extend((at == count).then(|| (ty, LocalSet::default())));
                    next.1.push(at);
                    let named =
                        named.iter().copied().chain(matches!(role, Role::Named(_)).then_some(at));
                    if next.0.put_in(at, before) && next.put(at, scope, true) {
                        drafts.push((next, collective.clone(), named.collect()));
                    }
                }
                if !role.is_single() {
                    collective.push(part);
                    drafts.push((draft, collective, named));
                }
            }
        }
        let mut cubes: Vec<Cube> = Vec::new();
        for (mut draft, collective, named) in drafts {
            draft.0.atoms.extend(id.filter(|_| !named.is_empty()).map(|id| (id, named)));
            for draft in self.move_others(target, draft, &collective, meter)? {
                cubes.extend(self.with_atoms(draft, meter)?);
            }
        }
        Ok(cubes)
    }

    /// Moves back those who do not take part singly. No two of the parts have a component in common.
    fn move_others(
        &mut self,
        target: &Cube,
        draft: Draft,
        parts: &[Part],
        meter: &mut Meter,
    ) -> Result<Vec<Draft>, Exhausted> {
        let (others, mut drafts) = (
            Vec::from_iter((0..target.components.len()).filter(|at| !draft.1.contains(at))),
            vec![draft],
        );
        for &part @ (ty, _, scope, _) in parts {
            for &at in others.iter().filter(|&&at| target.components[at].0 == ty) {
                let before = self.before(part, &target.components[at].1);
                if before == target.components[at].1 {
                    continue;
                }
                for mut inside in std::mem::take(&mut drafts) {
                    meter.tick(30)?;
                    meter.fits(1024 * drafts.len())?;
                    if let Some(mut outside) = (scope != Scope::Everywhere).then(|| inside.clone())
                    {
                        drafts.extend(outside.put(at, scope, false).then_some(outside));
                    }
                    drafts.extend(
                        (inside.0.put_in(at, before.clone()) && inside.put(at, scope, true))
                            .then_some(inside),
                    );
                }
            }
            let before = self.before(part, &target.rest[ty.index()]);
            for rest in drafts.iter_mut().map(|draft| &mut draft.0.rest[ty.index()]) {
                *rest = if scope == Scope::Everywhere { before.clone() } else { &*rest | &before };
            }
        }
        Ok(drafts)
    }

    /// A neighbour has an atom with the first participant. A stranger has none with it, and so, if
    /// its type always has one, an atom without it.
    fn with_atoms(
        &self,
        Draft(cube, singles, mut nearness): Draft,
        meter: &mut Meter,
    ) -> Result<Vec<Cube>, Exhausted> {
        nearness.sort_by_key(|&(_, _, near)| !near);
        let mut cubes = vec![cube];
        for (link, at, near) in nearness {
            let is_wanted =
                |args: &[usize]| args.contains(&at) && args.contains(&singles[0]) == near;
            for cube in std::mem::take(&mut cubes) {
                let own = cube.atoms.iter().filter(|atom| atom.0 == link && atom.1.contains(&at));
                let known: BTreeSet<bool> = own.map(|atom| atom.1.contains(&singles[0])).collect();
                if !near && known.contains(&true) {
                    continue;
                } else if known.contains(&near)
                    || !near && !self.grammar.always_in(cube.components[at].0, link)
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
            Scope::Everywhere => return inside,
            Scope::Via(link) => self.2.push((link, at, inside)),
            side if (side == Scope::Before) == inside => return self.0.put_before(at, self.1[0]),
            _ => return self.0.put_before(self.1[0], at),
        }
        true
    }
}
