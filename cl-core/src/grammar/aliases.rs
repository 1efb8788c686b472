//! Finds, bottom-up, the ways in which the placed parameters of each predicate can coincide.
//!
//! Two placed parameters are equal when they trace down to one component atom. That depends on the
//! derivation alone, never on the caller. A predicate with no variant derives nothing.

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

pub(super) struct Aliases {
    pub partitions: Interner<Partition>,
    /// An expanded predicate, and a partition in which each borrowed position stands alone.
    pub variants: Interner<(usize, usize)>,
    /// The ways to derive each variant: an expanded rule and a variant for each of its calls.
    pub derivations: Vec<Vec<(usize, Vec<usize>)>>,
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
        let mut ready: Vec<(usize, Vec<usize>)> = Vec::new();
        for (index, rule) in expansion.rules.iter().enumerate() {
            rule.callees.iter().enumerate().for_each(|(at, &p)| uses[p].push((index, at)));
            ready.extend(rule.callees.is_empty().then(|| (index, Vec::new())));
        }
        let (mut variant, mut count) = (0, 0);
        loop {
            count += ready.len();
            for (rule, callees) in ready.drain(..) {
                let (known, clause) = (aliases.partitions.len(), expansion.clause(program, rule));
                aliases.derive(program, expansion, rule, callees)?;
                let positions = (aliases.partitions.len() - known) * clause.parameters.len();
                effort.spend(
                    clause.variables.len() + 6 * clause.parameters.len(),
                    400 + 16 * positions,
                )?;
            }
            if variant == aliases.variants.len() {
                return Ok(aliases);
            }
            effort.spend(uses[aliases.variants[variant].0].len(), 0)?;
            for &(rule, at) in &uses[aliases.variants[variant].0] {
                let callees = &expansion.rules[rule].callees;
                ready.extend(aliases.pairings(variant, at, callees).map(|pair| (rule, pair)));
                if count + ready.len() > limits::EXPANDED_RULES {
                    return Err(TOO_MANY_RULES);
                }
            }
            variant += 1;
        }
    }

    /// The choices of variants with `variant` at position `at`, each when its latest comes up.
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

    fn derive(
        &mut self,
        program: &Program,
        expansion: &Expansion,
        rule: usize,
        callees: Vec<usize>,
    ) -> Result<(), GrammarError> {
        let head = expansion.rules[rule].head;
        let clause = expansion.clause(program, rule);
        let names = self.merged_by_calls(clause, &callees);
        let equal = partition(clause.parameters.iter().map(|var| names[var.index()]));
        let variant = self.variants.intern((head, self.partitions.intern(equal)));
        if variant == self.derivations.len() {
            self.derivations.push(Vec::new());
            self.of_predicate[head].push(variant);
        }
        self.derivations[variant].push((rule, callees));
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
            for (at, &first) in self.partitions[self.variants[variant].1].iter().enumerate() {
                if first != at {
                    names[call.args[at].index()] = call.args[first];
                }
            }
        }
        names
    }
}

pub(super) fn partition(vars: impl Iterator<Item = Var>) -> Partition {
    let mut firsts: FxHashMap<Var, usize> = FxHashMap::default();
    vars.enumerate().map(|(at, var)| *firsts.entry(var).or_insert(at)).collect()
}
