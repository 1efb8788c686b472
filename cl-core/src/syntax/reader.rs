//! The thread on which a text is read.

use std::{panic, thread};

use proc_macro2::TokenStream;

use super::tokenize;
use crate::diagnostic::Diagnostics;
use crate::source::Source;

/// proc-macro2 keeps every text that a thread has read, until the thread ends or invalidates all
/// its spans. So that reading many specs leaks no memory, each variant does one of the two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reader {
    /// A new thread. The caller's spans stay valid.
    #[default]
    NewThread,
    /// The calling thread, which must have no spans of its own. This saves starting a thread,
    /// which is a fifth of the time of a short run.
    Caller,
}

impl Reader {
    /// Gives `read` the tokens of a text.
    pub(crate) fn read<T: Send>(
        self,
        source: &Source,
        read: impl Fn(TokenStream) -> Result<T, Diagnostics> + Sync,
    ) -> Result<T, Diagnostics> {
        let run = || read(tokenize(source)?);
        if self == Self::Caller {
            let result = run();
            proc_macro2::extra::invalidate_current_thread_spans();
            return result;
        }
        thread::scope(|scope| match thread::Builder::new().spawn_scoped(scope, run) {
            Ok(reader) => reader.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(_) => run(),
        })
    }
}
