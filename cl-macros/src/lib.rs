//! The procedural macro behind `cl::cl!`, which documents it.
//!
//! Tokens go through the front end of `cl-core`, and typed Rust comes out. Nothing is proved here.

mod emit;
mod errors;
mod header;
mod idents;
mod include;

use std::path::PathBuf;

use cl_core::check::{Uses, check};
use cl_core::fault::Fault;
use cl_core::syntax;
use proc_macro2::TokenStream;

use crate::header::Header;
use crate::include::Includes;

/// Takes the path of the `cl` crate in parentheses, then the contents of a `cl!` block.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let manifest_dir = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut includes = Includes::new(manifest_dir);
    let output = module(input.into(), &mut includes);
    output.unwrap_or_else(|faults| errors::compile_errors(&faults, &includes)).into()
}

fn module(input: TokenStream, includes: &mut Includes) -> Result<TokenStream, Vec<Fault>> {
    syntax::check_nesting(&input).map_err(|fault| vec![fault])?;
    let (header, items) = Header::parse(input).map_err(|fault| vec![fault])?;
    let items = includes.splice(syntax::parse(items)?)?;
    let system = check(&items, Uses::ChecksAndHandles)?;
    Ok(emit::module(&header, &items, &system, includes))
}
