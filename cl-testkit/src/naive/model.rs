//! A spec with values for its constants.

use std::collections::BTreeSet;

use super::evaluate::Names;
use super::machine::{Machine, lists};
use super::product::product;
use crate::spec::{Expr, Filter, Part, Spec};

/// A spec with values for its constants.
#[derive(Clone, Debug)]
pub struct Model<'a> {
    /// The spec.
    pub spec: &'a Spec,
    /// The value of each constant.
    pub constants: Vec<i64>,
    /// The constants that the check gives a range, of which this model is one choice.
    pub ranged: Vec<usize>,
    /// Each component type.
    pub machines: Vec<Machine>,
}

/// The value of each constant, with these changed.
pub(super) fn constants(spec: &Spec, with: &[(usize, Expr)]) -> Option<Vec<i64>> {
    let mut constants = Vec::new();
    for (number, declared) in spec.constants.iter().enumerate() {
        let value = with.iter().find(|other| other.0 == number).map_or(declared, |o| &o.1);
        constants.push(Names { constants: &constants, ..Names::default() }.value(value)?);
    }
    Some(constants)
}

impl<'a> Model<'a> {
    /// The spec with these constants changed, unless a value is then out of range.
    pub fn new(spec: &'a Spec, with: &[(usize, Expr)]) -> Option<Self> {
        let constants = constants(spec, with)?;
        let machines = spec.components.iter().map(|ty| Machine::new(spec, &constants, ty));
        let machines = machines.collect::<Option<_>>()?;
        Some(Self { spec, constants, ranged: Vec::new(), machines })
    }

    /// What its ranged constants add to the size of a bug.
    pub fn weight(&self) -> usize {
        self.ranged.iter().map(|&constant| self.constants[constant] as usize).sum()
    }

    /// The model of a check without ranges, in a well-formed spec.
    pub fn of_check(spec: &'a Spec, check: usize) -> Self {
        Self::new(spec, &spec.checks[check].with).expect("the spec is well-formed")
    }

    pub(super) fn names(&self) -> Names<'_> {
        Names { constants: &self.constants, ..Names::default() }
    }

    /// Whether a local state satisfies the filter.
    pub fn satisfies(&self, filter: &Filter, local: usize) -> bool {
        let local = &self.machines[filter.ty].locals[local];
        let names = Names { state: local.state, variables: &local.variables, ..self.names() };
        lists(&filter.states, local.state)
            && names.holds(&filter.condition).expect("a filter has a value")
    }

    /// The local states that a component may start in, if a rule places it with this filter.
    pub fn starts(&self, filter: &Filter) -> Vec<usize> {
        let machine = &self.machines[filter.ty];
        let named =
            |v| filter.condition.as_ref().is_some_and(|c| c.has(&|e| *e == Expr::Variable(v)));
        let as_declared = |local: usize| {
            let mut values = machine.locals[local].variables.iter().enumerate();
            values.all(|(v, &value)| named(v) || machine.starts[v].is_none_or(|s| s == value))
        };
        (0..machine.locals.len()).filter(|&l| self.satisfies(filter, l) && as_declared(l)).collect()
    }

    /// The values for which the type of each single participant has a move in some local state.
    pub(super) fn valuations(&self, parts: &[Part]) -> Vec<Vec<i64>> {
        let edges = |part: &Part| {
            let port = Some(part.port);
            self.machines[part.ty].edges.iter().flatten().filter(move |edge| edge.port == port)
        };
        let singles = || parts.iter().filter(|part| part.is_single());
        let seen = singles().flat_map(edges).flat_map(|edge| edge.values.iter().copied());
        let seen: Vec<i64> = seen.collect::<BTreeSet<_>>().into_iter().collect();
        let names = parts.iter().flat_map(|part| &part.values).max().map_or(0, |last| last + 1);
        let mut valuations = product(vec![seen; names]);
        valuations.retain(|values| {
            let fits = |part: &Part| {
                edges(part).any(|e| part.values.iter().map(|&name| &values[name]).eq(&e.values))
            };
            singles().all(fits)
        });
        valuations
    }
}
