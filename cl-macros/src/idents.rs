//! Rust names for the names of a spec, which may be keywords or may collide.

use std::collections::HashSet;

use proc_macro2::{Ident, Span};

/// The keywords that have no raw form.
const RESERVED: [&str; 5] = ["_", "crate", "self", "Self", "super"];

/// One Rust namespace. A name that is taken gets underscores at its end.
pub struct Namespace(HashSet<String>);

impl Namespace {
    /// A namespace in which these names are taken already.
    pub fn without(taken: &[&str]) -> Self {
        Self(RESERVED.iter().chain(taken).map(|&name| name.to_owned()).collect())
    }

    /// An identifier for each name. Those that need no change come first, and so keep their own.
    pub fn take_all(&mut self, names: Vec<(String, Span)>) -> Vec<Ident> {
        let free: Vec<bool> = names.iter().map(|(name, _)| self.0.insert(name.clone())).collect();
        let idents = names.into_iter().zip(free).map(|((name, span), free)| {
            if free { ident(&name, span) } else { self.take(name, span) }
        });
        idents.collect()
    }

    pub fn take(&mut self, name: String, span: Span) -> Ident {
        let name = self.unused(name);
        self.0.insert(name.clone());
        ident(&name, span)
    }

    /// An identifier that is not taken, and stays so.
    pub fn free(&self, name: String, span: Span) -> Ident {
        ident(&self.unused(name), span)
    }

    fn unused(&self, mut name: String) -> String {
        while self.0.contains(&name) {
            name.push('_');
        }
        name
    }
}

/// Every keyword but the reserved ones is in lower case, and any other name may be raw too. So
/// this needs no list of the keywords of each edition.
fn ident(name: &str, span: Span) -> Ident {
    let could_be_keyword = name.bytes().all(|byte| byte.is_ascii_lowercase());
    if could_be_keyword { Ident::new_raw(name, span) } else { Ident::new(name, span) }
}

/// `pc2_wait` becomes `Pc2Wait`. A name that would be left without a first letter stays as it is.
pub fn camel_case(name: &str) -> String {
    if !name.trim_start_matches('_').starts_with(char::is_alphabetic) {
        return name.to_owned();
    }
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters))
    };
    name.split('_').map(capitalized).collect()
}
