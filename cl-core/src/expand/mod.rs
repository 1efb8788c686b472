//! From the items of one text to those of a whole spec: each `include` is replaced by the items of
//! its file, and each instantiation by a copy of its template. No later stage knows of either.

mod files;
mod templates;

pub use files::Files;

use crate::fault::Fault;
use crate::syntax::ast::Item;

/// The items without `include`s, templates and instantiations. `files` learns what was read.
pub fn expand(items: Vec<Item>, files: &mut Files) -> Result<Vec<Item>, Vec<Fault>> {
    let items = files.splice(items)?;
    templates::instantiate(items, files)
}
