//! Runs a program in a fresh process for a benchmark. Peak memory needs GNU `time`.

use std::io;
use std::process::Command;
use std::time::Instant;

/// One run of a program.
pub struct Run {
    /// What it printed.
    pub stdout: String,
    /// Its wall-clock time, start-up included.
    pub seconds: f64,
}

/// The arguments after `cargo bench … --`.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|arg| arg != "--bench").collect()
}

/// Runs a program, whatever its exit status.
pub fn run(program: &str, args: &[&str]) -> io::Result<Run> {
    output(Command::new(program).args(args)).map(|(run, _)| run)
}

/// Runs a program under `time`, which costs a millisecond, and gives its peak memory in MiB too.
pub fn run_with_peak(program: &str, args: &[&str]) -> io::Result<(Run, f64)> {
    let (run, stderr) = output(Command::new("time").args(["-f", "%M", program]).args(args))?;
    let kib = stderr.lines().last().and_then(|line| line.parse::<f64>().ok());
    let kib = kib.ok_or_else(|| io::Error::other(format!("{program}: {stderr}")))?;
    Ok((run, kib / 1024.0))
}

fn output(command: &mut Command) -> io::Result<(Run, String)> {
    // Cargo sets this, and the loader would search each of its folders for each library.
    command.env_remove("LD_LIBRARY_PATH");
    let started = Instant::now();
    let output =
        command.output().map_err(|error| io::Error::other(format!("{command:?}: {error}")))?;
    let seconds = started.elapsed().as_secs_f64();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|b| String::from_utf8_lossy(&b).into_owned());
    Ok((Run { stdout, seconds }, stderr))
}

/// The median of `runs` samples.
pub fn median<E>(runs: usize, mut sample: impl FnMut() -> Result<f64, E>) -> Result<f64, E> {
    let mut samples: Vec<f64> = (0..runs).map(|_| sample()).collect::<Result<_, E>>()?;
    samples.sort_by(f64::total_cmp);
    Ok(samples[runs / 2])
}

/// The geometric mean.
pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
