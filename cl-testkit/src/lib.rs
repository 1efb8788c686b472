//! Random specs, and a deliberately naive interpreter to hold the verifier against.
//!
//! This crate depends on no other part of `cl`. The interpreter reads the generator's own rules,
//! and the verifier reads their text, so the two share no code that could hide a mistake.

pub mod corpus;
mod generate;
pub mod measure;
pub mod naive;
mod print;
mod read;
mod rng;
pub mod spec;
mod wildcard;

pub use generate::{hard_spec, liveness_design, numbers_design, random_design, threshold};
pub use read::read_pattern;
pub use rng::Rng;
pub use spec::Spec;
pub use wildcard::fits;

/// The text of a small well-formed spec without data, with three `prove` checks, which may or may
/// not hold.
pub fn random_spec(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    loop {
        let spec = Spec::random(&mut rng);
        if naive::is_well_formed(&spec) {
            return spec.to_string();
        }
    }
}

/// The seeds of a random test: `default` of them from 0, unless the environment variables
/// `CL_CASES` and `CL_SEED` give another number and another first seed.
pub fn seeds(default: u64) -> std::ops::Range<u64> {
    let first = setting("CL_SEED").unwrap_or(0);
    first..first.saturating_add(setting("CL_CASES").unwrap_or(default))
}

/// The number in an environment variable, if it is set.
pub fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a number, not {text:?}")))
}
