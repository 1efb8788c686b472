//! The procedural macro behind `cl::cl!`, which documents it.
//!
//! Tokens go through the front end of `cl-core`, and typed Rust comes out. Nothing is proved here.

mod emit;
mod errors;
mod header;
mod idents;
mod include;

use std::path::PathBuf;

use cl_core::check::{Loading, Uses, check};
use cl_core::expand::Files;
use cl_core::fault::Fault;
use cl_core::syntax;
use proc_macro2::TokenStream;

use crate::header::Header;

/// Takes the path of the `cl` crate in parentheses, then the contents of a `cl!` block.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let manifest_dir = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let (_turn, mut files) = (include::take_turn(), Files::in_directory(manifest_dir));
    let output = module(input.into(), &mut files);
    output.unwrap_or_else(|faults| errors::compile_errors(&faults, &files)).into()
}

fn module(input: TokenStream, files: &mut Files) -> Result<TokenStream, Vec<Fault>> {
    syntax::check_nesting(&input).map_err(|fault| vec![fault])?;
    let (header, items) = Header::parse(input).map_err(|fault| vec![fault])?;
    let items = include::expanded(syntax::parse(syntax::without_needless_groups(items))?, files)?;
    let system = check(&items, files, Uses::ChecksAndHandles, Loading::default())?;
    Ok(emit::module(&header, &items, &system, files))
}
