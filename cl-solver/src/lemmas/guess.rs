//! Finds the components of a cube that may be unreachable without the others.

use cl_core::system::ComponentTypeId;

use super::cover::Cover;
use super::cube::{Cube, Mask, first_bits, members};
use super::sets::Sets;
use super::theory::{Stop, Theory};
use crate::tuning::lemmas::{FEW_COMPONENTS, LARGEST_ORDERED};

pub(super) struct Guesser<'t, 'a> {
    pub theory: &'t mut Theory<'a>,
    /// Earlier guesses that turned out to be reachable.
    pub refuted: &'t [Cube],
}

impl Guesser<'_, '_> {
    /// Up to `most` *cores*: cubes with some of these components, which the sample never reaches and
    /// no instance starts in.
    ///
    /// A cube without a rest tends to be the better lemma, but the sample may not tell "two are idle"
    /// from "all are". With `fewest`, fewer components count for more than having no rest.
    pub fn cores(&mut self, cube: &Cube, most: usize, fewest: bool) -> Result<Vec<Cube>, Stop> {
        if !fewest && !cube.rest.is_empty() {
            let mut bare = cube.clone();
            bare.rest.clear();
            let cores = self.fewest_components(&bare, most)?;
            if !cores.is_empty() {
                return Ok(cores);
            }
        }
        self.fewest_components(cube, most)
    }

    /// The guess with the fewest pre-images that neither it nor the lemmas cover.
    pub fn most_inductive(
        &mut self,
        mut guesses: Vec<Cube>,
        lemmas: &[Cube],
        active: &[usize],
    ) -> Result<Option<Cube>, Stop> {
        let mut best: Option<(usize, usize)> = None;
        for (at, guess) in guesses.iter().enumerate().filter(|_| guesses.len() > 1) {
            let mut open = 0;
            for cube in self.theory.preimages(guess)? {
                let is_covered = self.theory.subsumes(guess, &cube)?
                    || matches!(self.theory.cover(&cube, lemmas, active)?, Cover::Covered(_));
                open += usize::from(!is_covered);
            }
            best = best.into_iter().chain([(open, at)]).min();
        }
        Ok((!guesses.is_empty()).then(|| guesses.swap_remove(best.map_or(0, |(_, at)| at))))
    }

    /// Up to `most` guesses for a cube that is too large for the sample to judge.
    ///
    /// They change only the components that no fact is about. A run that is still as it starts is
    /// dropped, since it is usually there only to take a step on the way. A run whose set lies within
    /// that of another gets that set. Each guess after the first lacks one more run.
    pub fn extrapolate(&mut self, cube: &Cube, most: usize) -> Result<Vec<Cube>, Stop> {
        let Theory { shapes, sets, .. } = &mut *self.theory;
        let linked = cube.linked();
        let runs = || {
            let unlinked = cube.starts_of_runs().filter(|c| linked >> c & 1 == 0);
            unlinked.map(|c| (cube.run_from(c), cube.components[c]))
        };
        let (mut merged, mut kept) = (cube.clone(), first_bits(cube.len()));
        for (run, set) in runs() {
            let others = || {
                runs()
                    .map(|(_, other)| other)
                    .filter(move |&other| other != set && other.ty == set.ty)
            };
            let wider = others().filter(|&other| sets.is_subset(set, other));
            let (wider, all) = (wider.max_by_key(|&other| sets[other].len()), sets.all(set.ty));
            // Dropping the run must not cost the cube its rest, or a count that it adds to.
            let is_spare = match cube.rest.iter().find(|rest| rest.ty == set.ty) {
                Some(&rest) => sets.or(rest, set) != all,
                None => others().next().is_some() && wider.is_none_or(|wider| wider == all),
            };
            if is_spare && shapes.are_starts(set, sets) {
                kept &= !run;
            } else if let Some(wider) = wider {
                members(run).for_each(|component| merged.components[component] = wider);
            }
        }
        let fewer = runs().filter(|(run, _)| run & kept != 0).map(|(run, _)| kept & !run);
        let options: Vec<Cube> = [kept]
            .into_iter()
            .chain(fewer)
            .take(most)
            .map(|kept| merged.keep(kept, sets))
            .collect();
        let mut guesses: Vec<Cube> = Vec::new();
        for guess in options {
            if guess.is_printable() && self.may_hold(&guess)? && !self.theory.starts(&guess)? {
                guesses.push(guess);
            }
        }
        Ok(guesses)
    }

