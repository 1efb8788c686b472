//! What every run of a counter system satisfies, said of how often each move has fired.
//!
//! A *moment* is a point of the run, with a variable for each move: how often it has fired by then.
//! The marking at a moment is linear in those. At first there is only the run's end. A condition can
//! be given a moment of its own, just before a move first needs it or just after one last does, and
//! two moments can be required to come one after the other.
//!
//! Each fact is true of every run, so any of them may be left out. With all of them there is one phase
//! for each condition, and that is exact if no move lies on a cycle, each condition rises or falls, and
//! the moves that need a falling one do not bring it down.

use super::conditions::{Condition, Trend, conditions};
use super::system::CounterSystem;
use crate::arithmetic::{Formula, Linear, Substitution, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum When {
    End,
    /// Just before the first move that needs this condition, or the start if there is none.
    BeforeFirst(usize),
    /// Just after the last one, likewise.
    AfterLast(usize),
}

pub(super) struct Moment {
    pub when: When,
    /// By move. It is `None` for one that changes nothing, or that cannot have fired by then.
    pub fired: Vec<Option<Var>>,
    /// For each counter, its value at this moment. The counter itself is its value at the start.
    marking: Substitution,
}

/// Why a fact holds, as far as a proof tells its reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Justification {
    Counting,
    /// A move that has fired had this condition true.
    Guard(usize),
    Moment(When),
}

pub(super) struct Unrolling {
    pub system: CounterSystem,
    pub conditions: Vec<Condition>,
    /// The first is the end.
    pub moments: Vec<Moment>,
    pub facts: Vec<(Formula, Justification)>,
    /// The work done, for the caller to take.
    pub work: usize,
}

impl Unrolling {
    pub fn new(system: CounterSystem) -> Self {
        let mut work = 0;
        let conditions = conditions(&system, &mut work);
        let facts =
            vec![(system.start, Justification::Counting), (system.always, Justification::Counting)];
        let mut unrolling = Self { system, conditions, moments: Vec::new(), facts, work };
        unrolling.add_moment(When::End);
        unrolling
    }

    /// A formula about one marking, said of the marking at a moment.
    pub fn at(&mut self, moment: usize, formula: Formula) -> Formula {
        self.system.formulas.substitute(formula, &mut self.moments[moment].marking)
    }

    /// The number of steps of the run.
    pub fn length(&self) -> Linear {
        Linear::of(self.moments[0].fired.iter().flatten().map(|&fired| (fired, 1)))
    }

    pub fn add_moment(&mut self, when: When) {
        let nodes = self.system.formulas.node_count();
        let fired = self.firing_variables(when);
        let mut values: Vec<Linear> = self.system.counters.iter().map(|&c| c.into()).collect();
        for (each, fired) in self.system.moves.iter().zip(&fired) {
            let Some(fired) = *fired else { continue };
            each.effect.iter().for_each(|&(counter, amount)| values[counter] += fired * amount);
        }
        let mut marking = Substitution::default();
        self.system.counters.iter().zip(values).for_each(|(&c, value)| marking.set(c, value));
        let moment = self.moments.len();
        self.moments.push(Moment { when, fired, marking });

        let always = self.at(moment, self.system.always);
        let is_prefix = self.is_before(moment, 0);
        self.facts
            .extend([(always, Justification::Counting), (is_prefix, Justification::Counting)]);
        for condition in 0..self.conditions.len() {
            let was_true = self.was_true(condition, moment);
            self.add_if_needed(condition, moment, was_true, Justification::Guard(condition));
        }
        if let When::BeforeFirst(condition) | When::AfterLast(condition) = when {
            let is_enabled = self.is_enabled(condition, moment);
            self.add_if_needed(condition, 0, is_enabled, Justification::Moment(when));
        }
        self.work += 60 * (self.system.formulas.node_count() - nodes);
    }

    /// Requires that one of two moments comes no later than the other.
    pub fn order(&mut self, a: usize, b: usize) {
        let orders = [self.is_before(a, b), self.is_before(b, a)];
        self.facts.push((self.system.formulas.or(orders), Justification::Counting));
        self.work += 60 * self.system.moves.len();
    }

    fn firing_variables(&mut self, when: When) -> Vec<Option<Var>> {
        let needs = |condition: usize, at| self.conditions[condition].users.contains(&at);
        let variable = |at: usize| match when {
            _ if self.system.moves[at].effect.is_empty() => None,
            When::BeforeFirst(condition) if needs(condition, at) => None,
            When::AfterLast(condition) if needs(condition, at) => self.moments[0].fired[at],
            _ => Some(self.system.formulas.natural()),
        };
        (0..self.system.moves.len()).map(variable).collect()
    }

