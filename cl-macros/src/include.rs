//! Reads the files that a `cl!` block includes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use cl_core::expand::{Files, expand};
use cl_core::fault::Fault;
use cl_core::syntax::ast::Item;
use proc_macro2::fallback;

/// Which tokenizer proc-macro2 uses is one setting for the whole process, and an editor runs
/// several expansions at once. So each holds this lock from its first token to its last.
pub fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Replaces each `include` by the items of its file, and instantiates the templates.
pub fn expanded(items: Vec<Item>, files: &mut Files) -> Result<Vec<Item>, Vec<Fault>> {
    let _tokenizer = OwnTokenizer::start();
    expand(items, files)
}

/// While this lives, proc-macro2 splits text by itself. The compiler would give every token of a
/// file the same position, and would not read it just as the command line does.
struct OwnTokenizer;

impl OwnTokenizer {
    fn start() -> Self {
        fallback::force();
        Self
    }
}

impl Drop for OwnTokenizer {
    fn drop(&mut self) {
        fallback::unforce();
    }
}
