//! The invisible brackets that `macro_rules!` puts around each fragment that it passes on.
//!
//! Around `a || b` they matter as much as written ones do, and the grammar of expressions heeds
//! them. Around a range or a single token they would only be in its way.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// The tokens without the invisible brackets around ranges and single tokens. They must have passed
/// [`check_nesting`](super::check_nesting).
pub fn without_needless_groups(tokens: TokenStream) -> TokenStream {
    let each = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) if has_invisible(&group) => simplified(&group),
        token => token.into(),
    });
    each.collect()
}

/// Whether the group is invisible, or has such a group inside. Others are left as they are, since
/// to build a group anew loses the spans of its two brackets.
fn has_invisible(group: &Group) -> bool {
    let is_such = |token| matches!(token, TokenTree::Group(inner) if has_invisible(&inner));
    group.delimiter() == Delimiter::None || group.stream().into_iter().any(is_such)
}

fn simplified(group: &Group) -> TokenStream {
    let inside = without_needless_groups(group.stream());
    let tokens = Vec::from_iter(inside.clone());
    let is_dot = |token: &TokenTree| matches!(token, TokenTree::Punct(dot) if dot.as_char() == '.');
    let is_range = tokens.windows(2).any(|pair| pair.iter().all(is_dot));
    if group.delimiter() == Delimiter::None && (tokens.len() <= 1 || is_range) {
        return inside;
    }
    let mut rebuilt = Group::new(group.delimiter(), inside);
    rebuilt.set_span(group.span());
    TokenTree::Group(rebuilt).into()
}
