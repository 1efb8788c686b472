//! Makes random specs of plain state machines, whose interactions name every participant.
//!
//! Wholly random behaviours are nearly always wrong at once. So each state holds some tokens, and
//! each step keeps to a *law* of their total, as with a place invariant of a Petri net. The
//! properties ask about that total. Many such checks are true for a reason that only an invariant
//! gives, and an occasional mistake makes a bug.

mod behaviour;
mod generator;
mod properties;
mod rules;

use self::generator::{Generator, Law};
use crate::rng::Rng;
use crate::spec::Spec;

impl Spec {
    /// A random tight spec. It may have a duplicate interaction, or no instance.
    pub fn random(rng: &mut Rng) -> Self {
        use Law::*;
        let law = rng.pick(&[
            Keeps,
            Keeps,
            Keeps,
            NeverAdds,
            NeverAdds,
            Leaves(1),
            Leaves(2),
            KeepsParity,
            KeepsParity,
            Anything,
        ]);
        let upward = matches!(law, Leaves(_) | KeepsParity);
        let fixed_holders =
            if rng.chance(if upward { 70 } else { 25 }) { rng.within(3..=4) } else { 0 };
        let total = match law {
            Leaves(least) => least,
            _ => rng.pick(&[0, 1, 1, 2, 2, 3, 3]),
        };
        let mistake_percent = if law == Anything { 50 } else { rng.pick(&[0, 0, 5, 15]) };
        let mut generator = Generator {
            rng,
            spec: Self::default(),
            law,
            tokens: Vec::new(),
            total,
            fixed_holders,
            mistake_percent,
        };
        generator.behaviours();
        generator.grammar();
        generator.spec.checks = (0..3).map(|number| generator.property(number).into()).collect();
        generator.spec
    }
}
