//! One line on standard error that says where a long check stands.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cl_solver::Progress;

const ERASE: &str = "\r\x1b[K";
/// The line is cut to this width, since one that wrapped could not be erased.
const WIDTH: usize = 79;

/// Dropping it erases the line.
pub struct ProgressLine {
    name: String,
    shown: Arc<AtomicBool>,
}

impl ProgressLine {
    pub fn on_terminal(name: &str) -> Option<Self> {
        let able =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|t| t != "dumb");
        able.then(|| Self { name: name.to_owned(), shown: Arc::default() })
    }

    pub fn observer(&self) -> impl Fn(&Progress) + Send + Sync + 'static {
        let (name, shown) = (self.name.clone(), Arc::clone(&self.shown));
        move |progress| {
            shown.store(true, Relaxed);
            let line = format!("{name:.24}: {:.1} s, {progress}", progress.elapsed.as_secs_f64());
            let _ = io::stderr().write_all(format!("{ERASE}{line:.WIDTH$}").as_bytes());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.shown.load(Relaxed) {
            let _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }
}