    fn fired(&self, moment: usize, at: usize) -> Linear {
        self.moments[moment].fired[at].map_or_else(Linear::default, Linear::from)
    }

    /// That no move has fired more often by moment `a` than by moment `b`.
    fn is_before(&mut self, a: usize, b: usize) -> Formula {
        let mut parts = Vec::new();
        for at in (0..self.system.moves.len()).filter(|&at| self.moments[a].fired[at].is_some()) {
            let (earlier, later) = (self.fired(a, at), self.fired(b, at));
            parts.push(self.system.formulas.le(earlier, later));
        }
        self.system.formulas.and(parts)
    }

    /// Adds that a formula holds if a move that needs the condition has fired by the moment.
    fn add_if_needed(
        &mut self,
        condition: usize,
        moment: usize,
        then: Formula,
        justification: Justification,
    ) {
        if then != Formula::TRUE {
            let uses = self.conditions[condition].users.iter().map(|&at| self.fired(moment, at));
            let uses: Linear = uses.sum();
            let is_needed = self.system.formulas.ge(uses, 1);
            self.facts.push((self.system.formulas.implies(is_needed, then), justification));
        }
    }

    /// What follows at a moment if a move that needs the condition has fired by then.
    fn was_true(&mut self, condition: usize, moment: usize) -> Formula {
        let Condition { formula, trend, .. } = self.conditions[condition];
        match (trend, self.changes(condition)) {
            // It was true at the start, which is what a formula without a moment speaks of.
            (Trend::STEADY, _) | (Trend::FALLING, None) => formula,
            (Trend::RISING, None) => self.at(moment, formula),
            // The term was at most 0 before that firing, which added its own change, and no move raises
            // it. So a move that needs `echoes >= 2` and sends an echo leaves `echoes >= 3`.
            (Trend::RISING, Some((term, changes))) => {
                let least = changes.iter().map(|&(_, change)| change).max().unwrap_or(0);
                let now =
                    self.system.formulas.substitute_in(&term, &mut self.moments[moment].marking);
                self.system.formulas.le(now, least)
            }
            // No move lowers the term, and it was at most 0 before the last firing that needed it. So
            // a move that needs `crashes < F` and counts a crash fires at most `F` times.
            (Trend::FALLING, Some((term, changes))) => {
                let most = changes.iter().map(|&(_, change)| change).max().unwrap_or(0);
                let spent = changes.iter().map(|&(at, change)| self.fired(moment, at) * change);
                let spent: Linear = spent.sum();
                self.system.formulas.le(term + spent, most)
            }
            _ => Formula::TRUE,
        }
    }

    /// If the condition is `term <= 0` over free variables, that term, and what each move that needs
    /// the condition adds to it.
    fn changes(&self, condition: usize) -> Option<(Linear, Vec<(usize, i64)>)> {
        let (Condition { formula, users, .. }, system) =
            (&self.conditions[condition], &self.system);
        let term = system.formulas.as_inequality(*formula)?;
        if !system.formulas.has_only_free_variables(&term) {
            return None;
        }
        let change = |&at: &usize| {
            let products = system.moves[at].effect.iter().filter_map(|&(counter, amount)| {
                Some(Linear::from(amount) * term.factor_of(system.counters[counter])?)
            });
            Some((at, products.sum::<Linear>().as_constant()?))
        };
        let changes = users.iter().map(change).collect::<Option<_>>()?;
        Some((term, changes))
    }

    /// That one of the moves which need the condition, and which fire in the run, is enabled at the
    /// condition's own moment, or has just been.
    fn is_enabled(&mut self, condition: usize, moment: usize) -> Formula {
        let Condition { formula, trend, ref users } = self.conditions[condition];
        let is_after = matches!(self.moments[moment].when, When::AfterLast(_));
        let mut cases = Vec::new();
        for at in users.clone() {
            // For a condition that only turns one way, the other conjuncts have their own moments.
            let mut needed =
                if trend == Trend::ANY { self.system.moves[at].guard } else { formula };
            if is_after {
                let mut undo = Substitution::default();
                for &(counter, amount) in &self.system.moves[at].effect {
                    undo.set(self.system.counters[counter], self.system.counters[counter] - amount);
                }
                needed = self.system.formulas.substitute(needed, &mut undo);
            }
            cases.push((self.at(moment, needed), self.fired(0, at)));
        }
        cases.sort();
        let formulas = &mut self.system.formulas;
        let groups = cases.chunk_by(|a, b| a.0 == b.0).map(|group| {
            let fires = formulas.ge(group.iter().map(|(_, fired)| fired).sum::<Linear>(), 1);
            formulas.and([fires, group[0].0])
        });
        let groups: Vec<Formula> = groups.collect();
        formulas.or(groups)
    }
}
