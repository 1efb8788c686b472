//! Whether some instance fits a cube, or starts in it.
//!
//! The answer depends only on the cube's facts, and on which component atoms of the grammar can
//! supply each of its sets. That is its *shape*, and each shape is decided once.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::cube::{Atom, Cube, Mask, first_bits, members};
use super::embedding::{Extent, embed};
use super::sample::Sample;
use super::sets::{Set, Sets};
use crate::budget::{Exhausted, Meter};
use crate::joins::{Leaf, Plan};
use crate::tuning::lemmas::OPERATION;

/// When a component must be able to be in its set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Moment {
    Start,
    /// At any time, if only its own moves are considered.
    Ever,
}

pub(super) struct Shapes<'a> {
    plan: Plan<'a>,
    /// By [`Moment`]: each node that places a component, with what that can be in.
    leaves: [Vec<(usize, Set)>; 2],
    /// For each set, its [representative](Self::representative).
    representatives: FxHashMap<(Set, Moment), Set>,
    by_leaves: FxHashMap<(Vec<usize>, Moment), Set>,
    answers: FxHashMap<(Cube, Moment), bool>,
    /// The largest shape that is known to fit. So does each part of it, such as a smaller count.
    largest: Cube,
    pub bytes: usize,
}

impl<'a> Shapes<'a> {
    pub fn new(
        grammar: &'a Grammar,
        sets: &mut Sets,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let plan = Plan::new(grammar, meter.sibling("joins"))?;
        let mut leaves: [Vec<(usize, Set)>; 2] = Default::default();
        for (index, node) in plan.nodes.iter().enumerate() {
            if let Some(Leaf::Placed(ty, starts)) = &node.leaf {
                let starts = sets.of(*ty, starts);
                leaves[Moment::Start as usize].push((index, starts));
                leaves[Moment::Ever as usize].push((index, sets.reachable_from(starts)));
            }
            meter.tick(OPERATION * (30 + std::mem::take(&mut sets.work)))?;
        }
        let (representatives, by_leaves, answers) = Default::default();
        Ok(Self {
            plan,
            leaves,
            representatives,
            by_leaves,
            answers,
            largest: Cube::default(),
            bytes: 0,
        })
    }

    /// Whether some component atom of the grammar can start in each local state of the set.
    pub fn are_starts(&self, set: Set, sets: &Sets) -> bool {
        self.leaves[Moment::Start as usize].iter().any(|&(_, starts)| sets.is_subset(set, starts))
    }

    /// One set for all that meet the same leaves. It is the empty set if they meet none, and the whole
    /// type if they meet all.
    fn representative(&mut self, set: Set, moment: Moment, sets: &Sets) -> Set {
        *self.representatives.entry((set, moment)).or_insert_with(|| {
            let of_type = self.leaves[moment as usize].iter().filter(|(_, leaf)| leaf.ty == set.ty);
            let met = of_type.clone().filter(|&&(_, leaf)| sets.meets(set, leaf));
            let met: Vec<usize> = met.map(|&(node, _)| node).collect();
            self.bytes += 96 + 8 * met.len();
            match met.len() {
                0 => Sets::none(set.ty),
                count if count == of_type.count() => sets.all(set.ty),
                _ => *self.by_leaves.entry((met, moment)).or_insert(set),
            }
        })
    }

    /// Whether some instance has the cube at that moment. The cube must be [sorted](Cube::sorted).
    pub fn has(
        &mut self,
        cube: &Cube,
        moment: Moment,
        sets: &mut Sets,
        sample: &mut Sample,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        meter.tick(OPERATION * (6 + cube.len() + 4 * cube.atoms.len()))?;
        let mut shape = cube.clone();
        for at in 0..cube.len() {
            shape.components[at] = match cube.repeats >> at & 1 {
                1 => shape.components[at - 1],
                _ => self.representative(cube.components[at], moment, sets),
            };
            if shape.components[at].is_empty() {
                return Ok(false);
            }
        }
        for &rest in &cube.rest {
            shape.set_rest(self.representative(rest, moment, sets), sets);
        }
        let key = (shape.sorted(), moment);
        if let Some(&known) = self.answers.get(&key) {
            return Ok(known);
        }
        let shape = &key.0;
        let answer = self.decide(shape, moment, sets, sample, meter)?;
        if answer && moment == Moment::Ever && shape.len() > self.largest.len() {
            self.largest = shape.clone();
        }
        self.bytes += 2 * shape.bytes();
        self.answers.insert(key, answer);
        Ok(answer)
    }

    /// Tries the cheap answers, and then the automaton.
    fn decide(
        &mut self,
        shape: &Cube,
        moment: Moment,
        sets: &mut Sets,
        sample: &mut Sample,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        if moment == Moment::Ever
            && shape.rest.is_empty()
            && embed(shape, &self.largest, Extent::Whole, sets, meter)?.is_some()
        {
            return Ok(true);
        }
        if !self.pairs_fit(shape, sets, sample, meter)? {
            return Ok(false);
        }
        if moment == Moment::Ever && sample.has_shape(shape, false, sets, meter)? {
            return Ok(true);
        }
        let mut automaton = Automaton::new(&self.plan, shape.pattern(sets));
        Ok(automaton.run(&self.leaves[moment as usize], sets, meter)?.is_some())
    }

    /// Whether some small parts of the shape fit: pairs of components of one type, and pairs of atoms
    /// that share a component. Most shapes that fit no instance fail here, and the answers for such
    /// parts are nearly always known already.
    fn pairs_fit(
        &mut self,
        shape: &Cube,
        sets: &mut Sets,
        sample: &mut Sample,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let mut parts: Vec<Mask> = Vec::new();
        if shape.len() > 2 {
            // The third component of a run gives the same pair as the second.
            let third_on = shape.repeats << 1 & shape.repeats;
            for at in members(first_bits(shape.len()) & !third_on) {
                let of_type =
                    |&other: &usize| shape.components[other].ty == shape.components[at].ty;
                parts.extend((0..at).find(of_type).map(|other| 1 << other | 1 << at));
            }
        }
        let masks: Vec<Mask> = shape.atoms.iter().map(Atom::mask).collect();
        for (at, &one) in masks.iter().enumerate() {
            let pairs =
                masks[..=at].iter().filter(|&other| one & other != 0).map(|other| one | other);
            parts.extend(pairs.filter(|pair| (pair.count_ones() as usize) < shape.len()));
        }
        let mut bare = shape.clone();
        bare.rest.clear();
        for part in parts {
            if !self.has(&bare.keep(part, sets), Moment::Ever, sets, sample, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A small instance that starts in the cube, unless there is none or it is huge.
    pub fn start(
        &self,
        cube: &Cube,
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<Option<Instance>, Exhausted> {
        let mut automaton = Automaton::new(&self.plan, cube.pattern(sets));
        let root = automaton.run(&self.leaves[Moment::Start as usize], sets, meter)?;
        Ok(root.and_then(|root| automaton.tree(root)).map(|tree| tree.instance(self.plan.grammar)))
    }
}
