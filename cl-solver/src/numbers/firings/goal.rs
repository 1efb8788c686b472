//! A property as a formula over the counters of one marking.

use cl_core::system::symbolic::{Filter, Property};

use super::limit::{Limit, limit};
use super::system::CounterSystem;
use super::translation::Layout;
use crate::arithmetic::Formula;
use crate::budget::{Exhausted, Meter};
use crate::numbers::abstraction::{Abstraction, Obstacle};
use crate::numbers::claim::Claim;
use crate::numbers::encoding::Encoding;

pub(super) struct Goal {
    /// Each violation reaches a marking in which this holds, for some values of its own variables.
    pub formula: Formula,
    /// For a liveness property, what is known of where a fair run ends up.
    pub limit: Option<Limit>,
}

impl Goal {
    /// `None` if the property is not linear.
    pub fn new(
        abstraction: &Abstraction,
        system: &mut CounterSystem,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let bad = match bad_marking(abstraction, system, meter) {
            Ok(bad) => bad,
            Err(Obstacle::OutOfReach) => return Ok(None),
            Err(Obstacle::Budget(exhausted)) => return Err(exhausted),
        };
        let limit = match abstraction.check.property {
            Property::Forever(_) | Property::Starvation { .. } => Some(limit(system, meter)?),
            Property::Pattern(_) | Property::Deadlock | Property::DeadlockOf(_) => None,
        };
        let formula = system.formulas.and(limit.iter().map(|limit| limit.formula).chain([bad]));
        Ok(Some(Self { formula, limit }))
    }
}

fn bad_marking(
    abstraction: &Abstraction,
    system: &mut CounterSystem,
    meter: &mut Meter,
) -> Result<Formula, Obstacle> {
    let claims = match &abstraction.check.property {
        Property::Starvation { of, until } => {
            return waiting(abstraction, system, of, until, meter);
        }
        Property::Forever(pattern) => vec![Claim { pattern: pattern.clone(), ..Claim::default() }],
        safety => Claim::of_property(abstraction.spec, safety).ok_or(Obstacle::OutOfReach)?,
    };
    let encoding =
        |claim| Ok(Encoding::of_claim(abstraction, claim, &mut system.formulas, meter)?.facts);
    let encodings: Vec<Formula> = claims.iter().map(encoding).collect::<Result<_, Obstacle>>()?;
    Ok(system.formulas.or(encodings))
}

/// That somebody is in a class to which moves lead from `of` without passing `until`. A component that
/// starves is in such a class for ever.
fn waiting(
    abstraction: &Abstraction,
    system: &mut CounterSystem,
    of: &Filter,
    until: &Filter,
    meter: &mut Meter,
) -> Result<Formula, Obstacle> {
    let (classes, f) = (Layout::new(abstraction).classes(of.ty), &mut system.formulas);
    let mut pending = Vec::new();
    for (class, counter) in classes.clone().enumerate() {
        if abstraction.passes(f, of, class)? != Formula::FALSE {
            pending.push(counter);
        }
    }
    let (mut is_seen, mut cases) = (vec![false; classes.end], Vec::new());
    while let Some(counter) = pending.pop() {
        let is_served = abstraction.passes(f, until, counter - classes.start)?;
        if is_served != Formula::TRUE && !std::mem::replace(&mut is_seen[counter], true) {
            meter.tick(50 + system.moves.len())?;
            let shifts = system.moves.iter().flat_map(|each| &each.shifts);
            pending.extend(shifts.filter(|shift| shift.from == counter).map(|shift| shift.to));
            let is_taken = f.ge(system.counters[counter], 1);
            cases.push(f.and([is_taken, !is_served]));
        }
    }
    Ok(f.or(cases))
}
