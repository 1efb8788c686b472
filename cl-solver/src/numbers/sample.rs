//! The markings that every guess must allow: random runs of the abstraction, and whatever a failed
//! step of the induction has led to. The sample saves questions, and no proof rests on it.

use rustc_hash::FxHashSet;

use super::abstraction::{Abstraction, Number, Party, Type};
use super::point::{Component, Point};
use super::random_step::{Random, RandomStep};
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Model, Solver};
use crate::budget::{Exhausted, Meter};
use crate::tuning::numbers::{
    FROM_A_START, LARGEST_START, LONGEST_WALK, MOST_NAMED_IN_SAMPLE, QUESTION_WORK, STARTS,
    STEPS_FOR_EACH, STEPS_IN_ONE_ORDER, Walks,
};

#[derive(Default)]
pub(super) struct Sample {
    pub points: Vec<Point>,
    /// The distinct effects of the steps seen: by how much each value changed, with its index.
    pub changes: Vec<Vec<(usize, i64)>>,
    known_points: FxHashSet<Point>,
    known_changes: FxHashSet<Vec<(usize, i64)>>,
    /// How often each transition was taken.
    taken: Vec<usize>,
    random: Random,
}

impl Sample {
    pub fn new(abstraction: &Abstraction) -> Self {
        Self { taken: vec![0; abstraction.transitions.len()], ..Self::default() }
    }

    /// Runs from so many small starts.
    pub fn grow(
        &mut self,
        abstraction: &Abstraction,
        starts: usize,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut solver = Solver::default();
        solver.assert(abstraction.always);
        solver.assert(abstraction.start);
        for round in 0..starts {
            let most = 1 + round % STARTS * LARGEST_START / (STARTS - 1);
            let Some(mut model) = self.random_start(abstraction, most, &mut solver, f, meter)?
            else {
                break;
            };
            let Some(start) = start(abstraction, |term| model.value(f, term)) else { break };
            let counts = abstraction.types.iter().flat_map(Type::counts);
            let counts = counts.map(|count| start.values[count.index()]);
            let size = counts.fold(0, i64::saturating_add) as usize;
            let length =
                size.saturating_mul(STEPS_FOR_EACH).clamp(FROM_A_START.length, LONGEST_WALK);
            self.add(abstraction, start, Walks { length, ..FROM_A_START }, f, meter)?;
        }
        Ok(())
    }

