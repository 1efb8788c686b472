//! What other values of the constants could change.
//!
//! A *switch* is a constant that is meant to take other values too, such as `const FIXED = true;`.
//! A check's tables show only one value of it. If `a -> b if !FIXED` is switched off, or `repeat N`
//! makes no copies for the least `N`, something is missing by design, and a warning would be wrong.

use std::collections::BTreeSet;

use crate::system::symbolic::{Check, Formula, Index, Spec, Written};
use crate::system::{ComponentTypeId, Expr, InteractionTypeId, Kind, StateSet};

/// For each constant, whether it is a switch.
pub(super) struct Switches(Vec<bool>);

impl Switches {
    /// Each `bool` and enum, and each number that some check sets.
    pub fn of_spec(spec: &Spec) -> Self {
        let is_set = |at: usize| {
            spec.checks
                .iter()
                .any(|check| check.constants[at] != Expr::Value(spec.constants[at].value))
        };
        Self(
            (0..spec.constants.len())
                .map(|at| spec.constants[at].kind != Kind::Number || is_set(at))
                .collect(),
        )
    }

    /// Each `bool` and enum, and each number that has no one value in this check.
    pub fn of_check(spec: &Spec, check: &Check) -> Self {
        let each = spec.constants.iter().zip(&check.constants);
        Self(
            each.map(|(constant, value)| {
                constant.kind != Kind::Number || !matches!(value, Expr::Value(_))
            })
            .collect(),
        )
    }

    pub fn affect(&self, written: &Written) -> bool {
        written.expr.contains(&|part| matches!(part, Expr::Constant(at) if self.0[*at]))
    }

    /// Whether they affect which local states the type has.
    pub fn affect_ranges(&self, spec: &Spec, ty: ComponentTypeId) -> bool {
        spec[ty]
            .fields
            .iter()
            .any(|field| self.affect(&field.range.low) || self.affect(&field.range.high))
    }

    /// Whether they affect which of those it can reach. A guard on constants alone is a switch too.
    pub fn affect_moves(&self, spec: &Spec, ty: ComponentTypeId) -> bool {
        let starts = spec[ty].fields.iter().flat_map(|field| &field.start);
        let moves = spec[ty].moves.iter().flat_map(|each| {
            let taken = each.taken.iter().flat_map(|taken| [&taken.range.low, &taken.range.high]);
            taken.chain(&each.guard).chain(each.updates.iter().map(|update| &update.operand))
        });
        let is_switch =
            |part: &&Expr| part.is_constant() && part.contains(&|e| matches!(e, Expr::Constant(_)));
        let mut guards = spec[ty].moves.iter().flat_map(|each| &each.guard);
        self.affect_ranges(spec, ty)
            || starts.chain(moves).any(|written| self.affect(written))
            || guards.any(|guard| guard.expr.conjuncts().iter().any(is_switch))
    }
}

/// What a sentence can have for some constants, judged without its indices, guards and values.
pub(super) struct Possible {
    /// By component type, the states that its moves lead to from its starts.
    pub states: Vec<StateSet>,
    pub interactions: BTreeSet<InteractionTypeId>,
    /// Whether a switch is in an index or a count, so that it chooses among architectures.
    pub has_switched_rules: bool,
    /// By component type, whether a switch is in one of its starts.
    pub has_switched_start: Vec<bool>,
}

impl Possible {
    pub fn of(sentence: &Formula, spec: &Spec, switches: &Switches) -> Self {
        let types = spec.components.len();
        let (mut states, mut has_switched_start) =
            (vec![StateSet::default(); types], vec![false; types]);
        let (mut interactions, mut indices) = (BTreeSet::new(), Vec::<&Index>::new());
        let (mut pending, mut seen) = (vec![sentence], vec![false; spec.predicates.len()]);
        while let Some(formula) = pending.pop() {
            for filter in formula.components.iter().map(|atom| &atom.filter) {
                states[filter.ty.index()] = states[filter.ty.index()] | filter.states;
                has_switched_start[filter.ty.index()] |=
                    filter.condition.iter().any(|c| switches.affect(c));
            }
            interactions.extend(formula.interactions.iter().map(|atom| atom.ty));
            for call in &formula.calls {
                indices.extend(&call.indices);
                if !std::mem::replace(&mut seen[call.predicate.index()], true) {
                    for &rule in &spec[call.predicate].rules {
                        indices.extend(&spec[rule].indices);
                        pending.push(&spec[rule].body);
                    }
                }
            }
        }
        for (reached, ty) in states.iter_mut().zip(&spec.components) {
            *reached = ty.reachable_from(*reached);
        }
        let has_switched_rules = indices
            .iter()
            .any(|index| matches!(index, Index::Value(value) if switches.affect(value)));
        Self { states, interactions, has_switched_rules, has_switched_start }
    }
}
