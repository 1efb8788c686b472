//! The markings from which one step leads into a cube.
//!
//! The single participants are laid on the cube's components, or on new ones from its rest. Then
//! the collective ones move all others back. The result is exact but for two things that a cube
//! cannot say, where it is larger: a scope does not divide the rest, and a component that need not
//! have an `L` atom is not known to lack one with the first participant.

use cl_core::system::{ComponentTypeId, InteractionTypeId, LabelId, Role, Scope};
use smallvec::SmallVec;

use super::cube::{Atom, Cube, Mask, first, members};
use super::fuel::Stop;
use super::sets::{Set, Sets};
use super::theory::Theory;

#[derive(Clone, Copy)]
struct Part {
    ty: ComponentTypeId,
    role: Role,
    scope: Scope,
    label: LabelId,
}

/// A cube on its way back.
#[derive(Clone)]
struct Draft {
    cube: Cube,
    /// The first participant, and all that take part singly.
    first: usize,
    singles: Mask,
    named: SmallVec<[u8; 8]>,
    /// The positions of the collective parts. An `any ready` is among them if nobody takes it.
    collective: SmallVec<[usize; 2]>,
    /// Components that share an atom of a type with the first participant, or do not.
    nearness: Vec<(InteractionTypeId, usize, bool)>,
    /// Whether some marking of it may lie outside the cube that it came from.
    differs: bool,
}

/// One interaction with its values, or one type's internal step.
struct Firing<'t, 'a> {
    theory: &'t mut Theory<'a>,
    target: &'t Cube,
    interaction: Option<InteractionTypeId>,
    parts: &'t [Part],
    found: &'t mut Vec<Cube>,
}

impl Theory<'_> {
    /// Cubes that, with the target itself, have every marking with a step into the target.
    pub fn preimages(&mut self, target: &Cube) -> Result<Vec<Cube>, Stop> {
        let (system, mut found) = (self.grammar.system(), Vec::new());
        for ty in (0..system.component_types().len()).map(ComponentTypeId::new) {
            let parts =
                [Part { ty, role: Role::Any, scope: Scope::Everywhere, label: LabelId::INTERNAL }];
            Firing { theory: self, target, interaction: None, parts: &parts, found: &mut found }
                .start()?;
        }
        for (id, ty) in system.interaction_types().iter().enumerate() {
            for case in if self.present[id] { &ty.cases[..] } else { &[] } {
                let parts = ty.parts.iter().zip(&case.labels);
                let parts =
                    parts.map(|(p, &label)| Part { ty: p.ty, role: p.role, scope: p.scope, label });
                let (parts, interaction) =
                    (SmallVec::<[Part; 4]>::from_iter(parts), Some(InteractionTypeId::new(id)));
                Firing { theory: self, target, interaction, parts: &parts, found: &mut found }
                    .start()?;
            }
        }
        Ok(found)
    }
}

impl Firing<'_, '_> {
    fn start(&mut self) -> Result<(), Stop> {
        self.theory.tick(2)?;
        let (sets, target) = (&mut self.theory.sets, self.target);
        let runs = members(first(target.len()) & !target.twins).map(|c| target.components[c]);
        let mut sets_of_target = runs.chain(target.rest.iter().copied());
        let can_enter = sets_of_target.any(|set| {
            self.parts.iter().filter(|part| part.ty == set.ty).any(|part| {
                let before = sets.before(set, part.label);
                !sets.is_subset(before, set)
            })
        });
        if !can_enter {
            return Ok(());
        }
        let (named, collective, nearness) = Default::default();
        let cube = self.target.clone();
        self.lay(
            0,
            Draft { cube, first: 0, singles: 0, named, collective, nearness, differs: false },
        )
    }

