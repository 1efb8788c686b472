//! `cl-verify export`.

use cl_core::diagnostic::ErrorKind;
use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::System;
use cl_core::wsks::mona_export;

use crate::args::{Export, Format};
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};
use crate::spec;
use crate::terminal::Output;

/// How far below a size with no instance the hint looks for one.
const NEARBY: usize = 32;

pub fn run(args: &Export) -> Outcome {
    let mut outcome = Outcome::default();
    let mut output = Output::default();
    if args.to == Format::Mona && args.size.is_some() {
        let message = "`--size` does not go with `--to mona`, whose formula speaks of every size";
        outcome.raise(Problem::new(Kind::Usage, message));
    } else if let Some(system) = spec::load(&args.file, &mut outcome)
        && let Err(problem) = export(args, &system, &mut output)
    {
        outcome.raise(problem.in_file(&args.file));
    }
    output.finish(&mut outcome);
    outcome
}

fn export(args: &Export, system: &System, output: &mut Output) -> Result<(), Box<Problem>> {
    let missing = || spec::no_such_check(&args.only, [system].into_iter());
    let check = system.check(&args.only).ok_or_else(missing)?;
    let grammar = Grammar::new(system, &check.sentence).expect("a parsed check has a normal form");
    let title = format!("{}: {}\n{}", args.file.display(), check.name, check.doc);
    let (title, instance) = (title.trim_end(), || instance(&grammar, args.size));
    let text = match args.to {
        Format::Mona => mona_export(&grammar, &check.property).map_err(too_large)?,
        Format::Dot => instance()?.to_dot(title),
        Format::Pnml => {
            // A net can be far larger than its instance, so it is never held whole.
            let instance = instance()?;
            output.stream(|out| instance.write_pnml(title, out));
            return Ok(());
        }
    };
    output.stream(|out| out.write_all(text.as_bytes()));
    Ok(())
}

fn instance(grammar: &Grammar, size: Option<usize>) -> Result<Instance, Box<Problem>> {
    let Some(size) = size else { return Ok(grammar.smallest_instance().map_err(too_large)?) };
    grammar.instance_of_size(size).map_err(too_large)?.ok_or_else(|| {
        let message = format!("no instance has size {size}");
        let problem = Problem::new(Kind::Input(ErrorKind::NoInstance), message);
        Box::new(problem.with_hint(nearby(grammar, size)))
    })
}

fn too_large(error: impl ToString) -> Problem {
    Problem::new(Kind::Input(ErrorKind::Limit), error.to_string())
}

fn nearby(grammar: &Grammar, size: usize) -> String {
    let least = grammar.least_size();
    if size < least {
        return format!("the smallest has size {least}");
    }
    let exists = |&size: &usize| matches!(grammar.instance_of_size(size), Ok(Some(_)));
    let below = (least..size).rev().take(NEARBY).find(exists);
    let above = grammar.least_size_from(size).ok().flatten();
    match (below, above) {
        (Some(below), Some(above)) => format!("the nearest sizes are {below} and {above}"),
        (Some(below), None) => format!("the nearest size is {below}"),
        (None, Some(above)) => format!("the next size is {above}, and the smallest is {least}"),
        (None, None) => format!("the smallest has size {least}"),
    }
}
