//! `cl-verify export`.

use cl_core::system::System;
use cl_core::wsks::mona_export;

use crate::args::{Export, Format};
use crate::choice::{self, Chosen};
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};
use crate::terminal::Output;
use crate::{instance, spec};

pub fn run(args: &Export) -> Outcome {
    let mut outcome = Outcome::default();
    let mut output = Output::default();
    if args.to == Format::Mona && args.size.is_some() {
        let message = "`--size` does not go with `--to mona`, whose formula speaks of every size";
        outcome.raise(Problem::new(Kind::Usage, message));
    } else if let Some(system) =
        spec::load_for(std::slice::from_ref(&args.only), &args.file, &mut outcome)
        && let Err(problem) = export(args, &system, &mut output)
    {
        outcome.raise(problem.in_file(&args.file));
    }
    outcome.finish(output);
    outcome
}

fn export(args: &Export, system: &System, output: &mut Output) -> Result<(), Box<Problem>> {
    let missing = || spec::no_such_check(&args.only, [system].into_iter());
    let check = system.check(&args.only).ok_or_else(missing)?;
    let Chosen { grammar, property, constants } = choice::least(system, check, &args.with)?;
    let with = if constants.is_empty() { constants } else { format!(" with {constants}") };
    let title = format!("{}: {}{with}\n{}", args.file.display(), check.name, check.doc);
    let (title, instance) = (title.trim_end(), || instance::of_size(&grammar, args.size));
    let text = match args.to {
        Format::Mona => {
            mona_export(&grammar, &property).map_err(|error| match error.inexpressible() {
                Some(why) => Problem::new(Kind::Usage, why.to_string()),
                None => Problem::too_large(error),
            })?
        }
        Format::Dot => instance()?.to_dot(title),
        Format::Pnml => {
            let instance = instance()?;
            let net = instance.pnml(title).map_err(Problem::too_large)?;
            output.stream(|out| net.write(out));
            return Ok(());
        }
    };
    output.stream(|out| out.write_all(text.as_bytes()));
    Ok(())
}
