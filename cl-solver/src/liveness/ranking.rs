//! Rule 6: what a step spends, other steps must make again.
//!
//! The steps of a limit form a circulation, which leaves each count and each sum as it was. By
//! duality, a step that is in no circulation lowers some linear function that no step raises.

use cl_core::interner::Interner;
use rustc_hash::FxHashMap;

use super::certificate::{Quantity, Role};
use super::graph::Move;
use super::limit::{Limit, Slot};
use crate::arithmetic;
use crate::budget::{Exhausted, Meter};

pub(super) type Weights = Vec<(Role, Quantity, i64)>;

/// A place of the Petri net whose circulations are sought.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    Of(Role, Quantity),
    /// A step puts a token here, and the move that is taken for one of its slots removes it.
    Slot {
        step: usize,
        slot: usize,
    },
}

/// Weights with which [`apply`] drops every move that is in no circulation, if it may drop any.
pub(super) fn find(limit: &Limit, meter: &mut Meter) -> Result<Option<Weights>, Exhausted> {
    let moves = |slot| limit.moves_of(slot);
    let is_active = |slot| moves(slot).any(|m| !m.changes_nothing());
    let has_numbers = |slot| moves(slot).any(|m| !m.changes.is_empty());
    // Where components move alone, rule 2 has left only cycles, and a cycle is a circulation.
    if limit.steps.iter().all(|step| {
        step.slots.iter().filter(|slot| is_active(slot)).count() < 2
            && !step.slots.iter().any(has_numbers)
    }) {
        return Ok(None);
    }
    let (mut places, mut effects) = (Interner::<Place>::default(), Vec::<Vec<(Place, i64)>>::new());
    for (at, step) in limit.steps.iter().enumerate() {
        let mut whole = Vec::new();
        for (position, slot) in step.slots.iter().enumerate().filter(|(_, slot)| is_active(slot)) {
            meter.tick(20 * slot.moves.len())?;
            let mut choices: Vec<_> =
                moves(slot).map(|m| effect(slot.role, m, &mut effects)).collect();
            if is_crowd(limit, slot) {
                effects.append(&mut choices);
                continue;
            }
            choices.extend(may_pass(slot).then(Vec::new));
            if let [only] = &mut choices[..] {
                whole.append(only);
                continue;
            }
            let token = Place::Slot { step: at, slot: position };
            choices.iter_mut().for_each(|choice| choice.push((token.clone(), -1)));
            effects.append(&mut choices);
            whole.push((token, 1));
        }
        effects.push(whole);
    }
    let mut effects: Vec<_> =
        effects.into_iter().map(|effect| numbered(effect, &mut places)).collect();
    effects.retain(|effect| !effect.is_empty());
    effects.sort_unstable();
    effects.dedup();
    let Some(weights) = arithmetic::ranking(places.len(), &effects, meter)? else {
        return Ok(None);
    };
    let weights = places.values().iter().zip(weights).filter_map(|(place, weight)| match *place {
        Place::Of(role, quantity) if weight != 0 => Some((role, quantity, weight)),
        _ => None,
    });
    Ok(Some(weights.collect::<Weights>()).filter(|weights| !weights.is_empty()))
}

/// The effect of a move. If it adds, say, at least 1 to a number, the effect adds exactly 1, and
/// `others` gets a further effect that adds 1 and can be repeated at will.
fn effect(role: Role, m: &Move, others: &mut Vec<Vec<(Place, i64)>>) -> Vec<(Place, i64)> {
    let count = |local: usize| Place::Of(role, Quantity::Count(local));
    let mut effect = vec![(count(m.from.index()), -1), (count(m.to.index()), 1)];
    for change in &m.changes {
        let sum = Place::Of(role, Quantity::Sum(change.field));
        effect.push((sum.clone(), change.least.or(change.most).unwrap_or(0)));
        let drifts: &[i64] = match (change.least, change.most) {
            (None, None) => &[1, -1],
            (None, Some(_)) => &[-1],
            (least, most) if least == most => &[],
            (Some(_), _) => &[1],
        };
        others.extend(drifts.iter().map(|&by| vec![(sum.clone(), by)]));
    }
    effect
}

/// The effect on numbered places, with one term for each place that it changes.
fn numbered(effect: Vec<(Place, i64)>, places: &mut Interner<Place>) -> Vec<(usize, i64)> {
    let mut terms: Vec<_> =
        effect.into_iter().map(|(place, by)| (places.intern(place), by)).collect();
    terms.sort_unstable();
    let total = |run: &[(usize, i64)]| {
        (run[0].0, run.iter().fold(0i64, |sum, term| sum.saturating_add(term.1)))
    };
    terms.chunk_by(|a, b| a.0 == b.0).map(total).filter(|term| term.1 != 0).collect()
}

/// Drops each move that lowers the weighted sum whenever it is taken. If some step can raise the sum,
/// the limit is left as it is.
pub(super) fn apply(
    limit: &mut Limit,
    weights: &Weights,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    meter.tick(4 * limit.size())?;
    let weights: FxHashMap<(Role, Quantity), i128> =
        weights.iter().map(|&(role, quantity, weight)| ((role, quantity), weight.into())).collect();
    let mut steps = limit.steps.clone();
    for step in &mut steps {
        let gains = step.slots.iter().map(|slot| {
            limit
                .moves_of(slot)
                .map(|m| gain(&weights, slot.role, m))
                .collect::<Option<Vec<i128>>>()
        });
        let Some(gains) = gains.collect::<Option<Vec<Vec<i128>>>>() else { return Ok(()) };
        // For each slot, the most that it can add.
        let mut greatest: Vec<i128> = Vec::new();
        for (slot, gains) in step.slots.iter().zip(&gains) {
            let abstains = is_crowd(limit, slot) || may_pass(slot);
            let most = gains.iter().copied().chain(abstains.then_some(0)).max().unwrap_or(0);
            if most > 0 && is_crowd(limit, slot) {
                return Ok(());
            }
            greatest.push(most);
        }
        let total: i128 = greatest.iter().sum();
        if total > 0 {
            return Ok(());
        }
        for ((slot, gains), most) in step.slots.iter_mut().zip(gains).zip(greatest) {
            let mut gains = gains.into_iter();
            slot.moves.retain(|_| gains.next().is_some_and(|gain| total - most + gain == 0));
            if let Some(passed) = slot.passed.as_mut().filter(|_| total - most < 0) {
                *passed = Default::default();
            }
        }
    }
    limit.steps = steps;
    limit.settle(meter)
}

/// The most that a move adds to the weighted sum, if that has a bound.
fn gain(weights: &FxHashMap<(Role, Quantity), i128>, role: Role, m: &Move) -> Option<i128> {
    let weight = |quantity| weights.get(&(role, quantity)).copied().unwrap_or(0);
    let mut gain = weight(Quantity::Count(m.to.index())) - weight(Quantity::Count(m.from.index()));
    for change in &m.changes {
        let weight = weight(Quantity::Sum(change.field));
        if weight != 0 {
            let by = if weight > 0 { change.most } else { change.least }?;
            gain += i128::from(i64::try_from(weight * i128::from(by)).ok()?);
        }
    }
    Some(gain)
}

/// Whether any number of components can have the slot in one step.
fn is_crowd(limit: &Limit, slot: &Slot) -> bool {
    slot.passed.is_some() && !limit.is_pinned(slot.role)
}

fn may_pass(slot: &Slot) -> bool {
    slot.passed.as_ref().is_some_and(|passed| !passed.is_empty())
}