    /// A guess with no interaction atom, which says instead what the other components of some type
    /// are not.
    ///
    /// In a queue, pre-images say that the item is not in the last cell, nor in the one before, and so
    /// on for ever. Only "no cell has the item" covers them all.
    pub fn of_absence(&mut self, cube: &Cube) -> Result<Option<Cube>, Stop> {
        let mut types: Vec<ComponentTypeId> = cube.components.iter().map(|set| set.ty).collect();
        types.sort_unstable();
        types.dedup();
        for ty in types {
            let mut alone = cube.clone();
            alone.atoms.clear();
            alone.set_rest(Sets::none(ty), &self.theory.sets);
            let Some(core) = self.fewest_components(&alone.sorted(), 1)?.pop() else { continue };
            let guess = self.widen(core)?;
            // An empty rest allows no further component, so the lemma would be about one size only.
            if !guess.rest_of(ty, &self.theory.sets).is_empty() {
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }

    /// A part of the cube in which its components are in one order, and that fits some instance.
    pub fn in_one_order(&mut self, mut cube: Cube) -> Result<Cube, Stop> {
        let count = if cube.len() <= LARGEST_ORDERED { cube.len() } else { 0 };
        for (a, b) in (0..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
            if !cube.is_before(a, b) && !cube.is_before(b, a) {
                let mut forward = cube.clone();
                forward.put_before(a, b);
                if self.theory.fits(&forward.clone().sorted())? {
                    cube = forward;
                } else {
                    cube.put_before(b, a);
                }
            }
        }
        Ok(cube.sorted())
    }

    /// Whether the cube may be a lemma: the sample does not reach it, and it has no refuted guess.
    pub fn may_hold(&mut self, cube: &Cube) -> Result<bool, Stop> {
        let theory = &mut *self.theory;
        theory.tick(6 + cube.len())?;
        if !theory.sample.lacks(cube, &theory.sets, &mut theory.meter)? {
            return Ok(false);
        }
        for refuted in self.refuted {
            if theory.subsumes(cube, refuted)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether it means something that the sample lacks the cube. It does not if the sample has no
    /// instance that is large enough for it.
    fn has_evidence(&mut self, cube: &Cube) -> Result<bool, Stop> {
        let theory = &mut *self.theory;
        Ok(cube.is_printable()
            && theory.sample.has_shape(cube, true, &theory.sets, &mut theory.meter)?
            && !theory.starts(cube)?)
    }

    /// Up to `most` cores. It tries every choice of a few components, and then drops them one by one.
    fn fewest_components(&mut self, cube: &Cube, most: usize) -> Result<Vec<Cube>, Stop> {
        let mut found: Vec<Cube> = Vec::new();
        if !self.may_hold(cube)? {
            return Ok(found);
        }
        for count in usize::from(cube.rest.is_empty())..=FEW_COMPONENTS.min(cube.len()) {
            self.choose(cube, 0, count, most, &mut found)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        let largest = self.theory.sample.complete().next_back().unwrap_or(0);
        if cube.len() <= FEW_COMPONENTS || cube.len() > 2 * largest {
            return Ok(found);
        }
        let (mut kept, mut core) = (first_bits(cube.len()), cube.clone());
        for component in (0..cube.len()).rev() {
            let fewer = cube.keep(kept & !(1 << component), &mut self.theory.sets);
            if self.may_hold(&fewer)? {
                (kept, core) = (kept & !(1 << component), fewer);
            }
        }
        if self.has_evidence(&core)? {
            found.push(core);
        }
        Ok(found)
    }

    /// Tries `chosen` with each choice of `more` later components, until `most` cores are found.
    fn choose(
        &mut self,
        cube: &Cube,
        chosen: Mask,
        more: usize,
        most: usize,
        found: &mut Vec<Cube>,
    ) -> Result<(), Stop> {
        if more == 0 {
            let part = cube.keep(chosen, &mut self.theory.sets);
            if !found.contains(&part) && self.may_hold(&part)? && self.has_evidence(&part)? {
                found.push(part);
            }
            return Ok(());
        }
        let from = (Mask::BITS - chosen.leading_zeros()) as usize;
        for component in
            members(first_bits(cube.len()) & !first_bits(from) & !cube.redundant(chosen))
        {
            if found.len() < most {
                self.choose(cube, chosen | 1 << component, more - 1, most, found)?;
            }
        }
        Ok(())
    }
}
