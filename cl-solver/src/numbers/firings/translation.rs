//! The counter system of an abstraction, if every move adds constants to the counters.

use std::ops::Range;

use cl_core::system::ComponentTypeId;

use super::system::{CounterSystem, Move, Shift};
use crate::arithmetic::{Formula, Formulas, Linear, Var};
use crate::budget::{Exhausted, Meter};
use crate::numbers::abstraction::{self, Abstraction, Party, Share, Transition};
use crate::tuning::firings::MOST_MOVES;

/// Where the counters of each component type are: those of its classes, and then its numbers.
pub(super) struct Layout(Vec<Range<usize>>);

impl Layout {
    pub fn new(abstraction: &Abstraction) -> Self {
        let mut next = 0;
        let classes = abstraction.types.iter().map(|ty| {
            let classes = next..next + ty.classes.len();
            next = classes.end + ty.numbers.len();
            classes
        });
        Self(classes.collect())
    }

    pub fn classes(&self, ty: ComponentTypeId) -> Range<usize> {
        self.0[ty.index()].clone()
    }

    pub fn number(&self, ty: ComponentTypeId, number: usize) -> usize {
        self.0[ty.index()].end + number
    }

    /// The type and the class that a counter counts.
    pub fn class_of(&self, counter: usize) -> (ComponentTypeId, usize) {
        let ty = self.0.partition_point(|classes| classes.end <= counter);
        (ComponentTypeId::new(ty), counter - self.0[ty].start)
    }
}

/// There is none if a crowd has numbers, an interaction carries an arbitrary number, a broadcast
/// changes anybody, or an update does more than add a plain number.
pub(super) fn counter_system(
    abstraction: &Abstraction,
    mut formulas: Formulas,
    meter: &mut Meter,
) -> Result<Option<CounterSystem>, Exhausted> {
    if abstraction.types.iter().any(|ty| ty.has_sums()) {
        return Ok(None);
    }
    let counters: Vec<Var> = (abstraction.types.iter())
        .flat_map(|ty| ty.counts().chain(ty.numbers.iter().map(|number| number.var)))
        .collect();
    let layout = Layout::new(abstraction);
    let mut translator =
        Translator { abstraction, layout, counters: &counters, formulas: &mut formulas };
    let mut moves = Vec::new();
    for transition in &abstraction.transitions {
        let combinations = transition.singles().iter().map(|party| party.moves.len());
        let combinations = combinations.fold(1, usize::saturating_mul);
        if combinations.saturating_add(moves.len()) > MOST_MOVES || !transition.open.is_empty() {
            return Ok(None);
        }
        for combination in 0..combinations {
            meter.tick(100 * transition.parties.len())?;
            match translator.translate(transition, combination) {
                None => return Ok(None),
                Some(each) if each.guard == Formula::FALSE => {}
                Some(each) => moves.push(each),
            }
        }
    }
    let natural: Vec<Formula> = counters.iter().map(|&counter| formulas.ge(counter, 0)).collect();
    Ok(Some(CounterSystem {
        constants: abstraction.ranged.clone(),
        start: abstraction.start,
        always: formulas.and(natural.into_iter().chain([abstraction.always])),
        size: abstraction.size(),
        formulas,
        counters,
        moves,
    }))
}

struct Translator<'a> {
    abstraction: &'a Abstraction<'a>,
    layout: Layout,
    counters: &'a [Var],
    formulas: &'a mut Formulas,
}

impl Translator<'_> {
    /// The digits of `combination` pick one move for each party that takes part singly.
    fn translate(&mut self, transition: &Transition, mut combination: usize) -> Option<Move> {
        let (mut guard, mut shifts, mut is_due) = (Vec::new(), Vec::new(), true);
        let mut changes: Vec<(usize, i64)> = Vec::new();
        let singles = transition.singles();
        for (at, party) in singles.iter().enumerate() {
            let (ty, first) = (&self.abstraction[party.ty], self.layout.classes(party.ty).start);
            let picked = &party.moves[combination % party.moves.len()];
            combination /= party.moves.len();
            let shift = Shift { from: first + picked.from, to: first + picked.to };
            shifts.push(shift);
            changes.extend([(shift.from, -1), (shift.to, 1)]);
            for (at, (number, new)) in ty.numbers.iter().zip(&picked.updates).enumerate() {
                changes.push((self.layout.number(party.ty, at), (new - number.var).as_constant()?));
            }
            // A lone component cannot take two parts, not even from different classes.
            let is_taken = ty.is_lone && singles[..at].iter().any(|other| other.ty == party.ty);
            let others = self.others(shift.from, &shifts);
            guard.extend([picked.guard, (!is_taken).into(), self.formulas.ge(others, 0)]);
            is_due &= !picked.is_optional;
        }
        for party in &transition.parties[singles.len()..] {
            guard.push(self.consents(party, &shifts)?);
        }
        changes.sort_unstable();
        let effect = changes.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let sum = same.iter().try_fold(0, |sum: i64, &(_, amount)| sum.checked_add(amount));
            Some((same[0].0, sum?))
        });
        let mut effect: Vec<(usize, i64)> = effect.collect::<Option<_>>()?;
        effect.retain(|&(_, amount)| amount != 0);
        Some(Move {
            name: self.abstraction.name_of(transition),
            guard: self.formulas.and(guard),
            is_exact: transition.parties.iter().all(|party| !party.is_wired),
            effect,
            is_due,
            shifts,
        })
    }

    /// How many members of a class do not take part singly.
    fn others(&self, class: usize, singles: &[Shift]) -> Linear {
        self.counters[class] - singles.iter().filter(|shift| shift.from == class).count() as i64
    }

    /// That a party of several components does not block the step. `None` if it may change somebody.
    /// One with a scope is taken never to block, which makes the move inexact.
    fn consents(&mut self, party: &Party, singles: &[Shift]) -> Option<Formula> {
        let ty = &self.abstraction[party.ty];
        let stays = |each: &abstraction::Move| {
            let mut updates = ty.numbers.iter().zip(&each.updates);
            each.from == each.to && updates.all(|(number, new)| *new == number.var.into())
        };
        if !party.moves.iter().all(stays) {
            return None;
        } else if party.share != Share::All || party.is_wired {
            return Some(Formula::TRUE);
        }
        let (mut parts, mut refusers) = (Vec::new(), Linear::default());
        for (class, counter) in self.layout.classes(party.ty).enumerate() {
            let guards =
                party.moves.iter().filter(|each| each.from == class).map(|each| each.guard);
            match (self.formulas.or(guards), self.others(counter, singles)) {
                (Formula::FALSE, others) => refusers += others,
                (can_move, others) => {
                    let is_empty = self.formulas.le(others, 0);
                    parts.push(self.formulas.or([is_empty, can_move]));
                }
            }
        }
        parts.push(self.formulas.le(refusers, 0));
        Some(self.formulas.and(parts))
    }
}
