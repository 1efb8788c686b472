//! Tries to put the firings of a model in an order in which each is enabled.
//!
//! If all conditions rise and no move lies on a cycle, any order that goes on while it can will do.
//! Otherwise this is a heuristic, and the conditions on which it gets stuck say what to unroll.

use super::conditions::{Condition, Trend};
use super::system::CounterSystem;
use crate::arithmetic::{Linear, Model};
use crate::tuning::firings::LONGEST_SCHEDULE;

/// A run of a counter system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub constants: Vec<i64>,
    /// The counters at the start.
    pub start: Vec<i64>,
    /// Each move, and how many times in a row it fires.
    pub bursts: Vec<(usize, i64)>,
}

impl Run {
    /// The number of its steps.
    pub fn length(&self) -> i64 {
        self.bursts.iter().map(|&(_, times)| times).fold(0, i64::saturating_add)
    }
}

/// The false conditions of the moves that are still to fire, the most promising to unroll first.
#[derive(Default)]
pub(super) struct Obstacles {
    /// These turn only one way, and some move that needs one waits for none of the `unsteady`.
    pub nearest: Vec<usize>,
    /// The others that turn only one way.
    pub others: Vec<usize>,
    /// These may turn both ways.
    pub unsteady: Vec<usize>,
}

impl Obstacles {
    pub fn groups(&self) -> [&[usize]; 3] {
        [&self.nearest, &self.others, &self.unsteady]
    }
}

pub(super) struct Scheduler<'a> {
    system: &'a CounterSystem,
    conditions: &'a [Condition],
    pub run: Run,
    counters: Vec<i64>,
    /// By move.
    fired: Vec<i64>,
    /// How often each move is to have fired in the end.
    plan: &'a [i64],
    pub work: usize,
}

impl<'a> Scheduler<'a> {
    /// `run` gives the start, and has no steps yet.
    pub fn new(
        system: &'a CounterSystem,
        conditions: &'a [Condition],
        run: Run,
        plan: &'a [i64],
    ) -> Self {
        let (counters, fired) = (run.start.clone(), vec![0; plan.len()]);
        Self { system, conditions, run, counters, fired, plan, work: 0 }
    }

    /// Whether the firings that are left add up to no change, so that the marking is the planned one.
    /// A model may count firings round a cycle that no component ever enters.
    pub fn has_arrived(&self) -> bool {
        let mut changes = vec![Linear::default(); self.counters.len()];
        for (at, each) in self.system.moves.iter().enumerate() {
            let left = Linear::from(self.plan[at] - self.fired[at]);
            each.effect.iter().for_each(|&(counter, by)| changes[counter].add_multiple(by, &left));
        }
        changes.iter().all(|change| change.as_constant() == Some(0))
    }

    /// Fires moves until each has fired as often as `target` says, and says whether it got there.
    /// It puts off those that would make a falling condition false while the plan still needs it.
    pub fn advance_to(&mut self, target: &[i64]) -> bool {
        while self.run.bursts.len() < LONGEST_SCHEDULE {
            let bursts = self.run.bursts.len();
            for (at, wanted) in target.iter().enumerate() {
                let mut times = wanted - self.fired[at];
                while times > 0 && !(self.can_fire(at, times) && self.is_harmless(at, times)) {
                    times = if self.can_fire(at, 1) { times / 2 } else { 0 };
                }
                self.fire(at, times);
            }
            if self.run.bursts.len() == bursts {
                let mut all = 0..target.len();
                match all.find(|&at| self.fired[at] < target[at] && self.can_fire(at, 1)) {
                    Some(at) => self.fire(at, 1),
                    None => break,
                }
            }
        }
        self.fired == target
    }

    pub fn obstacles(&mut self, target: &[i64]) -> Obstacles {
        let mut marking = self.marking(0, 0);
        let is_left = |at: usize| self.fired[at] < target[at];
        let (unsteady, one_way): (Vec<usize>, Vec<usize>) = (0..self.conditions.len())
            .filter(|&c| self.conditions[c].users.iter().any(|&at| is_left(at)))
            .filter(|&c| {
                marking.holds(&self.system.formulas, self.conditions[c].formula) != Some(true)
            })
            .partition(|&c| self.conditions[c].trend == Trend::ANY);
        let waits = |at| unsteady.iter().any(|&c| self.conditions[c].users.contains(&at));
        let (nearest, others) = one_way
            .into_iter()
            .partition(|&c| self.conditions[c].users.iter().any(|&at| is_left(at) && !waits(at)));
        Obstacles { nearest, others, unsteady }
    }

    /// Only the first and the last firing are tried, which is exact unless the guard has a gap.
    fn can_fire(&mut self, at: usize, times: i64) -> bool {
        let (formulas, guard) = (&self.system.formulas, self.system.moves[at].guard);
        let fits = |&(counter, amount): &(usize, i64)| {
            amount.checked_mul(times).and_then(|n| n.checked_add(self.counters[counter])).is_some()
        };
        self.system.moves[at].effect.iter().all(fits)
            && self.marking(at, 0).holds(formulas, guard) == Some(true)
            && (times == 1 || self.marking(at, times - 1).holds(formulas, guard) == Some(true))
    }

    /// Whether so many firings leave each falling condition true that is still needed.
    fn is_harmless(&mut self, at: usize, times: i64) -> bool {
        let (mut before, mut after) = (self.marking(at, 0), self.marking(at, times));
        let is_left =
            |&user: &usize| self.fired[user] + times * i64::from(user == at) < self.plan[user];
        self.work += 2 * self.conditions.len();
        self.conditions.iter().filter(|c| c.trend == Trend::FALLING).all(|condition| {
            !condition.users.iter().any(is_left)
                || after.holds(&self.system.formulas, condition.formula) == Some(true)
                || before.holds(&self.system.formulas, condition.formula) != Some(true)
        })
    }

    fn fire(&mut self, at: usize, times: i64) {
        if times > 0 {
            let effect = &self.system.moves[at].effect;
            effect.iter().for_each(|&(counter, amount)| self.counters[counter] += amount * times);
            self.fired[at] += times;
            self.run.bursts.push((at, times));
        }
    }

    /// The marking after a move has fired so many more times.
    fn marking(&mut self, at: usize, times: i64) -> Model {
        self.work += 30 + self.counters.len();
        let mut counters = self.counters.clone();
        for &(counter, amount) in self.system.moves.get(at).map_or(&[][..], |each| &each.effect) {
            counters[counter] += amount * times;
        }
        self.system.marking(&self.run.constants, &counters)
    }
}
