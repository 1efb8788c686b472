//! `cl-verify simulate`.

use cl_core::system::System;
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
    let mut outcome = Outcome::default();
    let mut output = Output::default();
    if let Some(system) = spec::load_for(args.only.as_slice(), &args.file, &mut outcome)
        && let Err(problem) = simulate(args, &system, &mut output)
    {
        outcome.raise(problem.in_file(&args.file));
    }
    outcome.finish(output);
    outcome
}

fn simulate(args: &Simulate, system: &System, output: &mut Output) -> Result<(), Box<Problem>> {
    let name = args.only.as_ref().unwrap_or(&system.checks()[0].name);
    let check =
        system.check(name).ok_or_else(|| spec::no_such_check(name, [system].into_iter()))?;
    let Chosen { grammar, property, constants } = choice::least(system, check, &args.with)?;
    let instance = instance::of_size(&grammar, args.size)?;
    let mut random = fastrand::Rng::with_seed(args.seed);
    // Numbers of a fixed width make a seed mean the same on every machine.
    let mut below = |bound: usize| random.u64(..bound as u64) as usize;
    let budget = args.timeout.map_or_else(Budget::default, |time| Budget::new(time, MEMORY_MIB));
    let run = cl_solver::simulate(instance, &property, args.steps as usize, &budget, &mut below);
    let constants = if constants.is_empty() { constants } else { format!(" for {constants}") };
    output.print(format_args!("{name}: a random run{constants}, with seed {}{run}", args.seed));
    Ok(())
}
