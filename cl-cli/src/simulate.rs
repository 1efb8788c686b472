//! `cl-verify simulate`.

use cl_core::system::{Check, System};
use cl_solver::Budget;

use crate::args::Simulate;
use crate::choice::{self, Chosen};
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::terminal::Output;
use crate::{instance, spec};

/// As much as a check gets by default.
const MEMORY_MIB: usize = 2048;

pub fn run(args: &Simulate) -> Outcome {
    spec::with_one_check(&args.file, args.only.as_ref(), |system, check, output| {
        simulate(args, system, check, output)
    })
}

fn simulate(
    args: &Simulate,
    system: &System,
    check: &Check,
    output: &mut Output,
) -> Result<(), Box<Problem>> {
    let Chosen { grammar, property, constants } = choice::least(system, check, &args.with)?;
    let instance = instance::of_size(&grammar, args.size)?;
    let mut random = fastrand::Rng::with_seed(args.seed);
    // Numbers of a fixed width make a seed mean the same on every machine.
    let mut below = |bound: usize| random.u64(..bound as u64) as usize;
    let budget = args.timeout.map_or_else(Budget::default, |time| Budget::new(time, MEMORY_MIB));
    let run = cl_solver::simulate(instance, &property, args.steps as usize, &budget, &mut below);
    let constants = if constants.is_empty() { constants } else { format!(" for {constants}") };
    let (name, seed) = (&check.name, args.seed);
    output.print(format_args!("{name}: a random run{constants}, with seed {seed}{run}"));
    Ok(())
}
