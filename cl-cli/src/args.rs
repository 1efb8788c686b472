//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use cl_solver::Query;
use clap::{Args, Parser, Subcommand, ValueEnum};

const EXIT_STATUS: &str = "\
Exit status:
  0  every check passes
  1  some check got the opposite verdict, or a warning is denied
  2  bad input or usage
  3  some check is unknown, and none is opposite
  4  two engines disagree, which is a bug in cl-verify";

/// Prove a concurrent design right for every size, or show the bug.
#[derive(Parser)]
#[command(name = "cl-verify", version, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Decide the checks of .cl files
    #[command(after_help = EXIT_STATUS)]
    Check(Check),
    /// Write one check's formula, or one of its instances, for another tool
    Export(Export),
    /// Print a random run of one instance, to see that a spec does what was meant
    Simulate(Simulate),
}

#[derive(Args)]
pub struct Check {
    /// The specs to check
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Run only the checks with this name, even if they are ignored; may be repeated
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
    /// Also write a page that draws each proof and steps through each bug
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
    /// What decides the verification condition
    #[arg(long, value_enum, default_value = "lazy")]
    engine: Engine,
    /// The invariants that a proof may use
    #[arg(long, value_enum, default_value = "all")]
    invariants: Invariants,
    /// How many of the smallest sizes are checked a second way; 0 for none
    #[arg(long, value_name = "SIZES", default_value_t = 3, allow_negative_numbers = true)]
    cross_check: usize,
    /// Make the explicit search store markings that differ only by a swap of like components
    #[arg(long)]
    no_symmetry: bool,
    /// The time for each check, which may be a fraction [default: its #[timeout], or 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// The work for each check, which lifts the default time limit [default: its #[work], or any]
    #[arg(long, value_name = "UNITS", allow_negative_numbers = true)]
    work: Option<u64>,
    /// Fail, with exit status 1, if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// The memory for each check [default: its #[memory], or 2048]
    #[arg(long, value_name = "MIB", allow_negative_numbers = true)]
    pub memory: Option<usize>,
}

#[derive(Args)]
pub struct Export {
    /// The spec
    pub file: PathBuf,
    /// The check
    #[arg(long, value_name = "NAME")]
    pub only: String,
    /// What to write on standard output
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub to: Format,
    /// Take the first instance of this many components, and not the smallest
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub size: Option<usize>,
    /// Give a ranged constant this value, and not its least; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub with: Vec<(String, i64)>,
}

#[derive(Args)]
pub struct Simulate {
    /// The spec
    pub file: PathBuf,
    /// The check whose sentence, constants and property are used [default: the first]
    #[arg(long, value_name = "NAME")]
    pub only: Option<String>,
    /// Take the first instance of this many components, and not the smallest
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub size: Option<usize>,
    /// Give a ranged constant this value, and not its least; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub with: Vec<(String, i64)>,
    /// The time after which the run is cut short [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// The same seed gives the same run
    #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
    pub seed: u64,
    /// The most steps to take
    #[arg(long, value_name = "N", default_value_t = 20, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=100_000))]
    pub steps: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// The verification condition, for MONA: unsatisfiable means proved
    Mona,
    /// The place/transition net of an instance
    Pnml,
    /// The architecture of an instance, for Graphviz
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Learn only the invariants that the proof needs
    Lazy,
    /// Decide the paper's WSκS formula as written: slower, and independent
    Wsks,
}

#[derive(Clone, Copy, ValueEnum)]
enum Invariants {
    /// Only the explicit search
    None,
    /// Traps and mutexes
    Paper,
    /// Those, and siphons, counting up to three, parity, lemmas and arithmetic
    All,
    /// Only lemmas, with counts too: patterns that are never reached, and that are inductive together
    Lemmas,
}

impl Check {
    /// The query with these options. A budget that is not given stays the check's own.
    pub fn configure(&self, query: Query) -> Query {
        let engine = match self.engine {
            Engine::Lazy => cl_solver::Engine::Lazy,
            Engine::Wsks => cl_solver::Engine::Wsks,
        };
        let invariants = match self.invariants {
            Invariants::None => cl_solver::Invariants::None,
            Invariants::Paper => cl_solver::Invariants::Paper,
            Invariants::All => cl_solver::Invariants::All,
            Invariants::Lemmas => cl_solver::Invariants::Lemmas,
        };
        let query = query.engine(engine).invariants(invariants).cross_check(self.cross_check);
        let query = self.timeout.into_iter().fold(query, Query::timeout);
        let query = self.work.into_iter().fold(query, Query::work);
        self.memory.into_iter().fold(query, Query::memory).symmetry(!self.no_symmetry)
    }
}

/// A time too long to represent is as good as none.
fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds that is not negative, such as 60 or 0.5"),
    }
}

fn setting(text: &str) -> Result<(String, i64), &'static str> {
    let parts = text.split_once('=');
    let parsed = parts.and_then(|(name, value)| Some((name.trim(), value.trim().parse().ok()?)));
    let (name, value) = parsed.ok_or("expected a constant and a number, such as SIZE=7")?;
    Ok((name.to_owned(), value))
}
