//! The markings from which one step leads into a cube.
//!
//! The single participants are laid on the cube's components, or on new ones from its rest. Then
//! the crowds move all others back. The result is exact but for two things that a cube
//! cannot say, where it is larger: a range does not divide the rest, and a component that need not
//! have an `L` atom is not known to lack one with the owner.

use std::rc::Rc;

use cl_core::lower::{Among, Participant, Transition};
use cl_core::system::InteractionTypeId;
use smallvec::SmallVec;

use super::cube::{Atom, Cube, Mask, first, members};
use super::sets::Set;
use super::theory::{Stop, Theory};

/// A cube on its way back.
#[derive(Clone)]
struct Draft {
    cube: Cube,
    /// The owner, and all that take part singly.
    owner: usize,
    singles: Mask,
    named: SmallVec<[u8; 8]>,
    /// Components that share an atom of a type with the owner, or do not.
    nearness: Vec<(InteractionTypeId, usize, bool)>,
    /// Whether some marking of it may lie outside the cube that it came from.
    differs: bool,
}

/// The pre-images of one cube under one transition.
struct Firing<'t, 'a> {
    theory: &'t mut Theory<'a>,
    target: &'t Cube,
    transition: &'t Transition,
    found: &'t mut Vec<Cube>,
}

impl Theory<'_> {
    /// Cubes that, with the target itself, have every marking with a step into the target.
    pub fn preimages(&mut self, target: &Cube) -> Result<Vec<Cube>, Stop> {
        let mut found = Vec::new();
        for transition in Rc::clone(&self.transitions).iter() {
            Firing { theory: self, target, transition, found: &mut found }.start()?;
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
            self.transition.participants().filter(|part| part.ty == set.ty).any(|part| {
                let before = sets.before(set, &part.table);
                !sets.is_subset(before, set)
            })
        });
        if !can_enter {
            return Ok(());
        }
        let (named, nearness) = Default::default();
        let cube = self.target.clone();
        self.lay(0, Draft { cube, owner: 0, singles: 0, named, nearness, differs: false })
    }

    /// Chooses the component of each single from this one on.
    fn lay(&mut self, at: usize, mut draft: Draft) -> Result<(), Stop> {
        self.theory.tick(6 + draft.cube.len() / 2)?;
        let Some(&Participant { ty, .. }) = self.transition.singles.get(at) else {
            if let Some(ty) = self.transition.atom {
                draft.cube.add_atom(Atom { ty, args: draft.named.clone() })?;
            }
            return self.move_others(0, draft);
        };
        // Of twins that are both free, the first stands for the second.
        let free = first(self.target.len())
            & !draft.singles
            & !(self.target.twins & !(draft.singles << 1));
        let known = members(free).map(|c| (Some(c), self.target.components[c]));
        let rest = self.target.rest_of(ty, &self.theory.sets);
        for (component, after) in known.filter(|(_, set)| set.ty == ty).chain([(None, rest)]) {
            self.take(at, &draft, component, after)?;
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
        let Transition { singles, crowds, .. } = self.transition;
        let (part, sets) = (&singles[at], &mut self.theory.sets);
        let before = sets.before(after, &part.table);
        let differs = draft.differs || !sets.is_subset(before, after);
        if before.is_empty() || !differs && at + 1 == singles.len() && crowds.is_empty() {
            return Ok(());
        }
        let mut draft = Draft { differs, ..draft.clone() };
        let component = component.map_or_else(|| draft.cube.push(before), Ok)?;
        draft.cube.components[component] = before;
        draft.singles |= 1 << component;
        draft.owner = if at == 0 { component } else { draft.owner };
        draft.named.extend(matches!(part.among, Among::Atom(_)).then_some(component as u8));
        if place(&mut draft, component, part.among, true) {
            self.lay(at + 1, draft)
        } else {
            Ok(())
        }
    }

    /// Moves back each component of the target from this one on that does not take part singly.
    fn move_others(&mut self, from: usize, mut draft: Draft) -> Result<(), Stop> {
        for component in members(first(self.target.len()) & !first(from) & !draft.singles) {
            let after = self.target.components[component];
            let crowds = self.transition.crowds.iter().filter(|crowd| crowd.ty == after.ty);
            let ranges: SmallVec<[(Among, Set); 2]> = crowds
                .map(|crowd| (crowd.among, self.theory.sets.before(after, &crowd.table)))
                .collect();
            if ranges.iter().all(|&(_, before)| before == after) {
                continue;
            }
            let cases = match ranges[..] {
                [(Among::All, before)] => {
                    if !self.set(&mut draft, component, before) {
                        return Ok(());
                    }
                    continue;
                }
                [(among, before)] => [(among, true, before), (among, false, after)],
                // One is `before` and the other `after`.
                _ => [(ranges[0].0, true, ranges[0].1), (ranges[1].0, true, ranges[1].1)],
            };
            for (among, inside, before) in cases {
                self.theory.tick(6 + draft.cube.len() / 2)?;
                let mut case = draft.clone();
                if self.set(&mut case, component, before)
                    && place(&mut case, component, among, inside)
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
        for part in &self.transition.crowds {
            let after = self.target.rest_of(part.ty, sets);
            let mut before = sets.before(after, &part.table);
            if part.among != Among::All {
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
    /// must have any, one without the owner.
    fn link(&mut self, mut draft: Draft) -> Result<(), Stop> {
        self.theory.tick(10 + draft.cube.len())?;
        let Some((ty, component, near)) = draft.nearness.pop() else {
            self.theory.meter.fits(self.found.len() * 2 * draft.cube.bytes())?;
            self.found.push(draft.cube.sorted());
            return Ok(());
        };
        let (wanted, barred): (Mask, Mask) = if near {
            (1 << component | 1 << draft.owner, 0)
        } else {
            (1 << component, 1 << draft.owner)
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

/// Puts the component inside the range or outside, and says whether it can be there.
fn place(draft: &mut Draft, component: usize, among: Among, inside: bool) -> bool {
    match (among, inside) {
        (Among::All | Among::Atom(_), _) => inside,
        (Among::Before, true) | (Among::After, false) => {
            draft.cube.put_before(component, draft.owner)
        }
        (Among::Before, false) | (Among::After, true) => {
            draft.cube.put_before(draft.owner, component)
        }
        (Among::Neighbours(link), _) => {
            draft.nearness.push((link, component, inside));
            true
        }
    }
}
