//! The markings from which one step leads into a cube.
//!
//! Each single participant is one of the cube's components, or a new one from its rest. Then the
//! crowds move all other components back.
//!
//! The result may be too large, which is sound, in two respects that a cube cannot express:
//!
//! - If a crowd has only some components of its type, the rest is not divided into those within its
//!   range and those outside.
//! - A component that is no neighbour of the owner is not known to lack an atom with it. It only gets
//!   an atom without the owner, and only if every component of its type has such an atom.

use std::rc::Rc;

use cl_core::lower::{Among, Participant, Transition};
use cl_core::system::InteractionTypeId;
use smallvec::SmallVec;

use super::cube::{Atom, Cube, Mask, first_bits, members};
use super::sets::Set;
use super::theory::{Stop, Theory};

/// A pre-image that is being made.
#[derive(Clone)]
struct Draft {
    cube: Cube,
    owner: usize,
    /// The components that take part singly, with the owner.
    singles: Mask,
    /// The arguments of the transition's atom so far.
    named: SmallVec<[u8; 8]>,
    /// What `via` needs of the components, and no atom says yet.
    adjacencies: Vec<Adjacency>,
    /// Whether some marking of it may lie outside the target. If not, it is of no interest.
    differs: bool,
}

/// Says whether a component shares an atom of an interaction with the owner.
#[derive(Clone, Copy)]
struct Adjacency {
    link: InteractionTypeId,
    component: usize,
    is_neighbour: bool,
}

/// The pre-images of one cube under one transition.
struct Preimages<'t, 'a> {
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
            Preimages { theory: self, target, transition, found: &mut found }.start()?;
        }
        Ok(found)
    }
}

impl Preimages<'_, '_> {
    fn start(&mut self) -> Result<(), Stop> {
        self.theory.tick(2)?;
        let (sets, target) = (&mut self.theory.sets, self.target);
        let runs = target.starts_of_runs().map(|c| target.components[c]);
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
        let (named, adjacencies) = Default::default();
        let cube = self.target.clone();
        self.choose_singles(
            0,
            Draft { cube, owner: 0, singles: 0, named, adjacencies, differs: false },
        )
    }

    /// Chooses the component of each single from this one on.
    fn choose_singles(&mut self, at: usize, mut draft: Draft) -> Result<(), Stop> {
        self.theory.tick(6 + draft.cube.len() / 2)?;
        let Some(&Participant { ty, .. }) = self.transition.singles.get(at) else {
            if let Some(ty) = self.transition.atom {
                draft.cube.add_atom(Atom { ty, args: draft.named.clone() })?;
            }
            return self.move_others(0, draft);
        };
        let free =
            first_bits(self.target.len()) & !draft.singles & !self.target.redundant(draft.singles);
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
        if at == 0 {
            draft.owner = component;
        }
        if let Among::Atom(_) = part.among {
            draft.named.push(component as u8);
        }
        if place(&mut draft, component, part.among, true) {
            self.choose_singles(at + 1, draft)
        } else {
            Ok(())
        }
    }

    /// Moves back each component of the target from this one on that does not take part singly.
    fn move_others(&mut self, from: usize, mut draft: Draft) -> Result<(), Stop> {
        for component in members(first_bits(self.target.len()) & !first_bits(from) & !draft.singles)
        {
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
                    if !self.move_back(&mut draft, component, before) {
                        return Ok(());
                    }
                    continue;
                }
                [(among, before)] => [(among, true, before), (among, false, after)],
                // Two crowds of one type: one has those before the owner, and the other those after.
                _ => [(ranges[0].0, true, ranges[0].1), (ranges[1].0, true, ranges[1].1)],
            };
            for (among, inside, before) in cases {
                self.theory.tick(6 + draft.cube.len() / 2)?;
                let mut case = draft.clone();
                if self.move_back(&mut case, component, before)
                    && place(&mut case, component, among, inside)
                {
                    self.move_others(component + 1, case)?;
                }
            }
            return Ok(());
        }
        self.move_rest(draft)
    }

    /// Puts the component into the set that it has before the step, and says whether there is any.
    fn move_back(&self, draft: &mut Draft, component: usize, before: Set) -> bool {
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
        // The atom that is made for a neighbour may have a component that is none. So the neighbours
        // come last, and are taken off first.
        draft.adjacencies.sort_by_key(|each| each.is_neighbour);
        if draft.differs { self.link(draft) } else { Ok(()) }
    }

    /// Turns the adjacencies into atoms. A neighbour gets one with the owner. Another component gets
    /// one without the owner, if every component of its type is in such an atom.
    fn link(&mut self, mut draft: Draft) -> Result<(), Stop> {
        self.theory.tick(10 + draft.cube.len())?;
        let Some(Adjacency { link: ty, component, is_neighbour }) = draft.adjacencies.pop() else {
            self.theory.meter.fits(self.found.len() * 2 * draft.cube.bytes())?;
            self.found.push(draft.cube.sorted());
            return Ok(());
        };
        let (wanted, barred): (Mask, Mask) = if is_neighbour {
            (1 << component | 1 << draft.owner, 0)
        } else {
            (1 << component, 1 << draft.owner)
        };
        if !is_neighbour && draft.cube.links(ty, wanted | barred) {
            Ok(())
        } else if draft.cube.links(ty, wanted)
            || !is_neighbour && !self.theory.always_in(draft.cube.components[component].ty, ty)
        {
            self.link(draft)
        } else {
            self.fill(Atom { ty, args: SmallVec::new() }, wanted, barred, draft)
        }
    }

    /// Completes the atom in every way, with components of the cube or new ones from its rest. It
    /// must have all of `wanted` and none of `barred`.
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
        for component in members(first_bits(draft.cube.len()) & !barred)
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
            draft.adjacencies.push(Adjacency { link, component, is_neighbour: inside });
            true
        }
    }
}