    /// A start in which each constant, count and number reaches a random lower bound if it can. The
    /// bounds are less than `most`, for a constant counted from its least value.
    fn random_start(
        &mut self,
        abstraction: &Abstraction,
        most: usize,
        solver: &mut Solver,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Option<Model>, Exhausted> {
        let mut preferences = Vec::new();
        // Later constants are often multiples of earlier ones, so several must each stay smaller.
        let most_of_constant =
            if abstraction.ranged.len() > 1 { most.div_ceil(2) + 1 } else { most };
        for &constant in &abstraction.ranged {
            let Some(mut model) = Self::solve_preferring(&mut preferences, solver, f, meter)?
            else {
                return Ok(None);
            };
            let least = model.value(f, constant).unwrap_or(0);
            preferences.push(
                f.ge(constant, least.saturating_add(self.random.below(most_of_constant) as i64)),
            );
        }
        let origins = abstraction.origins.iter();
        for term in origins
            .clone()
            .map(|origin| &origin.count)
            .chain(origins.flat_map(|origin| &origin.witness))
        {
            preferences.push(
                f.ge(term, self.random.below(most + most / 2).saturating_sub(most / 2) as i64),
            );
        }
        preferences
            .retain(|&preference| preference != Formula::TRUE && preference != Formula::FALSE);
        Self::solve_preferring(&mut preferences, solver, f, meter)
    }

    /// A start that meets the preferences. Where some conflict, the latest of them is removed.
    fn solve_preferring(
        preferences: &mut Vec<Formula>,
        solver: &mut Solver,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Option<Model>, Exhausted> {
        loop {
            match solver.check_within(f, preferences, QUESTION_WORK, meter)? {
                Answer::Sat(model) => return Ok(Some(model)),
                Answer::Unsat => match preferences
                    .iter()
                    .rposition(|preference| solver.core().contains(preference))
                {
                    Some(latest) => preferences.remove(latest),
                    None => return Ok(None),
                },
                Answer::Paused | Answer::Overflow => return Ok(None),
            };
        }
    }

    /// Adds a marking, and so many runs from it.
    pub fn add(
        &mut self,
        abstraction: &Abstraction,
        from: Point,
        walks: Walks,
        f: &Formulas,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.insert(&from);
        let mut order: Vec<usize> = (0..abstraction.transitions.len()).collect();
        for walk in 0..walks.count {
            let mut point = from.clone();
            for step in 0..walks.length {
                // Half of the runs favour rare transitions, and the others repeat themselves.
                if walk % 2 == 0 || step == 0 || self.random.below(STEPS_IN_ONE_ORDER) == 0 {
                    (1..order.len()).for_each(|last| order.swap(last, self.random.below(last + 1)));
                }
                if walk % 2 == 0 {
                    order.sort_by_key(|&at| self.taken[at].checked_ilog2());
                }
                let mut tried = 0;
                let next = order.iter().find_map(|&at| {
                    tried += 1;
                    let mut attempt =
                        RandomStep { abstraction, f, random: &mut self.random, from: &point };
                    Some((at, attempt.fire(&abstraction.transitions[at])?))
                });
                meter.tick(50 + 20 * tried + order.len() + point.values.len() / 2)?;
                let Some((at, next)) = next else { break };
                self.taken[at] += 1;
                self.note_change(abstraction, at, &point, &next);
                self.insert(&next);
                point = next;
            }
        }
        meter.hold(self.points.len(), self.points.len() * (400 + 16 * from.values.len()))
    }

    /// Adds the effect of a step to [`changes`](Self::changes), unless it is a broadcast or resets a
    /// number. Such a step may raise a sum that is bounded all the same, as refilling a pool does.
    pub fn note_change(
        &mut self,
        abstraction: &Abstraction,
        transition: usize,
        before: &Point,
        after: &Point,
    ) {
        let transition = &abstraction.transitions[transition];
        let resets = |party: &Party| {
            let is_reset = |(number, new): (&Number, &Linear)| {
                new.terms()
                    .iter()
                    .all(|(var, _)| *var != number.var && abstraction.ranged.contains(var))
            };
            let ty = &abstraction[party.ty];
            ty.is_lone
                && party.moves.iter().any(|m| ty.numbers.iter().zip(&m.updates).any(is_reset))
        };
        if !transition.crowds().is_empty() || transition.singles().iter().any(resets) {
            return;
        }
        let differences =
            before.values.iter().zip(&after.values).map(|(old, new)| new.saturating_sub(*old));
        let change: Vec<(usize, i64)> =
            differences.enumerate().filter(|&(_, by)| by != 0).collect();
        if !self.known_changes.contains(&change) {
            self.known_changes.insert(change.clone());
            self.changes.push(change);
        }
    }

    fn insert(&mut self, point: &Point) {
        if !self.known_points.contains(point) {
            self.known_points.insert(point.clone());
            self.points.push(point.clone());
        }
    }
}

/// The start in which all components of an origin have the numbers of its witness.
fn start(
    abstraction: &Abstraction,
    mut value: impl FnMut(&Linear) -> Option<i64>,
) -> Option<Point> {
    let quantities = abstraction.quantities();
    let mut values = vec![0; quantities.iter().map(|var| var.index() + 1).max().unwrap_or(0)];
    for var in quantities {
        values[var.index()] = value(&var.into())?;
    }
    let classes = abstraction.types.iter().flat_map(|ty| &ty.classes);
    classes.flat_map(|class| &class.sums).for_each(|sum| values[sum.index()] = 0);
    let mut components = Vec::new();
    for origin in abstraction.origins.iter().filter(|origin| abstraction[origin.ty].has_sums()) {
        let count = value(&origin.count)?;
        let numbers: Vec<i64> = origin.witness.iter().map(&mut value).collect::<Option<_>>()?;
        for (sum, number) in abstraction[origin.ty].classes[origin.class].sums.iter().zip(&numbers)
        {
            values[sum.index()] = number.checked_mul(count)?.checked_add(values[sum.index()])?;
        }
        let component = Component { ty: origin.ty, class: origin.class, numbers };
        components.extend(std::iter::repeat_n(component, MOST_NAMED_IN_SAMPLE.min(count as usize)));
    }
    components.sort_unstable();
    Some(Point { values, components })
}