    /// Chooses who takes each part from this one on.
    fn lay(&mut self, at: usize, mut draft: Draft) -> Result<(), Stop> {
        self.theory.tick(6 + draft.cube.len() / 2)?;
        let Some(&part) = self.parts.get(at) else {
            if let (Some(ty), false) = (self.interaction, draft.named.is_empty()) {
                draft.cube.add_atom(Atom { ty, args: draft.named.clone() })?;
            }
            return self.move_others(0, draft);
        };
        if !matches!(part.role, Role::All | Role::AllReady) {
            // Of twins that are both free, the first stands for the second.
            let free = first(self.target.len())
                & !draft.singles
                & !(self.target.twins & !(draft.singles << 1));
            let known = members(free)
                .map(|c| (Some(c), self.target.components[c]))
                .filter(|(_, set)| set.ty == part.ty);
            let rest = self.target.rest_of(part.ty, &self.theory.sets);
            for (component, after) in known.chain([(None, rest)]) {
                self.take(at, &draft, component, after)?;
            }
        }
        if !part.role.is_single() {
            draft.collective.push(at);
            self.lay(at + 1, draft)?;
        }
        Ok(())
    }

    /// Gives the part to a component that ends in `after`: one of the target's, or else a new one.
    fn take(
        &mut self,
        at: usize,
        draft: &Draft,
        component: Option<usize>,
        after: Set,
    ) -> Result<(), Stop> {
        let (part, sets) = (self.parts[at], &mut self.theory.sets);
        let before = sets.before(after, part.label);
        let differs = draft.differs || !sets.is_subset(before, after);
        if before.is_empty()
            || !differs && at + 1 == self.parts.len() && draft.collective.is_empty()
        {
            return Ok(());
        }
        let mut draft = Draft { differs, ..draft.clone() };
        let component = component.map_or_else(|| draft.cube.push(before), Ok)?;
        draft.cube.components[component] = before;
        draft.singles |= 1 << component;
        draft.first = if at == 0 { component } else { draft.first };
        draft.named.extend(matches!(part.role, Role::Named(_)).then_some(component as u8));
        if place(&mut draft, component, part.scope, true) {
            self.lay(at + 1, draft)
        } else {
            Ok(())
        }
    }

    /// Moves back each component of the target from this one on that does not take part singly.
    fn move_others(&mut self, from: usize, mut draft: Draft) -> Result<(), Stop> {
        for component in members(first(self.target.len()) & !first(from) & !draft.singles) {
            let after = self.target.components[component];
            let mut ways: SmallVec<[(Scope, Set); 2]> = SmallVec::new();
            for part in
                draft.collective.iter().map(|&at| self.parts[at]).filter(|part| part.ty == after.ty)
            {
                ways.push((part.scope, collectively(part, after, &mut self.theory.sets)));
            }
            if ways.iter().all(|&(_, before)| before == after) {
                continue;
            }
            let cases = match ways[..] {
                [(Scope::Everywhere, before)] => {
                    if !self.set(&mut draft, component, before) {
                        return Ok(());
                    }
                    continue;
                }
                [(scope, before)] => [(scope, true, before), (scope, false, after)],
                // One is `before` and the other `after`.
                _ => [(ways[0].0, true, ways[0].1), (ways[1].0, true, ways[1].1)],
            };
            for (scope, inside, before) in cases {
                self.theory.tick(6 + draft.cube.len() / 2)?;
                let mut case = draft.clone();
                if self.set(&mut case, component, before)
                    && place(&mut case, component, scope, inside)
                {
                    self.move_others(component + 1, case)?;
                }
            }
            return Ok(());
        }
        self.move_rest(draft)
    }

    fn set(&self, draft: &mut Draft, component: usize, before: Set) -> bool {
        let after = std::mem::replace(&mut draft.cube.components[component], before);
        draft.differs |= !self.theory.sets.is_subset(before, after);
        !before.is_empty()
    }

