//! `cl-verify`: proves the checks of `.cl` files for every size, or shows the bug.
//!
//! `args` reads the command line, and `check`, `export` and `simulate` are the commands. Each loads
//! its files with `spec`, and gathers reports and `problem`s in an `outcome`, which gives the exit
//! status. `terminal`, `json` and `html` show an outcome, and `drawing` lays out the page's figures.

mod args;
mod check;
mod choice;
mod drawing;
mod export;
mod html;
mod instance;
mod json;
mod outcome;
mod problem;
mod simulate;
mod spec;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use outcome::Outcome;
use problem::{Kind, Problem};
use terminal::Output;

fn main() -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(Cli { command: Command::Check(args) }) => check::run(&args),
        Ok(Cli { command: Command::Export(args) }) => export::run(&args),
        Ok(Cli { command: Command::Simulate(args) }) => simulate::run(&args),
        Err(error) => usage(&error),
    };
    outcome.exit_code()
}

/// Prints the help, the version or a usage error. A caller who asked for JSON gets that too.
fn usage(error: &clap::Error) -> Outcome {
    let _ = error.print();
    let mut outcome = Outcome::default();
    if error.use_stderr() {
        let text = error.render().to_string();
        let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        let message = first.split_whitespace().collect::<Vec<_>>().join(" ");
        outcome.errors.push(Problem::new(Kind::Usage, message));
        if std::env::args_os().take_while(|arg| arg != "--").any(|arg| arg == "--json") {
            json::print(&outcome, &mut Output::default());
        }
    }
    outcome
}
