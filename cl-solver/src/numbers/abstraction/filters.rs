//! A set of classes, as a filter that the language can write.

use cl_core::system::symbolic::{Filter, Site};
use cl_core::system::{ComponentTypeId, Expr, Kind, Operator, StateSet};

use super::{Abstraction, ClassKey};
use crate::numbers::claim::joined;

/// One thing that the members of a class have in common.
#[derive(Clone, Copy, PartialEq)]
enum Feature {
    State,
    Value(usize),
    Test(usize),
}

impl Feature {
    fn is_shared(self, a: &ClassKey, b: &ClassKey) -> bool {
        match self {
            Self::State => a.state == b.state,
            Self::Value(field) => a.values[field] == b.values[field],
            Self::Test(test) => a.tests[test] == b.tests[test],
        }
    }
}

impl Abstraction<'_> {
    /// A short filter that passes these classes and no other. It may pass a local state that is in
    /// no class at all, since no component is ever there.
    pub fn filter_of(&self, ty: ComponentTypeId, classes: &[usize]) -> Filter {
        let all = &self[ty].classes;
        let mut uncovered: Vec<&ClassKey> = classes.iter().map(|&class| &all[class].key).collect();
        let states: StateSet = uncovered.iter().map(|key| key.state).collect();
        let others = all
            .iter()
            .enumerate()
            .filter(|(at, class)| !classes.contains(at) && states.contains(class.key.state));
        let others: Vec<&ClassKey> = others.map(|(_, class)| &class.key).collect();
        // Each round covers one class by as few of its features as tell it from all the others.
        let mut disjuncts = Vec::new();
        while let Some(&key) = uncovered.first().filter(|_| !others.is_empty()) {
            let values = (0..key.values.len()).map(Feature::Value);
            let all_features = [Feature::State]
                .into_iter()
                .chain((0..key.tests.len()).map(Feature::Test))
                .chain(values);
            let mut features: Vec<Feature> = all_features.collect();
            for dropped in features.clone() {
                let is_told_apart = |other: &&ClassKey| {
                    features.iter().any(|&t| t != dropped && !t.is_shared(key, other))
                };
                if others.iter().all(is_told_apart) {
                    features.retain(|&kept| kept != dropped);
                }
            }
            uncovered.retain(|other| !features.iter().all(|t| t.is_shared(key, other)));
            disjuncts.extend(joined(
                Operator::And,
                features.iter().map(|&t| self.feature_of(ty, key, t)),
            ));
        }
        Filter {
            ty,
            states,
            condition: joined(Operator::Or, disjuncts).map(Into::into),
            site: Site::default(),
        }
    }

    fn feature_of(&self, ty: ComponentTypeId, key: &ClassKey, wanted: Feature) -> Expr {
        let signed = |expr: Expr, truth: bool| if truth { expr } else { Expr::Not(expr.into()) };
        match wanted {
            Feature::State => Expr::InState([key.state].into_iter().collect()),
            Feature::Test(test) => signed(self[ty].tests[test].clone(), key.tests[test]),
            Feature::Value(field) => {
                match (self.spec[ty].fields[field].range.kind, key.values[field].unwrap_or(0)) {
                    (Kind::Bool, value) => signed(Expr::Field(field), value == 1),
                    (_, value) => Expr::Chain(
                        Expr::Field(field).into(),
                        vec![(Operator::Equal, Expr::Value(value))],
                    ),
                }
            }
        }
    }
}
