//! `cl-verify export`.

use cl_core::system::{Check, System};
use cl_core::wsks::mona_export;

use crate::args::{Export, Format};
use crate::choice::{self, Chosen};
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};
use crate::terminal::Output;
use crate::{instance, spec};

pub fn run(args: &Export) -> Outcome {
    if args.to == Format::Mona && args.size.is_some() {
        let message = "`--size` does not go with `--to mona`, whose formula speaks of every size";
        let mut outcome = Outcome::default();
        outcome.raise(Problem::new(Kind::Usage, message));
        return outcome;
    }
    spec::with_one_check(&args.file, Some(&args.only), |system, check, output| {
        export(args, system, check, output)
    })
}

fn export(
    args: &Export,
    system: &System,
    check: &Check,
    output: &mut Output,
) -> Result<(), Box<Problem>> {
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
