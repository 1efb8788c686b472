//! Keys for a pattern.
//!
//! A key is the set of atoms that the subtree matches, then, for each variable of the pattern, one
//! more than the position of its component in the interface. That is 0 for a variable of which no
//! atom is matched, or every atom.

use cl_core::system::{ComponentTypeId, InteractionAtom, Pattern as Formula, StateId};
use rustc_hash::FxHashSet;

use super::{Goal, Key};
use crate::budget::{Exhausted, Meter};
use crate::joins::Step;

const FREE: u64 = 0;

/// What a key takes besides its words.
const KEY_BYTES: usize = 96;

/// Atoms are numbered with the component atoms first.
pub(super) struct Pattern<'a> {
    formula: &'a Formula,
    /// The atoms of each variable.
    atoms: Vec<u64>,
    /// Sets of atoms that differ only in a variable that nothing else names. It matters how many of
    /// a set are matched and not which, so keys always have the first ones.
    twins: Vec<u64>,
}

impl<'a> Pattern<'a> {
    pub fn new(formula: &'a Formula) -> Self {
        let components = &formula.components;
        let mut atoms: Vec<u64> = vec![0; formula.variables.len()];
        for (index, atom) in components.iter().enumerate() {
            atoms[atom.var.index()] |= 1 << index;
        }
        for (index, atom) in formula.interactions.iter().enumerate() {
            atom.args.iter().for_each(|var| atoms[var.index()] |= 1 << (components.len() + index));
        }
        let mut twins: Vec<u64> = Vec::new();
        for (index, atom) in components.iter().enumerate() {
            if atoms[atom.var.index()] == 1 << index {
                let same = twins.iter_mut().find(|set| {
                    let first = &components[set.trailing_zeros() as usize];
                    (first.ty, first.states) == (atom.ty, atom.states)
                });
                match same {
                    Some(set) => *set |= 1 << index,
                    None => twins.push(1 << index),
                }
            }
        }
        Self { formula, atoms, twins }
    }

    /// The atoms that two disjoint subtrees match together, unless they match too many.
    fn together(&self, mut left: u64, mut right: u64) -> Option<u64> {
        for &set in &self.twins {
            for _ in 0..(right & set).count_ones() {
                let unmatched = Some(set & !left).filter(|&atoms| atoms != 0)?;
                left |= 1 << unmatched.trailing_zeros();
            }
            right &= !set;
        }
        (left & right == 0).then_some(left | right)
    }

    /// Both sides' keys, with positions among the step's variables.
    fn merge(&self, step: &Step, keys: [&Key; 2]) -> Option<Key> {
        let mut merged = self.vacant(0);
        merged[0] = self.together(keys[0][0], keys[1][0])?;
        for (side, key) in step.sides.iter().zip(keys) {
            for (slot, &position) in merged.iter_mut().zip(key).skip(1) {
                if position != FREE {
                    bind(slot, side[position as usize - 1].0)?;
                }
            }
        }
        Some(merged)
    }

    /// The key with the pattern's interaction atom at `index` matched to this interaction.
    fn matching(&self, key: &Key, index: usize, interaction: &InteractionAtom) -> Option<Key> {
        let (atom, bit) =
            (&self.formula.interactions[index], self.formula.components.len() + index);
        if atom.ty != interaction.ty || key[0] >> bit & 1 == 1 {
            return None;
        }
        let mut key = key.clone();
        key[0] |= 1 << bit;
        for (var, participant) in atom.args.iter().zip(&interaction.args) {
            bind(&mut key[1 + var.index()], participant.index())?;
        }
        Some(key)
    }

    /// The key over the interface `kept`, unless it forgets a component that an atom still needs.
    fn project(&self, mut key: Key, kept: &[usize]) -> Option<Key> {
        let matched = key[0];
        for (slot, &atoms) in key[1..].iter_mut().zip(&self.atoms) {
            if atoms & !matched == 0 {
                *slot = FREE;
            } else if *slot != FREE {
                *slot = 1 + kept.iter().position(|&variable| variable as u64 + 1 == *slot)? as u64;
            }
        }
        Some(key)
    }
}

fn bind(slot: &mut u64, variable: usize) -> Option<()> {
    let position = variable as u64 + 1;
    (*slot == FREE || *slot == position).then(|| *slot = position)
}

impl Goal for Pattern<'_> {
    fn vacant(&self, _variables: usize) -> Key {
        vec![0; 1 + self.atoms.len()]
    }

    fn placed(&self, ty: ComponentTypeId, state: StateId) -> Vec<Key> {
        let later_twins = self.twins.iter().fold(0, |all, set| all | set & (set - 1));
        let matches = self.formula.components.iter().enumerate().filter_map(|(index, atom)| {
            let fits =
                atom.ty == ty && atom.states.contains(state) && later_twins >> index & 1 == 0;
            let mut key = fits.then(|| self.vacant(1))?;
            key[0] = 1 << index;
            key[1 + atom.var.index()] = 1;
            self.project(key, &[0])
        });
        [self.vacant(1)].into_iter().chain(matches).collect()
    }

    fn join(
        &self,
        step: &Step,
        sides: [&Key; 2],
        meter: &mut Meter,
    ) -> Result<Vec<Key>, Exhausted> {
        let mut keys: Vec<Key> = self.merge(step, sides).into_iter().collect();
        let mut seen: FxHashSet<Key> = FxHashSet::default();
        let atoms = self.formula.interactions.len();
        for interaction in &step.interactions {
            for before in 0..keys.len() {
                meter.tick(5 * atoms)?;
                meter.fits(keys.len() * 2 * (KEY_BYTES + 8 * self.atoms.len()))?;
                for index in 0..atoms {
                    let key = self.matching(&keys[before], index, interaction);
                    keys.extend(key.filter(|key| seen.insert(key.clone())));
                }
            }
        }
        let mut keys: Vec<Key> =
            keys.into_iter().filter_map(|k| self.project(k, &step.kept)).collect();
        keys.sort_unstable();
        keys.dedup();
        Ok(keys)
    }

    fn covers(&self, key: &Key, other: &Key) -> bool {
        key == other
    }

    fn is_bad(&self, key: &Key) -> bool {
        key[0].count_ones() as usize
            == self.formula.components.len() + self.formula.interactions.len()
    }
}
