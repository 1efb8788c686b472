//! Checks an argument about limits from its certificate, with no sample and no search.
//!
//! It reads the interactions as they are written, and works out again which moves lie on cycles,
//! what fairness disables, and what each ranking function stops. Wherever a rule needs some
//! markings to be unreachable, it wants a proved claim that has all of them. It shares the tables,
//! the normal form and the types of the certificate with the prover, and no reasoning.
//!
//! Read [`model`] and [`state`] first, and then [`replay`](mod@replay), which uses the rules in
//! [`fairness`] and [`ranking`]. [`goals`] and [`classes`] compare what a rule needs with what was
//! proved.

mod classes;
mod fairness;
mod goals;
mod model;
mod ranking;
mod replay;
mod state;

use cl_core::grammar::Grammar;
use cl_core::lower::Goal;
use cl_core::system::Pattern;

use self::goals::Goals;
use self::model::Model;
use self::replay::{Stop, replay};
use crate::budget::{Budget, Exhausted, Phase};
use crate::liveness::certificate::{Certificate, Claim};
use crate::liveness::classes::tables::ClassTables;
use crate::liveness::wiring;

/// What is wrong with the certificate, unless it shows that the pattern does not hold for ever.
///
/// The provers have shown that no instance reaches one of the goals, and that no fair run keeps to
/// one of the `miswired` limits.
pub(crate) fn check_tables(
    grammar: &Grammar,
    pattern: &Pattern,
    certificate: &Certificate,
    unreachable: &[&Goal],
    miswired: &[&wiring::Limit],
    budget: &Budget,
) -> Result<Option<String>, Exhausted> {
    let mut meter = budget.meter(Phase::CrossCheck, "moves");
    let model = Model::of_tables(grammar, &mut meter)?;
    fault(replay(
        &model,
        pattern,
        certificate,
        &Goals { pattern, unreachable, miswired },
        &mut meter,
    ))
}

/// The same for a check with numbers, of which the prover for numbers has proved these claims.
pub(crate) fn check_classes(
    tables: &ClassTables,
    outline: &Pattern,
    certificate: &Certificate,
    proved: &[&Claim],
    budget: &Budget,
) -> Result<Option<String>, Exhausted> {
    let mut meter = budget.meter(Phase::CrossCheck, "moves");
    fault(replay(&Model::of_classes(tables), outline, certificate, &proved, &mut meter))
}

fn fault(replayed: Result<(), Stop>) -> Result<Option<String>, Exhausted> {
    match replayed {
        Ok(()) => Ok(None),
        Err(Stop::Fault(fault)) => Ok(Some(fault.to_owned())),
        Err(Stop::Exhausted(exhausted)) => Err(exhausted),
    }
}
