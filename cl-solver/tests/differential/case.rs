//! One random spec, as each side sees it.

use std::fmt;

use cl_core::instance::Instance;
use cl_core::system::System;
use cl_solver::Query;
use cl_testkit::naive::{self, Family};
use cl_testkit::{Rng, Spec};

/// The largest instances that the interpreter is asked for.
const LARGEST: usize = 6;

pub struct Case {
    seed: u64,
    pub spec: Spec,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        Self { seed, spec: Spec::random(&mut Rng::new(seed)) }
    }

    /// The specs of these seeds that the verifier accepts.
    pub fn accepted(seeds: impl Iterator<Item = u64>) -> impl Iterator<Item = (Self, System)> {
        seeds.map(Self::new).filter_map(|case| {
            let system = System::parse(&case.spec.to_string()).ok()?;
            Some((case, system))
        })
    }

    pub fn family(&self) -> Family {
        Family::of(&self.spec, LARGEST)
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

/// The instance in the interpreter's terms. Both sides number types and states as they are declared.
pub fn plain(instance: &Instance) -> naive::Instance {
    let components = instance.components().iter().map(|component| {
        (component.ty.index(), component.starts.iter().map(|state| state.index()).collect())
    });
    let interactions = instance.interactions().iter().map(|i| (i.ty.index(), i.components.clone()));
    naive::Instance { components: components.collect(), interactions: interactions.collect() }
}
