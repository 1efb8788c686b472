//! The language's meaning, computed in the plainest way, from the rules as they are written.

mod behaviour;
mod derive;
mod instance;

use std::collections::BTreeSet;

pub use behaviour::{Behaviour, Step};
pub use instance::Instance;

use self::derive::{Keep, derive};
use crate::spec::{Call, Formula, Spec};

/// The kinds of error for which the spec must be refused, or `None` if that is too much work.
pub fn refusals(spec: &Spec) -> Option<BTreeSet<&'static str>> {
    let closed =
        spec.predicates.iter().enumerate().filter(|(_, p)| p.indices + p.parameters.len() == 0);
    let closed = closed.map(|(predicate, _)| {
        let call = Call { predicate, indices: Vec::new(), args: Vec::new() };
        Formula { calls: vec![call], ..Formula::default() }
    });
    let mut kinds = BTreeSet::new();
    for sentence in closed.chain([spec.sentence.clone()]) {
        let derived = derive(spec, &sentence, Keep::Parameters)?;
        if derived.is_empty() {
            kinds.insert("no-instance");
        }
        if derived.iter().any(|fragment| fragment.has_duplicate) {
            kinds.insert("duplicate-interaction");
        }
    }
    Some(kinds)
}

/// The small instances of a spec's sentence.
#[derive(Debug, Default)]
pub struct Family {
    /// For each size from 0, all its instances, in [canonical](Instance::canonical) form.
    pub by_size: Vec<BTreeSet<Instance>>,
}

impl Family {
    /// The instances of up to `largest` components, or of fewer sizes if they are too many.
    pub fn of(spec: &Spec, largest: usize) -> Self {
        let mut family = Self::default();
        for size in 0..=largest {
            let Some(derived) = derive(spec, &spec.sentence, Keep::UpTo(size)) else { break };
            let instances = derived.iter().map(|fragment| fragment.instance());
            family
                .by_size
                .push(instances.filter(|i| i.size() == size).map(|i| i.canonical()).collect());
        }
        family
    }
}