    fn move_rest(&mut self, mut draft: Draft) -> Result<(), Stop> {
        let sets = &mut self.theory.sets;
        for part in draft.collective.iter().map(|&at| self.parts[at]) {
            let after = self.target.rest_of(part.ty, sets);
            let mut before = collectively(part, after, sets);
            if part.scope != Scope::Everywhere {
                before = sets.or(before, draft.cube.rest_of(part.ty, sets));
            }
            draft.differs |= !sets.is_subset(before, after);
            draft.cube.set_rest(before, sets);
        }
        // A neighbour's atom may have a stranger too, so the neighbours are linked first.
        draft.nearness.sort_by_key(|&(_, _, near)| near);
        if draft.differs { self.link(draft) } else { Ok(()) }
    }

    /// Adds an atom for each fact of nearness: one with both components, or for a stranger, if it
    /// must have any, one without the first participant.
    fn link(&mut self, mut draft: Draft) -> Result<(), Stop> {
        self.theory.tick(10 + draft.cube.len())?;
        let Some((ty, component, near)) = draft.nearness.pop() else {
            self.theory.fuel.meter.fits(self.found.len() * 2 * draft.cube.bytes())?;
            self.found.push(draft.cube.sorted());
            return Ok(());
        };
        let (wanted, barred): (Mask, Mask) = if near {
            (1 << component | 1 << draft.first, 0)
        } else {
            (1 << component, 1 << draft.first)
        };
        if !near && draft.cube.links(ty, wanted | barred) {
            Ok(())
        } else if draft.cube.links(ty, wanted)
            || !near && !self.theory.always_in(draft.cube.components[component].ty, ty)
        {
            self.link(draft)
        } else {
            self.fill(Atom { ty, args: SmallVec::new() }, wanted, barred, draft)
        }
    }

    /// Completes the atom in every way, with components of the cube or new ones from its rest.
    fn fill(
        &mut self,
        atom: Atom,
        wanted: Mask,
        barred: Mask,
        mut draft: Draft,
    ) -> Result<(), Stop> {
        self.theory.tick(6 + draft.cube.len())?;
        let ports = &self.theory.grammar.system()[atom.ty].ports;
        if (wanted & !atom.mask()).count_ones() as usize > ports.len() - atom.args.len() {
            return Ok(());
        }
        let Some(&(ty, _)) = ports.get(atom.args.len()) else {
            draft.cube.add_atom(atom)?;
            return self.link(draft);
        };
        let with = |component: usize| Atom {
            ty: atom.ty,
            args: atom.args.iter().copied().chain([component as u8]).collect(),
        };
        for component in members(first(draft.cube.len()) & !barred)
            .filter(|&c| draft.cube.components[c].ty == ty)
        {
            self.fill(with(component), wanted, barred, draft.clone())?;
        }
        let rest = draft.cube.rest_of(ty, &self.theory.sets);
        if rest.is_empty() {
            Ok(())
        } else {
            self.fill(with(draft.cube.push(rest)?), wanted, barred, draft)
        }
    }
}

/// What a component in the scope of a collective part was in, if it ends in `after`.
fn collectively(part: Part, after: Set, sets: &mut Sets) -> Set {
    match part.role {
        Role::AnyReady => sets.unable(after, part.label),
        Role::AllReady => {
            let (moved, stayed) = (sets.before(after, part.label), sets.unable(after, part.label));
            sets.or(moved, stayed)
        }
        Role::All | Role::Any | Role::Named(_) => sets.before(after, part.label),
    }
}

/// Puts the component inside the scope or outside, and says whether it can be there.
fn place(draft: &mut Draft, component: usize, scope: Scope, inside: bool) -> bool {
    match (scope, inside) {
        (Scope::Everywhere, _) => inside,
        (Scope::Before, true) | (Scope::After, false) => {
            draft.cube.put_before(component, draft.first)
        }
        (Scope::Before, false) | (Scope::After, true) => {
            draft.cube.put_before(draft.first, component)
        }
        (Scope::Via(link), _) => {
            draft.nearness.push((link, component, inside));
            true
        }
    }
}
