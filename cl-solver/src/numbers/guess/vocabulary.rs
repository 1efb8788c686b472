//! The terms and bounds that guesses are made of.

use std::collections::BTreeMap;

use cl_core::system::Kind;
use rustc_hash::FxHashSet;

use crate::arithmetic::{Definition, Formula, Formulas, Linear, Node, Var};
use crate::numbers::abstraction::{Abstraction, ClassKey, Type};
use crate::tuning::numbers::{MOST_DEFINITIONS, SMALL_BOUNDS};

pub(super) struct Vocabulary {
    pub quantities: Vec<Var>,
    /// For each type, the sets of classes that are counted together, largest first.
    pub groups: Vec<Vec<Vec<usize>>>,
    /// The terms that a goal or a guard compares with 0, those of goals first.
    pub comparisons: Vec<Comparison>,
    /// The numbers that a quantity is compared with, in increasing order.
    pub bounds: Vec<i64>,
}

pub(super) struct Comparison {
    pub term: Linear,
    /// The free variables that it depends on.
    pub variables: Vec<Var>,
}

impl Vocabulary {
    pub fn new(abstraction: &Abstraction, f: &Formulas) -> Self {
        let is_number =
            abstraction.spec.constants.iter().map(|constant| constant.kind == Kind::Number);
        let constants =
            abstraction.constants.iter().zip(is_number).filter(|(_, is)| *is).map(|(term, _)| term);
        let highs = abstraction.types.iter().flat_map(|ty| &ty.numbers).map(|number| &number.high);
        let plain = constants
            .chain(highs)
            .filter_map(Linear::as_constant)
            .filter(|value| (3..1 << 40).contains(value));
        let mut bounds: Vec<i64> =
            plain.flat_map(|value| [value, value + 1]).chain(SMALL_BOUNDS).collect();
        bounds.sort_unstable();
        bounds.dedup();

        let mut walk = Walk::default();
        for m in
            abstraction.transitions.iter().flat_map(|t| &t.parties).flat_map(|party| &party.moves)
        {
            walk.formula(m.guard, f);
            m.updates.iter().for_each(|update| walk.term(update, f));
        }
        let types = abstraction.type_ids().zip(&abstraction.types);
        let groups = types.map(|(id, ty)| {
            let is_later = |&class: &usize| !abstraction.is_initial(id, class);
            groups(ty, (0..ty.classes.len()).filter(is_later).collect())
        });
        let is_always_one = |var: &Var| {
            abstraction
                .types
                .iter()
                .any(|ty| ty.is_lone && matches!(&ty.classes[..], [only] if only.count == *var))
        };
        let quantities =
            abstraction.quantities().into_iter().filter(|var| !is_always_one(var)).collect();
        Self { quantities, groups: groups.collect(), comparisons: walk.comparisons(f), bounds }
    }

    /// Adds the comparisons of quantities that a goal makes, and says whether any was new.
    pub fn add_goal(&mut self, goal: Formula, f: &Formulas) -> bool {
        let mut walk = Walk::default();
        walk.formula(goal, f);
        let is_plain =
            |(var, _): &(Var, i64)| !matches!(f.definition(*var), Definition::Choice { .. });
        let mut new = walk.comparisons(f);
        new.retain(|Comparison { term, variables }| {
            let is_small_bound = term.terms().len() == 1 && term.constant().unsigned_abs() <= 1;
            !is_small_bound
                && term.terms().iter().all(is_plain)
                && variables.iter().all(|var| self.quantities.contains(var))
                && self.comparisons.iter().all(|old| old.term != *term)
        });
        let has_new = !new.is_empty();
        self.comparisons.splice(..0, new);
        has_new
    }
}

/// The sets of classes that are worth counting: all of them, the `later` ones in which no component
/// starts, those that share a state or a value or both, and each class alone.
fn groups(ty: &Type, later: Vec<usize>) -> Vec<Vec<usize>> {
    let mut by_feature = BTreeMap::<_, Vec<usize>>::new();
    for (at, ClassKey { state, values, tests }) in
        ty.classes.iter().map(|class| &class.key).enumerate()
    {
        let features = values.iter().copied().chain(tests.iter().map(|&truth| Some(truth.into())));
        for value in
            features.enumerate().filter(|(_, value)| value.is_some()).map(Some).chain([None])
        {
            for state in [None, Some(*state)] {
                by_feature.entry((state, value)).or_default().push(at);
            }
        }
    }
    let mut groups: Vec<Vec<usize>> = by_feature
        .into_values()
        .chain([later])
        .chain((0..ty.classes.len()).map(|at| vec![at]))
        .collect();
    groups.retain(|group| !group.is_empty());
    groups.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    groups.dedup();
    groups
}

/// Collects the comparisons and the free variables of formulas and terms.
#[derive(Default)]
struct Walk {
    seen: FxHashSet<Formula>,
    visited: FxHashSet<Var>,
    terms: Vec<Linear>,
    variables: Vec<Var>,
}

impl Walk {
    fn formula(&mut self, formula: Formula, f: &Formulas) {
        match f.node(formula) {
            _ if !self.seen.insert(formula.positive()) => {}
            Node::Boolean => {}
            Node::And(parts) => parts.iter().for_each(|&part| self.formula(part, f)),
            Node::AtMostZero(term) => {
                self.terms.push(term.clone());
                self.term(term, f);
            }
        }
    }

    fn term(&mut self, term: &Linear, f: &Formulas) {
        for &(var, _) in term.terms() {
            match f.definition(var) {
                _ if !self.visited.insert(var) => {}
                Definition::Free => self.variables.push(var),
                Definition::Choice { condition, then, otherwise } => {
                    self.formula(*condition, f);
                    [then, otherwise].into_iter().for_each(|part| self.term(part, f));
                }
                Definition::Min(a, b) => [a, b].into_iter().for_each(|part| self.term(part, f)),
                Definition::Quotient(dividend, _) => self.term(dividend, f),
            }
        }
    }

    fn comparisons(self, f: &Formulas) -> Vec<Comparison> {
        let comparison = |term: Linear| {
            let mut own = Self::default();
            own.term(&term, f);
            let definitions = own.visited.len() - own.variables.len();
            (definitions <= MOST_DEFINITIONS)
                .then_some(Comparison { term, variables: own.variables })
        };
        self.terms.into_iter().filter_map(comparison).collect()
    }
}
