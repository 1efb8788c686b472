//! From text or tokens to a syntax tree. One parser reads both a `.cl` file and `cl!`.

pub mod ast;
mod attribute;
mod check;
mod component;
mod expr;
mod formula;
mod groups;
mod item;
mod name;
mod namespace;
mod reader;
mod scan;
mod text;
mod tokens;

use proc_macro2::{LexError, TokenStream, TokenTree};
use syn::buffer::TokenBuffer;

use crate::diagnostic::{Diagnostic, Diagnostics, ErrorKind, Location};
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::source::Source;

pub use groups::without_needless_groups;
pub(crate) use namespace::Namespace;
pub use reader::Reader;

/// Splits a file into tokens. Their spans are valid on this thread only.
pub(crate) fn tokenize(source: &Source) -> Result<TokenStream, Diagnostics> {
    scan::scan(source.text())?;
    source.text().parse().map_err(|error: LexError| {
        let location = Location::of_span(error.span());
        Diagnostic::new(ErrorKind::Syntax, "this is not a token").at(location).into()
    })
}

/// Refuses brackets nested so deep that syn, which recurses on them, could overflow the stack.
pub fn check_nesting(tokens: &TokenStream) -> Result<(), Fault> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if open.len() > limits::NESTING => {
                return Err(Fault::limit(group.span_open(), "nested brackets", limits::NESTING));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// Parses items from tokens that `tokenize` gave, or that passed [`check_nesting`].
pub fn parse(tokens: TokenStream) -> Result<Vec<ast::Item>, Vec<Fault>> {
    let buffer = TokenBuffer::new2(tokens);
    let mut faults = Faults::default();
    let items = item::items(&mut tokens::Tokens::new(buffer.begin()), &mut faults);
    faults.end_phase()?;
    Ok(items)
}

/// Parses what may follow `never`, any number of times, each with its `;`.
pub(crate) fn parse_properties(tokens: TokenStream) -> Result<Vec<ast::Bad>, Vec<Fault>> {
    let buffer = TokenBuffer::new2(tokens);
    let mut tokens = tokens::Tokens::new(buffer.begin());
    let properties = std::iter::from_fn(|| (!tokens.at_end()).then(|| check::bad(&mut tokens)));
    properties.collect::<Result<_, Fault>>().map_err(|fault| vec![fault])
}
