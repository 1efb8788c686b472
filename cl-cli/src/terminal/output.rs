//! Standard output, which may be closed or full.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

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
    pub fn failure(self) -> Option<io::Error> {
        self.failure.filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
    }

    fn attempt(&mut self, write: impl FnOnce() -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write().err();
        }
    }
}
