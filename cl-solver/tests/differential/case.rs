//! One random spec, as each side sees it.

use std::fmt;

use cl_core::instance::{Instance, Step};
use cl_core::system::{ComponentTypeId, LocalId, System};
use cl_solver::Query;
use cl_testkit::naive::{self, Choices, Family, Limits, Local, Marking, Model};
use cl_testkit::{Rng, Spec, hard_spec, liveness_design, numbers_design, random_design};

pub struct Case {
    seed: u64,
    pub spec: Spec,
    /// The largest size that the interpreter is asked for, ranged constants included.
    pub largest: usize,
    /// The markings of one instance past which the interpreter gives up.
    pub markings: usize,
    /// Whether the verifier must accept it.
    is_well_formed: bool,
}

impl Case {
    /// A spec without data, whose interactions name everybody.
    pub fn plain(seed: u64) -> Self {
        let spec = Spec::random(&mut Rng::new(seed));
        Self { seed, spec, largest: 6, markings: 5_000, is_well_formed: false }
    }

    /// A spec with any form of the language.
    pub fn design(seed: u64) -> Self {
        Self { seed, spec: random_design(seed), largest: 6, markings: 600, is_well_formed: true }
    }

    /// A spec whose small instances are right, so the interpreter looks further.
    pub fn hard(seed: u64) -> Self {
        Self { seed, spec: hard_spec(seed), largest: 9, markings: 2_000, is_well_formed: true }
    }

    /// A spec with `may` and `fair`, and checks of liveness.
    pub fn liveness(seed: u64) -> Self {
        Self { seed, spec: liveness_design(seed), largest: 7, markings: 600, is_well_formed: true }
    }

    /// A spec with ranged constants, counts and sums.
    pub fn numbers(seed: u64) -> Self {
        Self { seed, spec: numbers_design(seed), largest: 10, markings: 800, is_well_formed: true }
    }

    /// The spec with its system, if the verifier accepts it.
    pub fn accepted(self) -> Option<(Self, System)> {
        match System::parse(&self.spec.to_string()) {
            Ok(system) => Some((self, system)),
            Err(errors) if self.is_well_formed => panic!("{errors}\n{self}"),
            Err(_) => None,
        }
    }

    /// Whether the order of components bears on a check.
    pub fn is_ordered(&self, check: usize) -> bool {
        self.spec.uses_order(&self.spec.checks[check].property)
    }

    pub fn limits(&self) -> Limits {
        Limits { size: self.largest, markings: self.markings, all_markings: 5 * self.markings }
    }

    pub fn choices(&self, check: usize) -> Choices<'_> {
        Choices::new(&self.spec, &self.spec.checks[check], self.largest)
    }

    pub fn family(&self, check: usize) -> Family {
        Family::of(&Model::of_check(&self.spec, check), self.largest, self.is_ordered(check))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CL_SEED={} CL_CASES=1\n{}", self.seed, self.spec)
    }
}

pub fn query(system: &System, check: usize) -> Query {
    Query::of_check(system, &format!("check{check}")).expect("the spec has that check")
}

/// Puts what the verifier says in the interpreter's terms. Both sides number types, states and
/// variables as they are declared.
#[derive(Clone, Copy)]
pub struct Translation<'a> {
    pub model: &'a Model<'a>,
    pub system: &'a System,
}

impl Translation<'_> {
    pub fn local(self, ty: ComponentTypeId, local: LocalId) -> usize {
        let state = self.system[ty].state_of(local).index();
        let variables = self.system[ty].values_of(local).map(i64::from).collect();
        let local = Local { state, variables };
        self.model.machines[ty.index()].number(&local).expect("its values are in their ranges")
    }

    pub fn instance(self, instance: &Instance) -> naive::Instance {
        let components = instance.components().iter().enumerate().map(|(c, component)| {
            let starts = instance.local_starts(c).iter().map(|l| self.local(component.ty, l));
            (component.ty.index(), starts.collect())
        });
        let interactions = instance.interactions().iter();
        let interactions = interactions.map(|i| (i.ty.index(), i.components.clone()));
        naive::Instance { components: components.collect(), interactions: interactions.collect() }
    }

    pub fn marking(self, instance: &Instance, marking: &[LocalId]) -> Marking {
        instance.components().iter().zip(marking).map(|(c, &l)| self.local(c.ty, l)).collect()
    }

    pub fn step(self, instance: &Instance, step: &Step) -> naive::Step {
        let mut values = Vec::new();
        if let Some(interaction) = step.interaction {
            let ty = &self.system[instance.interactions()[interaction].ty];
            values.extend(ty.values.iter().map(|value| &value.0).zip(&ty.cases[step.case].values));
            values.sort();
        }
        let shifts = step.shifts.iter().map(|shift| {
            let (part, component) = (shift.part, shift.component);
            let ty = instance.components()[component].ty;
            let [from, to] = [shift.from, shift.to].map(|local| self.local(ty, local));
            naive::Shift { part, component, from, to }
        });
        let values = values.into_iter().map(|(_, &value)| i64::from(value)).collect();
        naive::Step { interaction: step.interaction, values, shifts: shifts.collect() }
    }
}
