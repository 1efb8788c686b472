//! Finds, bottom-up, the ways in which the placed parameters of each predicate can coincide.
//!
//! Two placed parameters are equal when they trace down to one component atom. That depends on the
//! derivation alone, never on the caller. Each way is a *variant*: with `rule Line(x, x) <- N(x)` and a
//! rule for longer lines, `Line(first, last)` has one variant with equal ends and one without. A
//! predicate with no variant derives nothing.

use rustc_hash::FxHashMap;

use super::clause::{Clause, Program};
use super::effort::Effort;
use super::error::{GrammarError, TOO_MANY_RULES, TOO_MANY_VARIANTS};
use super::expand::Expansion;
use crate::interner::Interner;
use crate::limits;
use crate::system::Var;

/// For each position, the first position that is equal to it.
pub(super) type Partition = Vec<usize>;

/// One way in which the placed parameters of an expanded predicate coincide.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    predicate: usize,
    /// A number of [`Aliases::partitions`]. Each borrowed position stands alone in it.
    pub partition: usize,
}

/// An expanded rule, with a variant for each of its calls.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Derivation {
    pub rule: usize,
    pub callees: Vec<usize>,
}

pub(super) struct Aliases {
    pub partitions: Interner<Partition>,
    pub variants: Interner<Variant>,
    /// The derivations of each variant.
    pub derivations: Vec<Vec<Derivation>>,
    /// The variants of each expanded predicate.
    pub of_predicate: Vec<Vec<usize>>,
}

impl Aliases {
    pub fn new(
        program: &Program,
        expansion: &Expansion,
        effort: &mut Effort,
    ) -> Result<Self, GrammarError> {
        let mut aliases = Self {
            partitions: Interner::default(),
            variants: Interner::default(),
            derivations: Vec::new(),
            of_predicate: vec![Vec::new(); expansion.predicates.len()],
        };
        let mut uses: Vec<Vec<(usize, usize)>> = vec![Vec::new(); expansion.predicates.len()];
        let mut ready: Vec<Derivation> = Vec::new();
        for (index, rule) in expansion.rules.iter().enumerate() {
            rule.callees.iter().enumerate().for_each(|(at, &p)| uses[p].push((index, at)));
            if rule.callees.is_empty() {
                ready.push(Derivation { rule: index, callees: Vec::new() });
            }
        }
        let (mut variant, mut count) = (0, 0);
        loop {
            count += ready.len();
            for derivation in ready.drain(..) {
                let known = aliases.partitions.len();
                let clause = expansion.clause(program, derivation.rule);
                aliases.derive(expansion.rules[derivation.rule].head, clause, derivation)?;
                let positions = (aliases.partitions.len() - known) * clause.parameters.len();
                effort.spend(
                    clause.variables.len() + 6 * clause.parameters.len(),
                    400 + 16 * positions,
                )?;
            }
            if variant == aliases.variants.len() {
                return Ok(aliases);
            }
            effort.spend(uses[aliases.variants[variant].predicate].len(), 0)?;
            for &(rule, at) in &uses[aliases.variants[variant].predicate] {
                let callees = &expansion.rules[rule].callees;
                let choices = aliases.pairings(variant, at, callees);
                ready.extend(choices.map(|callees| Derivation { rule, callees }));
                if count + ready.len() > limits::EXPANDED_RULES {
                    return Err(TOO_MANY_RULES);
                }
            }
            variant += 1;
        }
    }

    /// The choices of a variant for each callee that have `variant` at position `at`. The other
    /// callee gets no later variant, so that each choice is made only once.
    fn pairings(
        &self,
        variant: usize,
        at: usize,
        callees: &[usize],
    ) -> impl Iterator<Item = Vec<usize>> {
        let others = if callees.len() == 2 { &self.of_predicate[callees[1 - at]][..] } else { &[] };
        let earlier = others.iter().take_while(move |&&other| other + at <= variant);
        let pairs = earlier
            .map(move |&other| if at == 0 { vec![variant, other] } else { vec![other, variant] });
        pairs.chain((callees.len() == 1).then(|| vec![variant]))
    }

    /// Records a derivation, under the variant of its head that it gives.
    fn derive(
        &mut self,
        head: usize,
        clause: &Clause,
        derivation: Derivation,
    ) -> Result<(), GrammarError> {
        let names = self.merged_by_calls(clause, &derivation.callees);
        let equal = partition(clause.parameters.iter().map(|var| names[var.index()]));
        let partition = self.partitions.intern(equal);
        let variant = self.variants.intern(Variant { predicate: head, partition });
        if variant == self.derivations.len() {
            self.derivations.push(Vec::new());
            self.of_predicate[head].push(variant);
        }
        self.derivations[variant].push(derivation);
        if self.of_predicate[head].len() > limits::ALIAS_VARIANTS {
            return Err(TOO_MANY_VARIANTS);
        }
        Ok(())
    }

    /// A representative for each variable, once the calls have merged what they place.
    ///
    /// One position places each variable, so one step reaches its representative.
    pub fn merged_by_calls(&self, clause: &Clause, callees: &[usize]) -> Vec<Var> {
        let mut names: Vec<Var> = (0..clause.variables.len()).map(Var::new).collect();
        for (call, &variant) in clause.calls.iter().zip(callees) {
            for (at, &first) in self.partitions[self.variants[variant].partition].iter().enumerate()
            {
                if first != at {
                    names[call.args[at].index()] = call.args[first];
                }
            }
        }
        names
    }
}

/// Which of these variables are equal: `x, y, x` gives `0, 1, 0`.
pub(super) fn partition(vars: impl Iterator<Item = Var>) -> Partition {
    let mut firsts: FxHashMap<Var, usize> = FxHashMap::default();
    vars.enumerate().map(|(at, var)| *firsts.entry(var).or_insert(at)).collect()
}
