//! Whether some instance fits a cube, or starts in it.
//!
//! The answer depends only on the cube's facts, and on which component atoms of the grammar can
//! supply each of its sets. That is its *shape*, and each shape is decided once.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::ComponentTypeId;
use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::cube::{Cube, Mask};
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
    /// As far as its own moves tell.
    Ever,
}

pub(super) struct Shapes<'a> {
    plan: Plan<'a>,
    /// By [`Moment`]: each node that places a component, with what that can be in.
    leaves: [Vec<(usize, Set)>; 2],
    /// For each set, the first that met the same leaves.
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

    /// A set that meets the same leaves. It is empty if that is none, and whole if that is all.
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

    /// The cube must be [sorted](Cube::sorted).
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
            shape.components[at] = match cube.twins >> at & 1 {
                1 => shape.components[at - 1],
                _ => self.representative(cube.components[at], moment, sets),
            };
            if shape.components[at].is_empty() {
                return Ok(false);
            }
        }
        cube.rest
            .iter()
            .for_each(|&rest| shape.set_rest(self.representative(rest, moment, sets), sets));
        let key = (shape.sorted(), moment);
        if let Some(&known) = self.answers.get(&key) {
            return Ok(known);
        }
        let shape = &key.0;
        let is_part = moment == Moment::Ever
            && shape.rest.is_empty()
            && embed(shape, &self.largest, Extent::Whole, sets, meter)?.is_some();
        let answer = is_part
            || self.pairs_fit(shape, sets, sample, meter)?
                && (moment == Moment::Ever && sample.has_shape(shape, false, sets, meter)?
                    || Automaton::new(&self.plan, shape.pattern(sets))
                        .run(&self.leaves[moment as usize], sets, meter)?
                        .is_some());
        if answer && moment == Moment::Ever && shape.len() > self.largest.len() {
            self.largest = shape.clone();
        }
        self.bytes += 2 * shape.bytes();
        self.answers.insert(key, answer);
        Ok(answer)
    }

    /// Most shapes that fit nothing have two atoms, or two like components, that fit nothing, and few such pairs differ.
    fn pairs_fit(
        &mut self,
        shape: &Cube,
        sets: &mut Sets,
        sample: &mut Sample,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let mut bare = shape.clone();
        bare.rest.clear();
        let mut firsts: FxHashMap<ComponentTypeId, usize> = FxHashMap::default();
        for (at, set) in
            shape.components.iter().enumerate().filter(|&(at, _)| {
                shape.len() > 2 && (shape.twins << 1 & shape.twins) >> at & 1 == 0
            })
        {
            let first = *firsts.entry(set.ty).or_insert(at);
            if first != at
                && !self.has(
                    &bare.keep(1 << first | 1 << at, sets),
                    Moment::Ever,
                    sets,
                    sample,
                    meter,
                )?
            {
                return Ok(false);
            }
        }
        let masks: Vec<Mask> = shape.atoms.iter().map(|atom| atom.mask()).collect();
        for (at, &one) in masks.iter().enumerate() {
            for &other in masks[..=at].iter().filter(|&&other| one & other != 0) {
                let is_smaller = ((one | other).count_ones() as usize) < shape.len();
                if is_smaller
                    && !self.has(
                        &bare.keep(one | other, sets),
                        Moment::Ever,
                        sets,
                        sample,
                        meter,
                    )?
                {
                    return Ok(false);
                }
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
