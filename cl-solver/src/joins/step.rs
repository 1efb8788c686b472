//! One join of two subtrees within a rule's body.

use cl_core::grammar::{Body, Join};
use cl_core::instance::all_distinct;
use cl_core::system::{ComponentTypeId, InteractionAtom, Var};

/// A join, which all productions of a body share. It glues two interfaces together, adds some
/// interactions among their components, and forgets the components that nothing further mentions.
///
/// Its variables are numbered from 0, and those of the left side come first, in their own order.
pub(crate) struct Step {
    /// The classes of the left side and of the right.
    pub side_classes: [usize; 2],
    pub result_class: usize,
    /// The body's variable for each of the step's.
    pub variables: Vec<Var>,
    pub types: Vec<ComponentTypeId>,
    /// The interfaces of the left side and of the right.
    pub sides: [Vec<Slot>; 2],
    /// Their arguments are variables of the step.
    pub interactions: Vec<InteractionAtom>,
    /// The interface of the result.
    pub kept: Vec<usize>,
    pub ends_body: bool,
}

/// One position in the interface of a step's side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot {
    pub variable: usize,
    /// Whether this side places the component, and does not just borrow it.
    pub placed: bool,
}

/// The interface of an operand or of a chain so far: each variable of the body, and whether it is
/// placed there.
pub(super) struct Side {
    pub class: usize,
    pub variables: Vec<(Var, bool)>,
}

impl Step {
    pub(super) fn new(
        body: &Body,
        sides: [Side; 2],
        join: Option<&Join>,
        result_class: usize,
        ends_body: bool,
    ) -> Self {
        let mut variables: Vec<Var> = Vec::new();
        let mut local = |var: Var| {
            variables.iter().position(|&known| known == var).unwrap_or_else(|| {
                variables.push(var);
                variables.len() - 1
            })
        };
        let side_classes = [sides[0].class, sides[1].class];
        let sides = sides.map(|side| {
            let slots = side.variables.into_iter();
            slots.map(|(var, placed)| Slot { variable: local(var), placed }).collect()
        });
        let interactions = join.iter().flat_map(|join| &join.interactions).map(|&index| {
            let mut atom = body.interactions[index].clone();
            atom.args.iter_mut().for_each(|var| *var = Var::new(local(*var)));
            atom
        });
        let interactions = interactions.collect();
        let kept = join.iter().flat_map(|join| &join.kept).map(|&var| local(var)).collect();
        let types = variables.iter().map(|var| body.variables[var.index()]).collect();
        Self { side_classes, result_class, variables, types, sides, interactions, kept, ends_body }
    }

    /// Whether either side places the variable.
    pub fn places(&self, variable: usize) -> bool {
        self.sides.iter().any(|side| side.contains(&Slot { variable, placed: true }))
    }

    /// The interactions whose participants are distinct. One that names a component twice never
    /// fires.
    pub fn fireable(&self) -> impl Iterator<Item = &InteractionAtom> {
        self.interactions.iter().filter(|atom| all_distinct(&atom.args))
    }
}
