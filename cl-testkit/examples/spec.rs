//! Prints the random spec of a seed, with what the naive interpreter makes of each check.
//!
//! ```sh
//! cargo run -p cl-testkit --example spec -- liveness 17 > spec.cl
//! ```

use std::error::Error;

use cl_testkit::naive::{Choices, Limits, Outcome, Survey};
use cl_testkit::{Rng, Spec, hard_spec, liveness_design, numbers_design, random_design};

const USAGE: &str = "expected `plain`, `design`, `hard`, `liveness` or `numbers`, and a seed";
const LIMITS: Limits = Limits { size: 8, markings: 600, all_markings: 3_000 };

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, seed] = &arguments[..] else { return Err(USAGE.into()) };
    let spec = match (kind.as_str(), seed.parse()?) {
        ("plain", seed) => Spec::random(&mut Rng::new(seed)),
        ("design", seed) => random_design(seed),
        ("hard", seed) => hard_spec(seed),
        ("liveness", seed) => liveness_design(seed),
        ("numbers", seed) => numbers_design(seed),
        _ => return Err(USAGE.into()),
    };
    print!("{spec}");
    for (number, check) in spec.checks.iter().enumerate() {
        let (choices, property) = (Choices::new(&spec, check, LIMITS.size), &check.property);
        let survey = Survey::until(&choices.models, spec.uses_order(property), LIMITS, |one| {
            one.outcome(property) == Outcome::Violated
        });
        let size = survey.explored.last().map_or(0, |one| one.size());
        print!("// check{number}: {:?}, looking up to size {size}.", survey.outcome(property));
        match choices.out_of_range {
            Some(sum) => println!(" A choice of sum {sum} leaves a range."),
            None => println!(),
        }
    }
    Ok(())
}
