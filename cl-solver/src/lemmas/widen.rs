//! Makes a guess as general as the sample allows.

use std::ops::Range;

use super::boxes::LocalBox;
use super::cube::{Cube, Mask, members};
use super::guess::Guesser;
use super::sets::{Digit, Set};
use super::theory::Stop;

impl Guesser<'_, '_> {
    /// Drops the rest, facts, whole variables and single values, in that order.
    ///
    /// Each set must become a box. If the box around it is reachable it gets one within it, so the
    /// result may have only a part of the cube.
    pub fn widen(&mut self, mut cube: Cube) -> Result<Cube, Stop> {
        self.drop_facts(&mut cube)?;
        let mut cube = cube.sorted();
        let mut boxes: Vec<LocalBox> = Vec::new();
        for component in 0..cube.len() {
            let set = cube.components[component];
            let mut bounds = LocalBox::around(set, &mut self.theory.sets);
            let hull = bounds.set(&mut self.theory.sets);
            if hull != set && !self.attempt(&mut cube, |cube| cube.components[component] = hull)? {
                bounds = LocalBox::within(set, &mut self.theory.sets);
                cube.components[component] = bounds.set(&mut self.theory.sets);
            }
            boxes.push(bounds);
        }
        // Each run of two or more is first widened as a whole, so that it stays a run if it can.
        let runs = members(cube.repeats >> 1 & !cube.repeats).map(|start| cube.run_from(start));
        let groups: Vec<Mask> =
            runs.chain((0..cube.len()).map(|component| 1 << component)).collect();
        for whole in [true, false] {
            for &group in &groups {
                let set = cube.components[group.trailing_zeros() as usize];
                for (digit, value) in self.additions(set, whole, 2) {
                    let values = value.map_or(0..digit.values, |value| value..value + 1);
                    self.widen_components(&mut cube, &mut boxes, group, digit, values)?;
                }
            }
            for rest in cube.rest.clone() {
                for (digit, value) in self.additions(rest, whole, 1) {
                    let sets = &mut self.theory.sets;
                    let (old, mut wider) = (cube.rest_of(rest.ty, sets), cube.clone());
                    let new = sets.widened(old, digit, value);
                    wider.set_rest(new, sets);
                    self.attempt(&mut cube, |cube| *cube = wider)?;
                }
            }
        }
        Ok(cube.sorted())
    }

    /// Makes the change if the cube may still hold then. Components keep their positions.
    fn attempt(&mut self, cube: &mut Cube, change: impl FnOnce(&mut Cube)) -> Result<bool, Stop> {
        self.theory.tick(4)?;
        let mut wider = cube.clone();
        change(&mut wider);
        if wider == *cube {
            return Ok(true);
        }
        let sorted = wider.clone().sorted();
        let holds = self.may_hold(&sorted)? && !self.theory.starts(&sorted)?;
        if holds {
            *cube = wider;
        }
        Ok(holds)
    }

    fn drop_facts(&mut self, cube: &mut Cube) -> Result<(), Stop> {
        for at in (0..cube.rest.len()).rev() {
            self.attempt(cube, |cube| _ = cube.rest.remove(at))?;
        }
        for at in (0..cube.atoms.len()).rev() {
            self.attempt(cube, |cube| _ = cube.atoms.remove(at))?;
        }
        if cube.has_order() && !self.attempt(cube, |cube| cube.forget_order(None))? {
            let mut tried: Vec<(usize, usize)> = Vec::new();
            while let Some(step) =
                cube.steps_of_order().into_iter().find(|step| !tried.contains(step))
            {
                tried.push(step);
                self.attempt(cube, |cube| cube.forget_order(Some(step)))?;
            }
        }
        Ok(())
    }

    /// What to try adding to a set. With `whole`, that is every value of a digit at once, given as
    /// `None`. Otherwise it is each single value of the digits that have more than `few`.
    ///
    /// A value that the sample never has is left out, since it may only need a larger instance.
    fn additions(&self, set: Set, whole: bool, few: u32) -> Vec<(Digit, Option<u32>)> {
        let digits = Digit::all(&self.theory.sets.system[set.ty]);
        let seen = &self.theory.sample.seen[set.ty.index()];
        if whole {
            return digits.map(|digit| (digit, None)).collect();
        }
        let values =
            |digit: Digit| digit.values_in(seen).into_iter().map(move |value| (digit, Some(value)));
        digits.filter(|digit| digit.values > few).flat_map(values).collect()
    }

    /// Adds these values of the digit to the box of each component of the group, if the cube may still
    /// hold then.
    fn widen_components(
        &mut self,
        cube: &mut Cube,
        boxes: &mut [LocalBox],
        group: Mask,
        digit: Digit,
        values: Range<u32>,
    ) -> Result<(), Stop> {
        let sets = &mut self.theory.sets;
        let wider = members(group)
            .map(|component| (component, boxes[component].with(digit, values.clone(), sets)));
        let wider: Vec<(usize, LocalBox)> =
            wider.filter(|(component, bounds)| *bounds != boxes[*component]).collect();
        let changes: Vec<(usize, Set)> =
            wider.iter().map(|(component, bounds)| (*component, bounds.set(sets))).collect();
        if self.attempt(cube, |cube| {
            changes.into_iter().for_each(|(component, set)| cube.components[component] = set)
        })? {
            wider.into_iter().for_each(|(component, bounds)| boxes[component] = bounds);
        }
        Ok(())
    }
}
