//! A set of classes, as a filter that the language can write.

use cl_core::system::symbolic::{Filter, Site};
use cl_core::system::{ComponentTypeId, Expr, Kind, Operator, StateSet};

use super::{Abstraction, ClassKey};
use crate::numbers::claim::joined;

/// One thing that the members of a class have in common.
#[derive(Clone, Copy, PartialEq)]
enum Trait {
    State,
    Value(usize),
    Test(usize),
}

impl Trait {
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
        let mut ways = Vec::new();
        while let Some(&key) = uncovered.first().filter(|_| !others.is_empty()) {
            let values = (0..key.values.len()).map(Trait::Value);
            let all_traits = [Trait::State]
                .into_iter()
                .chain((0..key.tests.len()).map(Trait::Test))
                .chain(values);
            let mut traits: Vec<Trait> = all_traits.collect();
            for dropped in traits.clone() {
                let is_told_apart = |other: &&ClassKey| {
                    traits.iter().any(|&t| t != dropped && !t.is_shared(key, other))
                };
                if others.iter().all(is_told_apart) {
                    traits.retain(|&kept| kept != dropped);
                }
            }
            uncovered.retain(|other| !traits.iter().all(|t| t.is_shared(key, other)));
            ways.extend(joined(Operator::And, traits.iter().map(|&t| self.trait_of(ty, key, t))));
        }
        Filter {
            ty,
            states,
            condition: joined(Operator::Or, ways).map(Into::into),
            site: Site::default(),
        }
    }

    fn trait_of(&self, ty: ComponentTypeId, key: &ClassKey, wanted: Trait) -> Expr {
        let signed = |expr: Expr, truth: bool| if truth { expr } else { Expr::Not(expr.into()) };
        match wanted {
            Trait::State => Expr::InState([key.state].into_iter().collect()),
            Trait::Test(test) => signed(self[ty].tests[test].clone(), key.tests[test]),
            Trait::Value(field) => {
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
