//! What holds in a marking that a fair run returns to for ever.
//!
//! An instance is finite, so the moves that fire for ever form a circulation, and a ranking function
//! shows which moves are in none. If that is all which change anything, the run comes to rest, and
//! liveness is a question about one marking.

use super::conditions::{Trend, Trends};
use super::system::CounterSystem;
use crate::arithmetic::{Formula, ranking};
use crate::budget::{Exhausted, Meter};

pub(super) struct Limit {
    /// It holds in each marking that a fair run visits infinitely often.
    pub formula: Formula,
    /// Whether some move that changes a counter may fire for ever.
    pub has_cycles: bool,
    /// The counters that only grow, and whose ranges are all that stops some moves from going round.
    pub caps: Vec<usize>,
}

/// The formula is weak fairness, for each due move that meets all of these:
///
/// - It fires only finitely often, and its guard is exact.
/// - The recurring moves turn its guard at most one way, so in the limit the guard is constant.
/// - No recurring move leaves its owner's class, so in the limit the same components stay there.
///
/// If such a move is enabled in the limit, each member of that class can own it in every marking. So
/// each must keep owning due steps, and some recurring due move of that class is enabled too.
pub(super) fn limit(system: &mut CounterSystem, meter: &mut Meter) -> Result<Limit, Exhausted> {
    let may_recur = may_recur(system, |_| true, meter)?;
    let caps = caps(system, &may_recur, meter)?;
    let recurring: Vec<usize> = (0..may_recur.len()).filter(|&at| may_recur[at]).collect();
    let mut trends = Trends::new(system, recurring.iter().copied());
    // A guard that turns only one way stops turning.
    let settles: Vec<bool> =
        system.moves.iter().map(|each| trends.of_formula(each.guard) != Trend::ANY).collect();
    meter.tick(trends.work + system.moves.len() * (10 + recurring.len() / 4))?;

    let CounterSystem { formulas, moves, .. } = system;
    let mut parts = Vec::new();
    for (at, each) in moves.iter().enumerate() {
        let is_left = || recurring.iter().any(|&other| moves[other].leaves(each.owner()));
        if each.is_due && each.is_exact && !may_recur[at] && settles[at] && !is_left() {
            let alternatives = (recurring.iter().copied())
                .filter(|&other| moves[other].is_due && moves[other].owner() == each.owner())
                .map(|other| if settles[other] { moves[other].guard } else { Formula::TRUE });
            parts.push(formulas.or(alternatives.chain([!each.guard])));
        }
    }
    let has_cycles = recurring.iter().any(|&at| !moves[at].effect.is_empty());
    Ok(Limit { formula: formulas.and(parts), has_cycles, caps })
}

/// See [`Limit::caps`]. They are only for the report.
fn caps(
    system: &CounterSystem,
    recurs: &[bool],
    meter: &mut Meter,
) -> Result<Vec<usize>, Exhausted> {
    let mut only_grows = vec![true; system.counters.len()];
    for each in &system.moves {
        each.effect.iter().for_each(|&(counter, amount)| only_grows[counter] &= amount > 0);
    }
    let uncapped = may_recur(system, |counter| !only_grows[counter], meter)?;
    let stopped = (0..recurs.len()).filter(|&at| uncapped[at] && !recurs[at]);
    let changed = stopped.flat_map(|at| &system.moves[at].effect).map(|&(counter, _)| counter);
    Ok(changed.filter(|&counter| only_grows[counter]).collect())
}

/// By move, whether it may fire infinitely often if these counters are bounded. The weights that say
/// so are checked here, and not trusted.
fn may_recur(
    system: &CounterSystem,
    is_bounded: impl Fn(usize) -> bool,
    meter: &mut Meter,
) -> Result<Vec<bool>, Exhausted> {
    let mut effects: Vec<_> = system.moves.iter().map(|each| each.effect.clone()).collect();
    effects.iter_mut().for_each(|effect| effect.retain(|&(counter, _)| is_bounded(counter)));
    let changes = ranking(system.counters.len(), &effects, meter)?.and_then(|weights| {
        let change = |effect: &Vec<(usize, i64)>| {
            let mut products = effect.iter().map(|&(at, amount)| weights[at].checked_mul(amount));
            products.try_fold(0, |sum: i64, product| sum.checked_add(product?)).filter(|&c| c <= 0)
        };
        effects.iter().map(change).collect::<Option<Vec<i64>>>()
    });
    Ok(changes.map_or(vec![true; effects.len()], |all| all.iter().map(|&c| c == 0).collect()))
}
