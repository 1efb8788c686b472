//! What the prover knows of one family of instances, whichever lemmas it has.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, InteractionTypeId};
use rustc_hash::FxHashMap;

use super::boxes::Sides;
use super::cube::Cube;
use super::fuel::{Fuel, Stop};
use super::sample::Sample;
use super::sets::Sets;
use super::shapes::{Moment, Shapes};
use crate::budget::{Budget, Exhausted, Phase};

pub(super) struct Theory<'a> {
    pub grammar: &'a Grammar,
    pub sets: Sets<'a>,
    pub shapes: Shapes<'a>,
    pub sample: Sample<'a>,
    pub fuel: Fuel,
    /// For each interaction type, whether some instance has it.
    pub present: Vec<bool>,
    /// Whether a cube may be split into the part that keeps to a lemma's rest, and the part with one
    /// more component that does not.
    pub splits_rests: bool,
    always_in: FxHashMap<(ComponentTypeId, InteractionTypeId), bool>,
}

impl<'a> Theory<'a> {
    pub fn new(grammar: &'a Grammar, symmetry: bool, budget: &Budget) -> Result<Self, Exhausted> {
        let mut sets = Sets::new(grammar);
        let types = grammar.system().interaction_types();
        let mut present: Vec<bool> = types.iter().map(|ty| ty.ports.is_empty()).collect();
        grammar
            .bodies()
            .iter()
            .flat_map(|body| &body.interactions)
            .for_each(|atom| present[atom.ty.index()] = true);
        let mut meter = budget.meter(Phase::Lemmas, "lemmas");
        Ok(Self {
            grammar,
            shapes: Shapes::new(grammar, &mut sets, &mut meter)?,
            sets,
            sample: Sample::new(grammar, symmetry, budget),
            fuel: Fuel { meter, limit: u64::MAX },
            present,
            splits_rests: false,
            always_in: FxHashMap::default(),
        })
    }

    /// Counts this work, and what the sets have cost since the last time.
    pub fn tick(&mut self, work: usize) -> Result<(), Stop> {
        self.fuel.tick(work + std::mem::take(&mut self.sets.work))
    }

    /// Whether some instance has the cube's facts, on components whose own moves can take them into
    /// their sets.
    pub fn fits(&mut self, cube: &Cube) -> Result<bool, Stop> {
        self.shapes.has(cube, Moment::Ever, &mut self.sets, &mut self.sample, &mut self.fuel)
    }

    /// Whether each component of the type is in some atom of the interaction.
    pub fn always_in(&mut self, ty: ComponentTypeId, link: InteractionTypeId) -> bool {
        *self.always_in.entry((ty, link)).or_insert_with(|| self.grammar.always_in(ty, link))
    }

    /// The cube with its rest as that of a lemma may be, which is no smaller.
    pub fn with_readable_rest(&mut self, mut cube: Cube) -> Cube {
        for rest in cube.rest.clone() {
            cube.set_rest(self.sets.as_rest(rest), &self.sets);
        }
        cube
    }

    /// Whether the set of each component is a box, as in every lemma.
    pub fn has_boxes(&mut self, cube: &Cube) -> bool {
        let runs = cube.components.chunk_by(|a, b| a == b);
        runs.into_iter()
            .all(|run| Sides::around(run[0], &mut self.sets).set(&mut self.sets) == run[0])
    }

    /// A part of the cube that [has boxes](Self::has_boxes).
    pub fn boxes_within(&mut self, mut cube: Cube) -> Cube {
        cube.components
            .iter_mut()
            .for_each(|set| *set = Sides::within(*set, &mut self.sets).set(&mut self.sets));
        cube.sorted()
    }

    /// Whether some instance starts in the cube.
    pub fn starts(&mut self, cube: &Cube) -> Result<bool, Stop> {
        self.shapes.has(cube, Moment::Start, &mut self.sets, &mut self.sample, &mut self.fuel)
    }

    /// A small instance that starts in the cube, unless there is none or it is huge.
    pub fn starting_in(&mut self, cube: &Cube) -> Result<Option<Instance>, Stop> {
        self.shapes.start(cube, &self.sets, &mut self.fuel)
    }

    /// An instance of the sample that reaches the cube.
    pub fn reaching(&mut self, cube: &Cube) -> Result<Option<Instance>, Stop> {
        self.sample.reaching(cube, &self.sets, &mut self.fuel)
    }
}
