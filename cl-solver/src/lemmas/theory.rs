//! What the prover knows of one family of instances, whichever lemmas it has.

use std::rc::Rc;

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::lower::{self, Transition};
use cl_core::system::{ComponentTypeId, InteractionTypeId};
use rustc_hash::FxHashMap;

use super::boxes::LocalBox;
use super::cube::Cube;
use super::sample::Sample;
use super::sets::Sets;
use super::shapes::{Moment, Shapes};
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::tuning::lemmas::OPERATION;

/// Why a step of the prover ended early.
#[derive(Debug)]
pub(super) enum Stop {
    Budget(Exhausted),
    /// A cube would have more components than a pattern can.
    TooLarge,
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Budget(exhausted)
    }
}

pub(super) struct Theory<'a> {
    pub grammar: &'a Grammar,
    pub sets: Sets<'a>,
    pub shapes: Shapes<'a>,
    pub sample: Sample<'a>,
    /// The meter of the present step, whose budget may end before the check's.
    pub meter: Meter,
    /// For each interaction type, whether some instance has it.
    pub present: Vec<bool>,
    /// The transitions of those interactions, and the internal ones.
    pub transitions: Rc<[Transition]>,
    /// Whether a cube may be split on a lemma's rest. In one part all other components are in that
    /// rest, and the other part has one more component, which is not.
    pub splits_rests: bool,
    always_in: FxHashMap<(ComponentTypeId, InteractionTypeId), bool>,
}

impl<'a> Theory<'a> {
    pub fn new(grammar: &'a Grammar, symmetry: bool, budget: &Budget) -> Result<Self, Exhausted> {
        let mut sets = Sets::new(grammar);
        let present = lower::interactions_in(grammar);
        let mut meter = budget.meter(Phase::Lemmas, "lemmas");
        let mut transitions: Vec<Transition> = Vec::new();
        for transition in lower::transitions(grammar.system(), |ty| present[ty.index()]) {
            meter.tick(OPERATION * transition.participants().count())?;
            meter.fits(4 * transitions.len() * size_of::<Transition>())?;
            transitions.push(transition);
        }
        Ok(Self {
            grammar,
            shapes: Shapes::new(grammar, &mut sets, &mut meter)?,
            sets,
            sample: Sample::new(grammar, symmetry, budget),
            meter,
            transitions: transitions.into(),
            present,
            splits_rests: false,
            always_in: FxHashMap::default(),
        })
    }

    /// Counts this many operations, and those on sets since the last time.
    pub fn tick(&mut self, operations: usize) -> Result<(), Exhausted> {
        self.meter.tick(OPERATION * (operations + std::mem::take(&mut self.sets.work)))
    }

    /// Whether no instance has two components of the type.
    pub fn is_lone(&mut self, ty: ComponentTypeId) -> Result<bool, Exhausted> {
        let mut two = Cube::default();
        two.components.extend([self.sets.all(ty); 2]);
        Ok(!self.fits(&two.sorted())?)
    }

    /// Whether some instance has the cube's facts, on components whose own moves can take them into
    /// their sets.
    pub fn fits(&mut self, cube: &Cube) -> Result<bool, Exhausted> {
        self.shapes.has(cube, Moment::Ever, &mut self.sets, &mut self.sample, &mut self.meter)
    }

    /// Whether each component of the type is in some atom of the interaction.
    pub fn always_in(&mut self, ty: ComponentTypeId, link: InteractionTypeId) -> bool {
        *self.always_in.entry((ty, link)).or_insert_with(|| self.grammar.always_in(ty, link))
    }

    /// Whether the set of each component is a box, as in every lemma.
    pub fn has_boxes(&mut self, cube: &Cube) -> bool {
        let mut runs = cube.components.chunk_by(|a, b| a == b);
        runs.all(|run| LocalBox::around(run[0], &mut self.sets).set(&mut self.sets) == run[0])
    }

    /// A part of the cube that [has boxes](Self::has_boxes).
    pub fn boxes_within(&mut self, mut cube: Cube) -> Cube {
        for set in &mut cube.components {
            *set = LocalBox::within(*set, &mut self.sets).set(&mut self.sets);
        }
        cube.sorted()
    }

    /// Whether some instance starts in the cube.
    pub fn starts(&mut self, cube: &Cube) -> Result<bool, Exhausted> {
        self.shapes.has(cube, Moment::Start, &mut self.sets, &mut self.sample, &mut self.meter)
    }

    /// A small instance that starts in the cube, unless there is none or it is huge.
    pub fn starting_in(&mut self, cube: &Cube) -> Result<Option<Instance>, Exhausted> {
        self.shapes.start(cube, &self.sets, &mut self.meter)
    }

    /// An instance of the sample that reaches the cube.
    pub fn reaching(&mut self, cube: &Cube) -> Result<Option<Instance>, Exhausted> {
        self.sample.reaching(cube, &self.sets, &mut self.meter)
    }
}
