//! Standard output, which may be closed or full.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use crate::outcome::Outcome;
use crate::problem::Problem;

/// Stops writing at the first failure, and tells of it at the end.
#[derive(Default)]
pub struct Output {
    failure: Option<io::Error>,
}

impl Output {
    /// Writes text for people, and a newline.
    pub fn print(&mut self, text: impl Display) {
        self.attempt(|| anstream::stdout().write_all(format!("{text}\n").as_bytes()));
    }

    /// Writes data for programs, byte for byte.
    pub fn stream(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut out = BufWriter::new(io::stdout().lock());
        self.attempt(|| write(&mut out).and_then(|()| out.flush()));
    }

    /// A reader that has seen enough, such as `head`, is no error, and changes no exit status.
    pub fn finish(self, outcome: &mut Outcome) {
        if let Some(error) = self.failure.filter(|e| e.kind() != io::ErrorKind::BrokenPipe) {
            outcome.raise(Problem::cannot_write("to standard output", &error));
        }
    }

    fn attempt(&mut self, write: impl FnOnce() -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write().err();
        }
    }
}
