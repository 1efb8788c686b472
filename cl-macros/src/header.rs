//! The start of the input: the path of the `cl` crate, and the `mod` line.

use cl_core::diagnostic::ErrorKind;
use cl_core::fault::Fault;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

pub struct Header {
    /// `$crate`, so that the dependency can have any name.
    pub cl: TokenStream,
    /// The attributes and visibility of the module, which the compiler will check.
    pub prefix: TokenStream,
    /// Whether the attributes include a doc comment.
    pub documented: bool,
    /// Whether one of them was `#[cl(minimal)]`, which is taken out of the prefix.
    pub is_minimal: bool,
    pub name: Ident,
}

impl Header {
    /// Also gives the tokens after the `mod` line.
    pub fn parse(input: TokenStream) -> Result<(Self, TokenStream), Fault> {
        let mut tokens = input.into_iter();
        let Some(TokenTree::Group(cl)) = tokens.next() else { return Err(malformed(None)) };
        let (mut prefix, mut documented, mut is_minimal) = (Vec::new(), false, false);
        loop {
            match tokens.next().map(bare) {
                Some(TokenTree::Ident(word)) if word == "mod" => break,
                // A `//!` comment documents the module too, from outside.
                Some(TokenTree::Punct(bang)) if bang.as_char() == '!' => {}
                Some(TokenTree::Group(group)) if is_ours(&group) => {
                    require_minimal(&group)?;
                    // That is the attribute's `#`.
                    prefix.pop();
                    is_minimal = true;
                }
                Some(token) if is_prefix(&token) => {
                    documented |= matches!(&token, TokenTree::Group(group) if is_doc(group));
                    prefix.push(token);
                }
                other => return Err(malformed(other)),
            }
        }
        let name = match tokens.next().map(bare) {
            Some(TokenTree::Ident(name)) => name,
            other => return Err(malformed(other)),
        };
        match tokens.next() {
            Some(TokenTree::Punct(end)) if end.as_char() == ';' => {}
            other => return Err(malformed(other.or(Some(name.into())))),
        }
        let prefix = prefix.into_iter().collect();
        Ok((Self { cl: cl.stream(), prefix, documented, is_minimal, name }, tokens.collect()))
    }
}

/// An identifier that came through another macro may be in invisible brackets.
fn bare(token: TokenTree) -> TokenTree {
    let TokenTree::Group(group) = &token else { return token };
    match Vec::from_iter(group.stream()).as_slice() {
        [only @ TokenTree::Ident(_)] if group.delimiter() == Delimiter::None => only.clone(),
        _ => token,
    }
}

fn is_prefix(token: &TokenTree) -> bool {
    match token {
        TokenTree::Ident(word) => word == "pub",
        TokenTree::Punct(punct) => punct.as_char() == '#',
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        TokenTree::Literal(_) => false,
    }
}

fn is_doc(attribute: &Group) -> bool {
    matches!(attribute.stream().into_iter().next(), Some(TokenTree::Ident(word)) if word == "doc")
}

/// The tokens of an attribute, which another macro may have put in invisible brackets.
fn contents(attribute: &Group) -> Vec<TokenTree> {
    let tokens = Vec::from_iter(attribute.stream());
    match &tokens[..] {
        [TokenTree::Group(inner)] if inner.delimiter() == Delimiter::None => contents(inner),
        _ => tokens,
    }
}

/// Whether it is `[cl(…)]`.
fn is_ours(attribute: &Group) -> bool {
    attribute.delimiter() == Delimiter::Bracket
        && matches!(&contents(attribute)[..], [TokenTree::Ident(word), TokenTree::Group(_)] if word == "cl")
}

fn require_minimal(attribute: &Group) -> Result<(), Fault> {
    match contents(attribute).last() {
        Some(TokenTree::Group(options)) if options.stream().to_string() == "minimal" => Ok(()),
        _ => Err(Fault::new(ErrorKind::Syntax, attribute.span(), "`cl!` has no such option")
            .hint("the only one is `#[cl(minimal)]`")),
    }
}

fn malformed(token: Option<TokenTree>) -> Fault {
    let span = token.map_or_else(Span::call_site, |token| token.span());
    Fault::new(ErrorKind::Syntax, span, "`cl!` starts with the name of the module to generate")
        .hint("write `mod ring;` or `pub mod ring;` before the items")
}
