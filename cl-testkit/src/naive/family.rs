//! What the sentence derives: its small instances, or a reason to refuse the spec.

use std::collections::BTreeSet;

use super::derive::{Keep, derive};
use super::instance::Instance;
use super::model::Model;
use crate::spec::{Atom, Call, Formula, Spec};

/// The kinds of error for which the spec must be refused, or `None` if that is too much work.
pub fn refusals(spec: &Spec) -> Option<BTreeSet<&'static str>> {
    let mut settings = vec![&[][..]];
    settings.extend(spec.checks.iter().map(|check| &check.with[..]).filter(|w| !w.is_empty()));
    settings.dedup();
    let models = settings.into_iter().map(|with| Model::new(spec, with).filter(can_start));
    let Some(models) = models.collect::<Option<Vec<Model>>>() else {
        return Some(["out-of-range"].into());
    };
    let closed =
        spec.predicates.iter().enumerate().filter(|(_, p)| p.indices + p.parameters.len() == 0);
    let closed = closed.map(|(predicate, _)| {
        let call = Call { predicate, indices: Vec::new(), args: Vec::new() };
        (&models[0], Formula { atoms: vec![Atom::Call(call)], ..Formula::default() })
    });
    let mut kinds = BTreeSet::new();
    for (model, sentence) in closed.chain(models.iter().map(|m| (m, spec.sentence.clone()))) {
        let derived = derive(model, &sentence, Keep::Parameters)?;
        if derived.is_empty() {
            kinds.insert("no-instance");
        }
        if derived.iter().any(|fragment| fragment.has_duplicate) {
            kinds.insert("duplicate-interaction");
        }
    }
    Some(kinds)
}

/// Whether the spec is known to have no error.
pub(crate) fn is_well_formed(spec: &Spec) -> bool {
    refusals(spec).is_some_and(|kinds| kinds.is_empty())
}

/// Whether each component that is placed has a local state to start in.
fn can_start(model: &Model<'_>) -> bool {
    let bodies = model.spec.rules.iter().map(|rule| &rule.body).chain([&model.spec.sentence]);
    let mut all = true;
    for mut atom in bodies.flat_map(|body| body.atoms.clone()) {
        atom.visit(&mut |atom| {
            all &= !matches!(atom, Atom::Component(_, filter) if model.starts(filter).is_empty());
        });
    }
    all
}

/// The small instances of a spec's sentence.
#[derive(Debug, Default)]
pub struct Family {
    /// For each size from 0, all its instances, each in its [form](Instance::form).
    pub by_size: Vec<BTreeSet<Instance>>,
}

impl Family {
    /// The instances of up to `largest` components, or of fewer sizes if they are too many.
    pub fn of(model: &Model<'_>, largest: usize, ordered: bool) -> Self {
        let spec = model.spec;
        let atomless = (0..spec.interactions.len()).filter(|&ty| spec.named(ty).is_empty());
        let complete = |mut instance: Instance| {
            instance.interactions.extend(atomless.clone().map(|ty| (ty, Vec::new())));
            instance.form(ordered)
        };
        let mut family = Self::default();
        for size in 0..=largest {
            let Some(derived) = derive(model, &spec.sentence, Keep::UpTo(size)) else { break };
            let instances = derived.iter().map(|fragment| fragment.instance());
            family.by_size.push(instances.filter(|i| i.size() == size).map(complete).collect());
        }
        family
    }
}
